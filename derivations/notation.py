"""Sentences with mathematics between dollar signs, as LaTeX and as plain text.

The source writes that mathematics with Greek letters and signs such as ≤, to be easy to read.
"""

import re

LETTERS = {
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "Delta": "Δ",
    "varepsilon": "ε",
    "zeta": "ζ",
    "eta": "η",
    "theta": "θ",
    "lambda": "λ",
    "Lambda": "Λ",
    "mu": "μ",
    "xi": "ξ",
    "rho": "ρ",
    "tau": "τ",
    "phi": "φ",
    "psi": "ψ",
}
_SIGNS = {
    "le": "≤",
    "ge": "≥",
    "infty": "∞",
    "to": "→",
    "cdot": "·",
    "dots": "…",
    "sum": "Σ",
    "prod": "Π",
    "int": "∫",
    "approx": "≈",
    **{name: name for name in ("min", "max", "ln")},
}
_GLYPHS = LETTERS | _SIGNS
_COMMANDS = {glyph: name for name, glyph in _GLYPHS.items()}
_MATH = re.compile(r"\$[^$]*\$")
_GLYPH = re.compile(rf"(?<!\\)({'|'.join(_COMMANDS)})(?=([A-Za-z]?))")


def sentence_latex(sentence: str) -> str:
    r"""Return a sentence with LaTeX's commands in its mathematics.

    >>> print(sentence_latex("So $θp ≤ γ^*_k$."))
    So $\theta p \le \gamma^*_k$.
    """

    def command(match: re.Match[str]) -> str:
        return f"\\{_COMMANDS[match[1]]}{' ' if match[2] else ''}"

    return _MATH.sub(lambda math: _GLYPH.sub(command, math[0]), sentence)


def _math_text(math: re.Match[str]) -> str:
    text = re.sub(rf"\\({'|'.join(LETTERS)}) (?=[A-Za-z])", lambda m: LETTERS[m[1]], math[0][1:-1])
    text = re.sub(r"\\cdot (?=[A-Za-z])", "·", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda match: _GLYPHS[match[1]], text)
    text = re.sub(r"\{(\w+)\}", r"\1", text).replace("^*", "*").replace("^+", "⁺")
    return text.translate(str.maketrans("{}-'", "()−′"))


def sentence_text(sentence: str) -> str:
    r"""Return a sentence without its LaTeX.

    >>> sentence_text(r"So $\theta \le \gamma^*_{k}$, and $u_{l-1} ≥ 0$.")
    'So θ ≤ γ*_k, and u_(l−1) ≥ 0.'
    """
    return _MATH.sub(_math_text, sentence)
