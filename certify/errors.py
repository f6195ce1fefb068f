"""The exceptions that the package raises on purpose."""

from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches


class CertifyError(Exception):
    """Base class of every error that this package raises on purpose.

    >>> import certify
    >>> try:
    ...     certify.tight_ratio(0)
    ... except certify.CertifyError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(CertifyError, ValueError):
    """The input is malformed or past a documented limit. The command line exits 2.

    >>> import certify
    >>> certify.tight_ratio(0)
    Traceback (most recent call last):
    certify.errors.InputError: k must be at least 1, not 0
    """


class LoadError(InputError):
    """A query would break the load that an online policy was promised.

    >>> import certify
    >>> seat = certify.Magician(k=1)
    >>> seat.offer(probability=1, active=False)
    False
    >>> try:
    ...     seat.offer(probability=0.5, active=True)
    ... except certify.LoadError:
    ...     print("more than one request was expected")
    more than one request was expected
    """


class UnavailableError(InputError):
    """A back end is not installed, or does not take this input."""


class ProofError(CertifyError):
    """A statement was not proved. The command line exits 1.

    >>> import certify
    >>> too_good = certify.tight_ratio(2).certificate.to_json() | {"lower": "0.7", "upper": "0.8"}
    >>> try:
    ...     certify.check_certificate(too_good)
    ... except certify.ProofError:
    ...     print("not proved")
    not proved
    """


class UndecidedError(ProofError):
    """The working precision could neither prove nor refute a statement.

    It is a kind of `ProofError`, so an undecided statement never counts as proved.

    >>> issubclass(UndecidedError, ProofError)
    True
    """


def quoted(value: object, width: int = 40) -> str:
    """Return `value` as a short, printable quotation for an error message."""
    try:
        text = str(value) if isinstance(value, Decimal) else repr(value)
    except ValueError:  # Python refuses to print an integer past 4300 digits
        return "a very long number"
    return text if len(text) <= width else f"{text[: width - 1]}…"


def nearest(name: str, known: Iterable[str]) -> str:
    """Quote an unknown name, and suggest the known one that is most like it, if any is near."""
    by_case = {word.casefold(): word for word in known}
    close = get_close_matches(name[:100].casefold(), by_case, n=1, cutoff=0.55)
    return f"{quoted(name)}; did you mean {quoted(by_case[close[0]])}?" if close else quoted(name)


class FileError(InputError):
    """A file could not be opened or written, whatever it holds."""
