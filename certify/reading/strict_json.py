"""JSON that has one meaning: no repeated keys, and no rounding of numbers."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from certify.errors import InputError, quoted


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {quoted(key)} appears twice")
        result[key] = value
    return result


def _constant(name: str) -> NoReturn:
    raise InputError(f"{name} is not a number")


def parse_json(text: str, *, allow_nan: bool = False) -> Any:
    """Parse JSON. A number with a point or an exponent becomes a `Decimal`, as typed."""
    try:
        return json.loads(
            text,
            object_pairs_hook=_object,
            parse_float=Decimal,
            parse_constant=float if allow_nan else _constant,
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"it is truncated or not JSON: {error.msg} ({place})") from None
    except (ValueError, InvalidOperation):
        raise InputError("a JSON number is too large") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
