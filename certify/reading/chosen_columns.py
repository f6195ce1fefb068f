"""Which columns of a sheet are read, with a notice for each one that was guessed or left out."""

import re
from collections.abc import Collection
from typing import Any

from certify.errors import InputError, quoted
from certify.reading.headings import (
    WantedColumns,
    folded,
    stem_and_unit,
    strange_bracket,
)
from certify.reading.sheets import Sheet

_COUNT_IN_WORDS = re.compile(
    r"[+-]?(inf(inite|inity|initely)?|∞)|unlimited|unbounded|endless|forever|many|several|once|twice"
    r"|thrice|one|two|three|four|five|six|seven|eight|nine|ten|twelve|twenty|hundred",
    re.IGNORECASE,
)
_OTHER_QUANTITY = re.compile(
    r"\b(cum\w*|accumulated|running|nested|var|variance|cv)\b", re.IGNORECASE
)
_DEFAULTS = {
    "query": "each row is a query",
    "outcome": "each row is an outcome",
    "resource": "there is one",
    "size": "every size is 1",
}


def _heading(sheet: Sheet, name: str) -> Any:
    return sheet.header[sheet.places[name]]


def unit_of(sheet: Sheet, name: str) -> str | None:
    """Return the unit in a column's heading, if it has one."""
    return stem_and_unit(_heading(sheet, name))[1] if name in sheet.columns else None


def _is_count_in_words(cell: Any) -> bool:
    return bool(_COUNT_IN_WORDS.fullmatch(str(cell)[:100]))


def _settle_bracket(sheet: Sheet, name: str) -> None:
    """A bracket that is no unit may change what a column means, so it is not passed over."""
    heading = _heading(sheet, name)
    if (bracket := strange_bracket(heading)) is None:
        return
    confirm = f"--column {name}={quoted(heading, 100)}"
    if _OTHER_QUANTITY.search(bracket):
        raise InputError(
            f"the heading {quoted(heading)} says that its numbers are not each row's own {name}; "
            f"give those, or if they are, confirm it with {confirm}"
        )
    sheet.notices.append(
        f"{quoted(bracket)} in the heading {quoted(heading)} is not a known unit, and its numbers "
        f"were read as they stand; to confirm that, give {confirm}"
    )


def settle_headings(sheet: Sheet, wanted: WantedColumns, used: Collection[str]) -> None:
    """Say how each heading that is not our own name was read, and refuse units that differ."""
    guessed = []
    for name in list(sheet.columns):
        is_own = folded(_heading(sheet, name)) == name
        if name in wanted.mapping or name not in used or (is_own and name != "repeat"):
            continue
        if name == "repeat" and (
            cell := next(filter(_is_count_in_words, sheet.columns[name]), None)
        ):
            raise InputError(
                f"the repeat {quoted(str(cell))} must be a finite whole number, in digits"
            )
        # A `repeat` of yes and no is about something else, such as the customer.
        has_numbers = any(c.isdigit() for cell in sheet.columns[name] for c in str(cell)[:100])
        if not has_numbers and name not in (*wanted.required, "demand", "sd", "outcome"):
            del sheet.columns[name], sheet.places[name]
        elif not is_own:
            guessed.append(f"{quoted(_heading(sheet, name))} as {name}")
            _settle_bracket(sheet, name)
    if guessed:
        sheet.notices.append(f"read {', '.join(guessed)}")
    units = {unit_of(sheet, name) for name in ("size", "capacity") if name in used}
    if len(units - {None}) > 1 and not {"size", "capacity"} & wanted.mapping.keys():
        size, capacity = (quoted(_heading(sheet, name)) for name in ("size", "capacity"))
        raise InputError(
            f"{size} and {capacity} have different units; convert one of them, or confirm that "
            f"they agree with --column size={size}"
        )


def note_ignored(sheet: Sheet, used: Collection[str], capacity: str | None) -> None:
    """Name the ignored columns if a default stands in for one of ours, or if they hold numbers."""
    defaults = {**_DEFAULTS, **({"capacity": capacity} if capacity else {})}
    absent = [name for name in defaults if name in used and name not in sheet.columns]
    places = sheet.others() if absent else sorted(sheet.numeric)
    if not places:
        return
    names = ", ".join(quoted(sheet.heading(place)) for place in places[:20])
    more = f" and {len(places) - 20} more" if len(places) > 20 else ""
    if absent:
        stand_ins = ", ".join(f"'{name}' ({defaults[name]})" for name in absent)
        why = (
            f"while defaults stand in for {stand_ins}; to use a column, give --column NAME=HEADING"
        )
    else:
        why = "where there are numbers; see that no cell has slipped into the next column"
    sheet.notices.append(f"ignored {names}{more}, {why}")
