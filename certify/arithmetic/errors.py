"""The exceptions that the package raises on purpose."""


class CertifyError(Exception):
    """Base class of every error that this package raises on purpose."""


class InputError(CertifyError, ValueError):
    """The input is malformed or past a documented limit. The command line exits 2."""


class ProofError(CertifyError):
    """A statement was not proved. The command line exits 1."""


class UndecidedError(ProofError):
    """The working precision could neither prove nor refute a statement."""


def quoted(value: object, width: int = 40) -> str:
    """Return `value` as a short, printable quotation for an error message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a very large integer"
    text = repr(value)
    return text if len(text) <= width else f"{text[: width - 1]}…"
