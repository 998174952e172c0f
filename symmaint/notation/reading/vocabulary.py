"""The many spellings of each operator, bracket and keyword."""

import unicodedata

from symmaint.notation.names import ACCENTS, GREEK

_SPELLINGS = {
    ("SIGN", "+"): "+",
    ("SIGN", "-"): "- − – ‐",
    ("TIMES", "*"): r"* ∗ \ast \star ⋆",
    ("TIMES", "·"): r"\cdot \times · × ⋅ ∙",
    ("OVER", "/"): r"/ \div ÷ ∕ ⁄",
    ("POWER", "^"): "^",
    ("POWER", "**"): "**",
    ("BELOW", "_"): "_",
    ("BANG", "!"): "!",
    ("PRIME", "'"): r"' ′ ’ \prime",
    ("RELATION", "=="): r"= == := \equiv \coloneqq \triangleq ≡ ≔",
    ("RELATION", "!="): r"!= \ne \neq \not= ≠",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("RELATION", "<="): r"<= \le \leq \leqq \leqslant ≤ ≦ ⩽",
    ("RELATION", ">="): r">= \ge \geq \geqq \geqslant ≥ ≧ ⩾",
    ("RELATION", "->"): r"-> \to \rightarrow \longrightarrow →",
    ("RELATION", "->+"): r"\downarrow \searrow ↓",
    ("RELATION", "->-"): r"\uparrow \nearrow ↑",
    ("IN", "in"): r"\in ∈",
    ("AND", "and"): r"&& \land \wedge ∧",
    ("OR", "or"): r"\lor \vee ∨",
    ("NOT", "not"): r"\neg \lnot ¬",
    ("GIVEN", "for"): r"\forall ∀",
    ("COMMA", ","): ", ;",
    ("PERIOD", "."): ".",
    ("ALIGN", "&"): "&",
    ("GAP", " "): r"\quad \qquad \eqno $ \[ \] \( \)",
    ("OPEN", "("): r"( \lparen",
    ("CLOSE", ")"): r") \rparen",
    ("OPEN", "["): r"[ \lbrack",
    ("CLOSE", "]"): r"] \rbrack",
    ("OPEN", "{"): "{",
    ("CLOSE", "}"): "}",
    ("OPEN", "⦃"): r"\{ \lbrace",
    ("CLOSE", "⦄"): r"\} \rbrace",
    ("OPEN", "⌊"): r"\lfloor ⌊",
    ("CLOSE", "⌋"): r"\rfloor ⌋",
    ("OPEN", "⌈"): r"\lceil ⌈",
    ("CLOSE", "⌉"): r"\rceil ⌉",
    ("OPEN", "|"): r"\lvert",
    ("CLOSE", "|"): r"\rvert",
    ("BAR", "|"): r"| \vert",
    ("FRACTION", "frac"): r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
    ("BINOMIAL", "binomial"): r"\binom \dbinom \tbinom",
    ("ROOT", "sqrt"): r"\sqrt",
    ("INTEGRAL", "integral"): r"\int ∫",
    ("SERIES", "sum"): r"\sum ∑",
    ("SERIES", "product"): r"\prod ∏",
    ("LIMIT", "limit"): r"\lim",
    ("PARTIAL", "d"): r"\partial ∂",
    ("CONSTANT", "inf"): r"\infty ∞",
    ("NAME", "sqrt"): "√",
    ("NAME", "lambda"): "λ",
    ("NAME", "Lambda"): "Λ",
    ("NAME", "mu"): "µ",
    ("NAME", "Delta"): "∆",
    ("NAME", "epsilon"): "ϵ",
    ("NAME", "phi"): "ϕ",
    ("NAME", "ell"): "ℓ",
    ("ACCENT", "bar"): r"\overline",
    ("ACCENT", "hat"): r"\widehat",
    ("ACCENT", "tilde"): r"\widetilde",
    ("ACCENT", "bold"): r"\boldsymbol \bm",
    ("MARK", "bar"): "\u0304 \u0305",
    ("MARK", "hat"): "\u0302",
    ("MARK", "tilde"): "\u0303",
    ("MARK", "dot"): "\u0307",
}
_FUNCTION_COMMANDS = (
    "exp ln log min max sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan erf erfc"
)


def _greek_letters() -> dict[str, tuple[str, str]]:
    letters = {}
    for letter in map(chr, range(ord("Α"), ord("ω") + 1)):
        name = unicodedata.name(letter, "?").split()[-1]
        name = name.lower() if letter.islower() else name.title()
        if name in GREEK:
            letters[letter] = ("NAME", name)
    return letters


# Spelling -> (type, text).
MEANINGS = {
    **_greek_letters(),
    **{f"\\{name}": ("NAME", name) for name in (*GREEK, *_FUNCTION_COMMANDS.split())},
    **{command: ("ACCENT", suffix) for suffix, command in ACCENTS.items()},
    **{spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split(" ")},
}

KEYWORDS = {
    **dict.fromkeys(["for all", "for", "if", "when", "where"], "GIVEN"),
    **dict.fromkeys(["otherwise", "elsewhere", "else"], "OTHERWISE"),
    **dict.fromkeys(["true", "false", "True", "False"], "TRUTH"),
    "and": "AND",
    "or": "OR",
    "not": "NOT",
    "in": "IN",
}

_ADVICE = {
    r"\approx \simeq \sim ≈ ≃ ~": "an approximation cannot be judged; bound the error, as in |a - b| < 0.01",
    r"\pm \mp ± ∓": "write the two signs as two statements",
    r"\ldots \cdots \dots …": r"dots cannot be read; write the terms out, or use \sum",
    r"\Rightarrow \Leftrightarrow \implies \iff ⇒ ⇔": "give the premise as an assumption",
    r"\inf \sup": "an infimum or supremum cannot be read",
    r"\mathbb ℝ ℤ ℕ": "give the kind of a number as an assumption, such as 'x real' or 'n integer'",
    r"\over": r"write \frac{a}{b}",
    r"% \%": "write a percentage as a decimal, and leave comments out",
}
ADVICE = {spelling: advice for spellings, advice in _ADVICE.items() for spelling in spellings.split()}
