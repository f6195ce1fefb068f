"""A forecast and its witnesses inside a certificate: their JSON forms."""

from typing import Any

from certify.arithmetic.exact import whole_number
from certify.arithmetic.text import exact_text
from certify.check import certificate as base
from certify.check.forecast.finite import MAX_BINS, Discretisation
from certify.check.forecast.online import OnlineWitness
from certify.check.instance import document as plain
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.model.laws import Law


def _flag(document: base.Document, key: str) -> bool:
    value = base.field(document, key)
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false")
    return value


def _law(outcome: base.Document) -> Law | None:
    if outcome.get("law") is None:
        return None
    law = plain.record(outcome["law"], "a law")
    return Law(str(base.field(law, "name")), base.numbers(law, "parameters"))


def forecast_from_json(document: base.Document, version: int) -> Forecast:
    """Read the keys `poisson`, `resources` and `queries`."""
    poisson = _flag(document, "poisson")
    outline = plain.instance_from_json(document, "demand" if poisson else "probability")
    laws = tuple(tuple(map(_law, query["outcomes"])) for query in document["queries"])
    deviations = tuple(
        None if query.get("sd") is None else base.number(query, "sd")
        for query in document["queries"]
    )
    is_normal = deviations.count(None) < len(deviations)
    if is_normal and version == 1:
        raise InputError("version 1 has no normal demand, so a query cannot have an 'sd'")
    return Forecast(
        outline, laws if any(map(any, laws)) else (), poisson, deviations if is_normal else ()
    )


def forecast_to_json(forecast: Forecast) -> dict[str, Any]:
    """Return the keys `poisson`, `resources` and `queries`."""
    fields = plain.instance_to_json(
        forecast.outline, "demand" if forecast.poisson else "probability"
    )
    for query, laws in zip(fields["queries"], forecast.laws, strict=False):
        for outcome, law in zip(query["outcomes"], laws, strict=True):
            if law:
                outcome["law"] = {
                    "name": law.name,
                    "parameters": list(map(exact_text, law.parameters)),
                }
    for query, deviation in zip(fields["queries"], forecast.deviations, strict=False):
        if deviation is not None:
            query["sd"] = exact_text(deviation)
    return {"poisson": forecast.poisson, **fields}


def cut_from_json(document: base.Document) -> Discretisation:
    """Read the keys `span` and `bins`."""
    bins = whole_number(base.field(document, "bins"), "bins", 1, MAX_BINS)
    return Discretisation(base.number(document, "span"), bins)


def cut_to_json(cut: Discretisation) -> dict[str, Any]:
    """Return the keys `span` and `bins`."""
    return {"span": exact_text(cut.span), "bins": cut.bins}


def online_from_json(document: base.Document, version: int) -> OnlineWitness:
    """Read the keys `span` and `coarse`. Version 1 has no `coarse`, and rounds rewards to ticks."""
    span = base.number(document, "span")
    if version == 1:
        return OnlineWitness(span, exact_gains=False)
    return OnlineWitness(span, _flag(document, "coarse"))


def online_to_json(witness: OnlineWitness, version: int) -> dict[str, Any]:
    """Return the keys `span` and, from version 2 on, `coarse`."""
    return {"span": exact_text(witness.span)} | ({"coarse": witness.coarse} if version > 1 else {})
