"""`certify derive`"""

from enum import StrEnum
from typing import Annotated

import typer

from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure
from certify.arithmetic.exact import whole_number
from certify.cli import options
from certify.cli.terminal import emit
from certify.errors import InputError, ProofError, quoted


class _Format(StrEnum):
    text = "text"
    latex = "latex"
    markdown = "markdown"
    json = "json"


def _certified(constant: str, k: int, digits: int) -> Enclosure:
    from certify.knapsack.constants import constants
    from certify.kunit.prophet.result import prophet_ratio
    from certify.kunit.prophet.upper_bound import prophet_bound
    from certify.kunit.ratio.result import tight_ratio

    if constant == "gamma":
        return tight_ratio(k, digits).enclosure
    if constant == "prophet_upper":
        return prophet_bound(k, digits).enclosure
    if constant == "prophet_ratio":
        return prophet_ratio(k, digits).enclosure
    bounds: Enclosure = getattr(constants(digits), constant)
    return bounds


def run(
    k: Annotated[
        int | None, typer.Argument(metavar="K", help="The number of units, up to 30. Default: 2.")
    ] = None,
    topic: Annotated[
        str,
        typer.Option(metavar="NAME", help="What to derive: {topics}."),
    ] = "k-unit",
    horizon: Annotated[
        int | None,
        typer.Option(
            metavar="T", help="The number of queries in the topics dual and lp. Default: K + 2."
        ),
    ] = None,
    breakpoints: Annotated[
        str | None,
        typer.Option(
            metavar="LIST", help="The breakpoints t_2,...,t_k in the topic lp. Default: 1,2,..."
        ),
    ] = None,
    digits: options.Digits = 10,
    format: Annotated[_Format, typer.Option(help="latex gives a whole document.")] = _Format.text,
    output: options.Output = None,
) -> None:
    """Derive the paper's closed forms, step by step."""
    from derivations import IdentityError, RequestError, derive
    from derivations.builder import with_bounds
    from derivations.topics import CATALOGUE, DEFAULT_K

    options.check_destinations(output)
    whole_number(digits, "digits", 1, MAX_DIGITS)
    try:
        words = None if breakpoints is None else breakpoints.replace(",", " ").split()
        times = None if words is None else list(map(int, words))
    except ValueError:
        raise InputError(
            f"--breakpoints must be whole numbers, not {quoted(breakpoints)}"
        ) from None
    try:
        derivation = derive(k, topic=topic, horizon=horizon, breakpoints=times)
    except RequestError as error:
        raise InputError(str(error)) from None
    except IdentityError as error:
        raise ProofError(str(error)) from None
    if constant := CATALOGUE[topic].constant:
        bounds = _certified(constant, k or DEFAULT_K, digits).to_json()
        where = " at the best point found" if constant.endswith("prophet_upper") else ""
        sentence = f"In decimals{where}, with digits that the checker has certified."
        derivation = with_bounds(derivation, sentence, bounds["lower"], bounds["upper"])
    emit(derivation.render(format), output)
