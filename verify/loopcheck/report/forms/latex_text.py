"""Any text as ASCII that pdflatex sets as it reads."""

import unicodedata

_TEXT = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # these would be read as arguments of a \\ or an \item before them
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "|": r"\textbar{}",
    "<": r"\textless{}", ">": r"\textgreater{}", '"': r"\textquotedbl{}", "`": r"\textasciigrave{}",
    "–": r"\textendash{}", "—": r"\textemdash{}", "‘": r"\textquoteleft{}", "’": r"\textquoteright{}",
    "“": r"\textquotedblleft{}", "”": r"\textquotedblright{}", "…": r"\dots{}", "ß": r"\ss{}", "ø": r"\o{}",
    "ł": r"\l{}", "æ": r"\ae{}",
}  # fmt: skip
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi"
_MORE_GREEK = "pi rho varsigma sigma tau upsilon varphi chi psi omega"
_SYMBOLS = {
    **dict(zip("αβγδεζηθικλμνξ", _GREEK.split(), strict=True)),
    **dict(zip("πρςστυφχψω", _MORE_GREEK.split(), strict=True)),
    "ϱ": "varrho", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Π": "Pi", "Σ": "Sigma",
    "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "→": "to",
    "⇒": "Rightarrow", "⇔": "Leftrightarrow", "∞": "infty", "⋆": "star", "‖": "Vert", "√": "surd",
    "∈": "in", "∖": "setminus", "×": "times", "·": "cdot", "±": "pm", "∀": "forall", "∃": "exists",
}  # fmt: skip
_MATH = {c: "\\" + name for c, name in _SYMBOLS.items()} | {"−": "-", "⁻": "{}^{-}"}
_MATH |= {c: f"{{}}^{{{digit}}}" for digit, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_MATH |= {c: f"{{}}_{{{digit}}}" for digit, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030a\u030c\u0327", "`'^~=u\"rvc", strict=True)
)
_UNBROKEN = 14


def escape(text: str) -> str:
    r"""A character that the fonts lack is shown by its code point. A long word may break anywhere.

    >>> print(escape("5% ≤ é 中"))
    5\% $\le$ \'{e} {[}U+4E2D{]}
    """
    pieces: list[str] = []
    previous, run = " ", 0
    for c in unicodedata.normalize("NFD", text.replace("≠", "\0")):
        if c in _ACCENTS and previous.isascii() and previous.isalpha():
            pieces[-1] = f"\\{_ACCENTS[c]}{{{previous}}}"
        else:
            run = 0 if c == " " else run + (1 if c.isascii() or c in _TEXT or c in _MATH else 8)
            if run > _UNBROKEN or (previous == "-" != c and run > 3):
                pieces.append(r"\allowbreak{}" if previous == "-" else r"\penalty2000\hspace{0pt}")
                run = 1 if previous == "-" else _UNBROKEN - 3
            if c == previous and c in "-,'":
                pieces.append("{}")  # no ligature
            pieces.append(_character("≠" if c == "\0" else c))
        previous = c
    return "".join(pieces)


def _character(c: str) -> str:
    if c in _MATH:
        return f"${_MATH[c]}$"
    return _TEXT.get(c) or (c if " " <= c <= "~" else f"{{[}}U+{ord(c):04X}{{]}}")
