"""Plain text as LaTeX that shows exactly that text, under pdfLaTeX, XeLaTeX and LuaLaTeX."""

import re
import unicodedata

# Shows a character if the engine and the font have it, and otherwise its code point.
FALLBACK_NAME = r"\edochar"
FALLBACK_DEFINITION = (
    r"\providecommand{\edochar}[2]"
    r'{\ifdefined\Umathchar\iffontchar\font"#1 #2\else[U+#1]\fi\else[U+#1]\fi}'
)

_GREEK = {
    **{"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta"},
    **{"η": "eta", "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu"},
    **{"ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "varphi"},
    **{"χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta"},
    **{"Λ": "Lambda", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega"},
}
_SYMBOLS = {"∞": "infty", "×": "times", "±": "pm", "≤": "leq", "≥": "geq", "≈": "approx"}
_COMMANDS = {
    **{character: f"\\{character}" for character in "#%&_{}"},
    **{character: f"$\\{name}$" for character, name in (_GREEK | _SYMBOLS).items()},
    **{character: f"$_{digit}$" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{character: f"$^{digit}$" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # The usual commands for these two take a font that a small installation has only as Type 3.
    "$": r"$\mathdollar$",
    "`": r"\`{}",
    '"': r"\texttt{\char34}",  # LaTeX's default font has no straight double quote
    # At the start of a row, these two would be read as options of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "…": r"\ldots{}",
    "\xa0": "~",
}
# What pdfLaTeX sets from UTF-8 with its default font encoding, apart from accented letters.
_SAFE = re.compile("[ -~ßæÆœŒøØłŁı‘’“”]")
_ACCENTED_LETTER = re.compile("[a-zA-Z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
_LAST_ACCENTED_LETTER = "ž"
# TeX would join two of these into another character, such as a dash.
_LIGATURE = re.compile(r"([-,'])(?=\1)")


def latex_text(text: str) -> str:
    r"""LaTeX for one line of text.

    >>> print(latex_text("50% of μ_1"))
    50\% of $\mu$\_1
    """
    characters = unicodedata.normalize("NFC", text)
    return _LIGATURE.sub(r"\1\\kern0pt{}", "".join(map(_latex_character, characters)))


def _latex_character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if _SAFE.fullmatch(character) or _is_accented_letter(character):
        return character
    return f"{FALLBACK_NAME}{{{ord(character):04X}}}{{{character}}}"


def _is_accented_letter(character: str) -> bool:
    parts = unicodedata.normalize("NFD", character)
    return character <= _LAST_ACCENTED_LETTER and bool(_ACCENTED_LETTER.fullmatch(parts))
