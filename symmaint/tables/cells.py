"""Numbers as spreadsheets and people write them. What could mean two things is refused."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from symmaint.errors import InputError, unknown_name

_MARK_NAMES = {".": "point", ",": "comma"}
_CURRENCY = "$€£¥"
_NUMBER = re.compile(r"([+-]?)([\d.,' ]*\d[.,]?)([eE][+-]?\d{1,6})?( ?%)?", re.ASCII)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?|\d\d?([/-])\d\d?\2\d{2,4}|\d\d?[- ][A-Z][a-z]{2}([- ]\d+)?")
_CALL_BY_POSITION = re.compile(r"\b(?!(exp|sqrt|ln|abs|hazard|survival)\b)[A-Za-z]\w* ?\((?! ?\w+ ?=)|\\|\[")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u200b": "", "\ufeff": ""})


def tidy_cell(cell: str) -> str:
    """A parameter's cell without padding, or the marks that keep a number as text in a spreadsheet."""
    cell = " ".join(cell.translate(_PLAIN | _FULL_WIDTH).split())
    return re.sub(r'^="(.*)"$', r"\1", cell).removeprefix("'")


def decimal_mark(name: str | None) -> str | None:
    """The character that `point` or `comma` means."""
    marks = {word: mark for mark, word in _MARK_NAMES.items()}
    if name is not None and name not in marks:
        raise unknown_name("decimal mark", name, marks)
    return name and marks[name]


@dataclass
class NumberStyle:
    """How one file writes decimals: as `stated` by the user, or as far as its own cells show."""

    stated: str | None = None
    semicolons: bool = False
    seen: set[str] = field(default_factory=set)
    grouping: set[str] = field(default_factory=set)
    three_places_seen: bool = False

    def observe(self, cell: str) -> None:
        number = _NUMBER.fullmatch(_without_currency(tidy_cell(cell)))
        if number and not _could_be_grouped(number) and (mark := _mark_in(number[2])):
            self.seen.add(mark)
            self.grouping |= set(number[2]) & _MARK_NAMES.keys() - {mark}
            self.three_places_seen |= len(number[2].rpartition(mark)[2]) == 3

    def read(self, cell: str) -> str:
        """The cell as text that the formula reader takes at its meaning."""
        cell = tidy_cell(cell)
        if _DATE.fullmatch(cell):
            raise InputError(
                f"{cell!r} is a date; a spreadsheet may have made it from a fraction or a decimal"
            )
        if re.fullmatch(rf"\([{_CURRENCY}\d., ]+\)", cell):
            raise InputError(f"{cell!r} could be a negative amount or a number in brackets; write its sign")
        if number := _NUMBER.fullmatch(_without_currency(cell)):
            return self._number(number)
        return self._formula(cell) if self.semicolons or "," in (self.stated or self.seen) else cell

    def _formula(self, cell: str) -> str:
        """With the decimal commas of `weibull(shape=2,5; scale=1)` or `0,1*u` as points."""
        # The comma of max(1,5) may separate arguments, so there only a named number is read.
        before = r"(=\s*-?)" if _CALL_BY_POSITION.search(cell) else r"((?<![\w.]))"
        literal = re.compile(before + r"(\d+(?:\.\d+)*(?:,\d+)?)")
        if any("," in found[2] for found in literal.finditer(cell)):
            cell = literal.sub(lambda found: found[1] + self.read(found[2]), cell)
        return cell.replace(";", ",")

    def _number(self, number: re.Match[str]) -> str:
        sign, body, exponent, percent = number.groups("")
        mark = self._settle(body) if _could_be_grouped(number) else _mark_in(body)
        if mark and self.stated and mark != self.stated:
            raise InputError(f"{body!r} has no decimal {_MARK_NAMES[self.stated]}, which --decimal stated")
        whole, _, places = body.rpartition(mark) if mark else (body, "", "")
        if not re.fullmatch(r"\d*|\d{1,3}([.,' ])(\d{2,3}\1)*\d{3}", whole) or not re.fullmatch(
            r"\d*", places
        ):
            raise InputError(f"{number[0]!r} is not a number; check its separators")
        text = sign.strip("+") + (re.sub(r"\D", "", whole) or "0") + (f".{places}" if places else "")
        if percent:
            return format(Decimal(f"{text}e{int(exponent[1:] or 0) - 2}"), "f" if not exponent else "e")
        return text + exponent.lower()

    def _settle(self, body: str) -> str | None:
        """The decimal mark of `1,000` or `1.000`; None if its separator groups thousands."""
        separator = body[-4]
        if self.stated:
            return separator if separator == self.stated else None
        if separator in self.grouping - self.seen:
            return None
        if separator == "." and "," not in self.seen and (not self.semicolons or "." in self.seen):
            return "."
        if separator == "," and self.seen == {","} and (self.three_places_seen or not body.endswith("000")):
            return ","
        raise InputError(
            f"{body!r} is ambiguous: the {_MARK_NAMES[separator]} could mark decimals or thousands. "
            "Say which mark is the decimal one with --decimal point or --decimal comma"
        )


def _without_currency(cell: str) -> str:
    return re.sub(rf"^([+-]?)[{_CURRENCY}] ?| ?[{_CURRENCY}]$", lambda m: m[1] or "", cell)


def _could_be_grouped(number: re.Match[str]) -> bool:
    return bool(_EITHER_WAY.fullmatch(number[2])) and not number[3]


def _mark_in(body: str) -> str | None:
    """The last point or comma, unless it repeats and so groups digits."""
    marks = re.findall("[.,]", body)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None
