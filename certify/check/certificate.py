"""What every kind of certificate provides, and strict readers for its fields."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal, Self, TypeAlias

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.exact import parse_pair
from certify.arithmetic.text import exact_text
from certify.errors import InputError, ProofError, UndecidedError, quoted

Backend: TypeAlias = Literal["arb", "mpmath"]
Document: TypeAlias = Mapping[str, Any]


class Certificate(ABC):
    """A statement with a witness. Holding one proves nothing; `check_certificate` does."""

    FORMAT: ClassVar[str]
    VERSION: ClassVar[int] = 1

    @classmethod
    @abstractmethod
    def _from_fields(cls, document: Document) -> Self:
        """Read the fields of this kind."""

    @abstractmethod
    def _fields(self) -> dict[str, Any]:
        """Return the fields of this kind as JSON values."""

    @abstractmethod
    def _prove(self, backend: Backend) -> str:
        """Prove the statement and return it in words, or raise."""

    def to_json(self) -> dict[str, Any]:
        """Return the JSON document of this certificate."""
        return {"format": self.FORMAT, "version": self.VERSION, **self._fields()}


class NumbersCertificate(Certificate):
    """A dataclass whose fields are all numbers, written under `KEYS` in their order."""

    KEYS: ClassVar[tuple[str, ...]]

    @classmethod
    def _from_fields(cls, document: Document) -> Self:
        return cls(*(number(document, key) for key in cls.KEYS))

    def _fields(self) -> dict[str, Any]:
        return dict(zip(self.KEYS, map(exact_text, vars(self).values()), strict=True))


def field(document: Document, key: str) -> Any:
    """Return a field that must be present."""
    if key not in document:
        raise InputError(f"the key '{key}' is missing")
    return document[key]


def pair(value: object, name: str) -> tuple[int, int]:
    """Return the numerator and positive denominator of a number written as an exact string."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be an exact number in a string, not {quoted(value)}")
    try:
        return parse_pair(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def sequence(value: object, name: str) -> list[Any]:
    """Return a value that must be a JSON list."""
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {quoted(value)}")
    return value


def number(document: Document, key: str) -> Fraction:
    """Return a field that must be an exact string."""
    return Fraction(*pair(field(document, key), key))


def numbers(document: Document, key: str) -> tuple[Fraction, ...]:
    """Return a field that must be a list of exact strings."""
    values = sequence(field(document, key), key)
    return tuple(Fraction(*pair(value, f"{key}[{i}]")) for i, value in enumerate(values))


def require(condition: bool, failure: str) -> None:
    """Raise unless an exactly decided `condition` holds. Unlike `assert`, it survives `-O`."""
    if not condition:
        raise ProofError(failure)


def require_exact(values: Iterable[object]) -> None:
    """Refuse floats in a certificate that was built in Python: they would round the check."""
    for value in values:
        if not isinstance(value, Fraction):
            raise InputError(f"a certificate's numbers must be Fractions, not {quoted(value)}")


def require_between(lower: Fraction, found: Enclosure, upper: Fraction, name: str) -> None:
    """Prove that a number, which lies in `found`, is from `lower` to `upper`."""
    require(lower <= found.upper, f"{name} is below the lower bound")
    require(found.lower <= upper, f"{name} is above the upper bound")
    if not (lower <= found.lower and found.upper <= upper):
        raise UndecidedError(f"{name} is too near a bound")
