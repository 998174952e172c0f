"""Puts lexemes together: names with their accents and scripts, and commands with their arguments."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symmaint.notation.names import GREEK, Name, name_key
from symmaint.notation.reading.differentials import with_differentials
from symmaint.notation.reading.formula import NOTHING, Formula, Token, grouped
from symmaint.notation.reading.functions import WITHOUT_BRACKETS, is_built_in
from symmaint.notation.reading.limits import MAX_DERIVATIVE, MAX_NESTING
from symmaint.notation.reading.words import Words

_IN_SUBSCRIPTS = {"WORD", "NAME", "NUMBER", "SIGN", "COMMA", "BELOW", "CONSTANT", "IN", "OR", "GIVEN"}


def assembled(formula: Formula, tokens: Sequence[Token]) -> list[Token]:
    return _Assembler(formula, Words(formula, tokens), tokens, 0).run()


class _Assembler:
    """Works through the content of one pair of brackets."""

    def __init__(self, formula: Formula, words: Words, tokens: Sequence[Token], depth: int) -> None:
        if depth > 2 * MAX_NESTING:
            raise formula.refusal("the formula nests too deeply", tokens[0] if tokens else 0)
        self.formula, self.scope, self.words, self.depth = formula, formula.scope, words, depth
        self.rest = deque(tokens)
        self._has_arrow = any(token.text.startswith("->") for token in tokens)

    def run(self) -> list[Token]:
        tokens: list[Token] = []
        while self.rest:
            token = self._take()
            if token.type == "OTHERWISE" and tokens and tokens[-1].type not in ("GIVEN", "COMMA"):
                tokens.append(token.becomes("GIVEN"))
            tokens += self._construct(token)
        return with_differentials(self.formula, tokens)

    def _peek(self, ahead: int = 0) -> Token:
        return self.rest[ahead] if ahead < len(self.rest) else NOTHING

    def _take(self) -> Token:
        token = self.rest.popleft()
        if token.type == "WORD":
            token, *others = self.words.split(token, self._peek())
            self.rest.extendleft(reversed(others))
        return token

    def _inside(self, group: Token) -> Token:
        inner = _Assembler(self.formula, self.words, group.inner, self.depth + 1).run()
        return replace(group, inner=tuple(inner))

    def _construct(self, token: Token) -> Iterator[Token]:
        match token.type:
            case "NAME" | "ACCENT":
                yield from self._use(self._name(token))
            case "GROUP" if self._wraps_name(token):
                self.rest.extendleft(reversed(token.inner))
            case "GROUP" if self._is_positive_part(token):
                self.rest.popleft()
                self.rest.popleft()
                inner = (token.becomes("NUMBER", "0"), token.becomes("COMMA", ","), *token.inner)
                self.rest.extendleft([replace(token, text="()", inner=inner), token.becomes("NAME", "max")])
            case "GROUP" if token.inner or token.text != "{}":
                yield self._inside(token)
            case "GROUP":
                pass  # {} is only a hint on spacing
            case "FRACTION" | "BINOMIAL":
                yield from (token, self._argument(token, digit=True), self._argument(token, digit=True))
            case "ROOT":
                index = (
                    self.rest.popleft()
                    if self._peek().text == "[]"
                    else grouped(token.becomes("NUMBER", "2"))
                )
                yield from (token, self._inside(index), self._argument(token))
            case "INTEGRAL" | "SERIES":
                yield from (token, *self._scripts(token, "BELOW", "POWER"))
            case "LIMIT" | "AT":
                yield from (token, *self._scripts(token, "BELOW"))
            case "PARTIAL" if self._peek().type == "BELOW":
                (variable,) = self._scripts(token, "BELOW")
                yield from (token.becomes("DERIVATIVE"), variable)
            case "POWER" | "SIGN" if side := self._side(token):
                yield side
            case "POWER" if self.formula.is_latex and token.text == "^" and self._peek().text != "()":
                yield from (token, self._argument(token))
            case "OTHERWISE":
                yield token.becomes("TRUTH", "true")
            case _:
                yield token

    def _wraps_name(self, group: Token) -> bool:
        """Braces as in `{\\bar F}_1(t)`, which only guide the typesetter."""
        kinds = [token.type for token in group.inner]
        is_name = kinds in (["WORD"], ["NAME"]) or (len(kinds) == 2 and kinds[0] == "ACCENT")
        following = self._peek()
        return (
            group.text == "{}"
            and is_name
            and (following.type in ("BELOW", "PRIME") or following.text == "()")
        )

    def _is_positive_part(self, group: Token) -> bool:
        """As in (x - a)^+. After an arrow the same mark is the side of a limit."""
        script = self._peek(1).inner or (self._peek(1),)
        is_marked = self._peek().text == "^" and [mark.text for mark in script] == ["+"]
        # In plain text, (x)^+2 is a square.
        is_alone = self.formula.is_latex or self._peek(2).type not in ("NUMBER", "WORD", "NAME", "GROUP")
        is_sum = any(each.type == "SIGN" for each in group.inner)
        return group.text in ("()", "[]") and is_marked and is_alone and is_sum and not self._has_arrow

    def _side(self, token: Token) -> Token | None:
        """The end of `0^+` or `0-`, in a limit."""
        if token.type == "SIGN":
            return None if self.rest or not self.depth else token.becomes("SIDE")
        script = self._peek().inner or (self._peek(),)
        if len(self.rest) == 1 and len(script) == 1 and script[0].type == "SIGN":
            self.rest.clear()
            return script[0].becomes("SIDE")
        return None

    def _argument(self, owner: Token, *, digit: bool = False) -> Token:
        return self._inside(self._raw_argument(owner, digit=digit))

    def _raw_argument(self, owner: Token, *, digit: bool = False, depth: int = 0) -> Token:
        """What TeX takes as an argument (a group, or else one token), as a group not yet assembled."""
        if not self.rest or depth > MAX_NESTING:
            raise self.formula.refusal(f"{self.formula.spelling(owner)} lacks an argument", owner)
        token = self._take()
        if token.type == "GROUP":
            return replace(token, text="") if token.text == "{}" else grouped(token)
        if token.type == "NUMBER" and len(token.text) > 1 and digit:
            if not token.text.isdigit():
                raise self.formula.refusal("put this number in braces", token)
            self.rest.appendleft(replace(token, text=token.text[1:], start=token.start + 1))
            token = replace(token, text=token.text[0], end=token.start + 1)
        elif token.type == "NUMBER" and len(token.text) > 1 and self.formula.is_latex:
            reading = f"{token.text} is read as one argument, though LaTeX takes only its first digit"
            self.formula.doubt(reading, "put it in braces", token)
        count = {"FRACTION": 2, "ROOT": 1, "ACCENT": 1, "SIGN": 1}.get(token.type, 0)
        arguments = [self._raw_argument(token, digit=count == 2, depth=depth + 1) for _ in range(count)]
        if token.type == "SIGN" and self._peek().type in ("WORD", "NAME") and owner.type == "POWER":
            self.formula.doubt("Only one factor is read as the exponent", "put the exponent in braces", token)
        return grouped(token, *(replace(argument, text="{}") for argument in arguments))

    def _scripts(self, owner: Token, *wanted: str) -> list[Token]:
        scripts: dict[str, Token] = {}
        while self._peek().type in wanted and self._peek().type not in scripts:
            kind = self.rest.popleft().type
            scripts[kind] = self._argument(owner)
        if len(scripts) < len(wanted):
            needs = "a lower and an upper limit" if len(wanted) == 2 else "a subscript that names the point"
            raise self.formula.refusal(f"{self.formula.spelling(owner)} needs {needs}", owner)
        return [scripts[kind] for kind in wanted]

    def _name(self, token: Token) -> Token:
        """A name with everything that decorates it."""
        name = self._accented(token) if token.type == "ACCENT" else Name.of(token.text)
        if token.text in WITHOUT_BRACKETS or (is_built_in(token.text) and self._peek().type == "GROUP"):
            return token
        if self.formula.spelling(token) in (r"\max", r"\min") and self._peek().type == "BELOW":
            raise self.formula.refusal(
                "an extreme over a range cannot be judged; state it as an inequality", token
            )
        end = token.end
        while decoration := self._decoration(name, end):
            name, end = decoration
            if len(name.subscripts + name.modifiers) > MAX_DERIVATIVE:
                raise self.formula.refusal(f"a name may have at most {MAX_DERIVATIVE} marks", token)
        if self._peek().text == "^" and (raised := f"{name}^{{{_spelt(self._peek(1))}}}") in self.scope:
            self.rest.popleft()  # a superscript that the scope declares to be a label, as in T^{+} or X^{(1)}
            return Token("NAME", raised, token.start, self.rest.popleft().end)
        return Token("NAME", str(name), token.start, end)

    def _accented(self, accent: Token) -> Name:
        argument = self._raw_argument(accent)
        inside = _Assembler(self.formula, self.words, argument.inner, self.depth + 1)
        first = inside._take() if inside.rest else NOTHING
        if first.type == "GROUP" and len(first.inner) == 1:
            first = first.inner[0].becomes("NAME") if first.inner[0].type in ("WORD", "NAME") else first
        name = Name.of(inside._name(first).text) if first.type in ("NAME", "ACCENT") else None
        if name is None or inside.rest:
            raise self.formula.refusal(f"{self.formula.spelling(accent)} can stand only over a name", accent)
        return replace(name, modifiers=(*name.modifiers, accent.text))

    def _decoration(self, name: Name, end: int) -> tuple[Name, int] | None:
        token = self._peek()
        script = self._peek(1).inner or (self._peek(1),)
        if token.type == "POWER" and all(mark.type == "PRIME" or mark.text == "*" for mark in script):
            self.rest.popleft()
            marks = ["prime" if mark.type == "PRIME" else "star" for mark in script]
            return replace(name, modifiers=(*name.modifiers, *marks)), self.rest.popleft().end
        if token.type in ("PRIME", "MARK"):
            mark = "prime" if token.type == "PRIME" else token.text
            return replace(name, modifiers=(*name.modifiers, mark)), self.rest.popleft().end
        is_typeset = self.formula.is_latex or self._peek(1).type != "WORD"
        if token.type == "POWER" and self._peek(2).type == "BELOW" and is_typeset:  # x^2_1
            power = [self.rest.popleft(), self.rest.popleft()]
            decorated = self._decoration(name, end)
            self.rest.extendleft(reversed(power))
            return decorated
        if token.type == "BELOW":
            return self._subscripted(name, self._raw_argument(self.rest.popleft()))
        if self._is_implied_subscript(name, token, end):
            return self._subscripted(name, grouped(self._take()))
        return None

    def _is_implied_subscript(self, name: Name, token: Token, end: int) -> bool:
        """The 1 of λ1, and the y of Δy."""
        if name.subscripts or name.modifiers:
            return False
        if token.type == "NUMBER" and token.text.isdigit() and token.start == end:
            is_base = self.formula.is_latex and self._peek(1).type == "POWER"
            if f"{name}_{token.text}" in self.scope or not is_base:
                return True
            self.formula.doubt(f"{name}{token.text} is read as a product", r"write _ or \cdot", token)
        elif name.stem == "Delta" and token.type in ("WORD", "NAME") and token.text not in WITHOUT_BRACKETS:
            letter = token.text if token.type == "NAME" else token.text[0]
            if f"Delta_{letter}" not in self.scope and "Delta" not in self.scope:
                self.formula.doubt(
                    f"Δ{letter} is read as one name", f"write Delta_{letter} or Delta*{letter}", token
                )
            return f"Delta_{letter}" in self.scope or "Delta" not in self.scope
        return False

    def _subscripted(self, name: Name, script: Token) -> tuple[Name, int]:
        tokens = list(_flattened(script))
        if not tokens or any(token.type not in _IN_SUBSCRIPTS for token in tokens):
            raise self.formula.refusal("this subscript cannot be part of a name", script)
        text = "".join(token.text for token in tokens)
        parts = text.split(",") if text.replace(",", "").isalnum() and ",," not in f",{text}," else [text]
        return Name.of(str(replace(name, subscripts=(*name.subscripts, *parts)))), script.end

    def _use(self, name: Token) -> Iterator[Token]:
        """A name as a function with its scripts, or as a symbol."""
        base = self._scripts(name, "BELOW") if name.text == "log" and self._peek().type == "BELOW" else []
        is_raised = self._peek().type == "POWER"
        bracket = self._peek(2 if is_raised else 0)
        if self._is_function(name, bracket):
            kind = "FUNCTION"
        elif name.text in WITHOUT_BRACKETS and name.text not in self.scope:
            kind = "PREFIX"
        else:
            if bracket.type != "GROUP":
                self.formula.plain_symbols.add(name_key(name.text))
            yield name
            return
        yield name.becomes(kind)
        yield from (part for script in base for part in (script.becomes("BASE"), script))
        if is_raised:
            yield from (self.rest.popleft().becomes("RAISED"), self._argument(name))
        if kind == "FUNCTION":
            yield self._inside(self.rest.popleft()) if self._peek().type == "GROUP" else name

    def _is_function(self, name: Token, bracket: Token) -> bool:
        if bracket.type != "GROUP" or bracket.text in ("||", "⌊⌋", "⌈⌉"):
            return False
        text = name.text
        if bracket.text == "{}" and len(bracket.inner) == 1 and bracket.inner[0].text == "()":
            bracket = bracket.inner[0]
        is_round = bracket.text == "()"
        is_symbol = self.scope.symbol(text) is not None
        if self.scope.function(text) is not None:
            if is_symbol and not is_round:
                self.formula.doubt(f"{text}[...] is read as a product", "write * or round brackets", name)
            return is_round or not is_symbol
        has_several = any(token.type == "COMMA" for token in bracket.inner)
        if is_symbol and not (has_several and is_built_in(text)):
            return False
        if text in ("beta", "gamma"):
            return is_round and (has_several or self.formula.spelling(name) == "gamma")
        stem, order = underived(text)
        if order and (self.scope.function(stem) is not None or (is_built_in(stem) and stem not in GREEK)):
            return True
        return is_built_in(text) or (order > 0 and stem in ("Gamma", "Phi"))


def underived(text: str) -> tuple[str, int]:
    """The name without its primes and dots, and their number."""
    name = Name.of(text)
    others = tuple(mark for mark in name.modifiers if mark not in ("prime", "dot"))
    return str(replace(name, modifiers=others)), len(name.modifiers) - len(others)


def _spelt(token: Token) -> str:
    if token.type != "GROUP":
        return token.text
    inner = "".join(map(_spelt, token.inner))
    return f"({inner})" if token.text == "()" else inner


def _flattened(token: Token) -> Iterator[Token]:
    if token.type == "GROUP" and token.text in ("", "{}"):
        for part in token.inner:
            yield from _flattened(part)
    else:
        yield token
