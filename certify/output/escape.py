"""Keeping text as text in a terminal, a spreadsheet, Markdown and LaTeX."""

import re

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]?\d+|/\d+)?", re.ASCII)
_MARKDOWN = re.compile(r"[\\`*_\[\]|$~]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break, a bare [ or * would be read as its argument
    "]": "{]}",
    "*": "{*}",
    "…": r"\dots{}",
    **{
        symbol: f"${command}$"
        for symbol, command in {
            "γ*_k": r"\gamma^*_k",
            "γ*": r"\gamma^*",
            "θ*": r"\theta^*",
            "γ̂": r"\hat\gamma",
            "γ₀": r"\gamma_0",
            "e⁻²": "e^{-2}",
            "β": r"\beta",
            "γ": r"\gamma",
            "ε": r"\varepsilon",
            "ζ": r"\zeta",
            "η": r"\eta",
            "θ": r"\theta",
            "λ": r"\lambda",
            "ξ": r"\xi",
            "τ": r"\tau",
            "ψ": r"\psi",
            "Σ": r"\Sigma",
            "≤": r"\le",
            "≥": r"\ge",
            "≈": r"\approx",
            "−": "-",
            "·": r"\cdot",
            "√": r"\surd",
            "±": r"\pm",
            "→": r"\to",
            "∞": r"\infty",
        }.items()
    },
}
_LATEX_PATTERN = re.compile("|".join(map(re.escape, sorted(_LATEX, key=len, reverse=True))))


def printable(text: str) -> str:
    r"""Spell out control characters, which could move a terminal's cursor or break a row.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    if text.isprintable():
        return text
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def for_csv(text: str) -> str:
    """Put a quote before text that a spreadsheet would run as a formula.

    Such text that starts with quotes already gets one more, so that the step can be undone.
    """
    text = printable(text)
    is_formula = text.lstrip().lstrip("' ").startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula and not _PLAIN_NUMBER.fullmatch(text) else text


def for_markdown(text: str) -> str:
    """Escape Markdown's markup, its tables and mathematics, and HTML."""
    return _MARKDOWN.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)


def for_latex(text: str) -> str:
    """Escape LaTeX's special characters, and set the paper's symbols as mathematics."""
    return _LATEX_PATTERN.sub(lambda match: _LATEX[match[0]], printable(text))
