"""Which column of a file is which parameter."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence

from symmaint.errors import InputError
from symmaint.models.arguments import find_declaration, inner_names
from symmaint.models.base import Model
from symmaint.models.parameters import FunctionParameter, Law
from symmaint.notation import TIME, name_key


class Names:
    """The names that can head a column of arguments, given the arguments that all rows share."""

    def __init__(self, model: type[Model], shared: Mapping[str, object]) -> None:
        self._declared = model.declarations()
        self._meaning = {name_key(name): name for name in inner_names(self._declared, shared)}
        for each in self._declared:
            self._meaning |= {name_key(each.symbol): each.short_name, name_key(each.keyword): each.short_name}
        # These are symbols in their own right, so a column `t` is never taken for T.
        variables = [each.argument.name for each in self._declared if isinstance(each, FunctionParameter)]
        self._variables = {TIME.name, *variables}

    @property
    def known(self) -> list[str]:
        return list(dict.fromkeys(self._meaning.values()))

    def takes_formulas(self, name: str) -> bool:
        return isinstance(find_declaration(self._declared, name), Law | FunctionParameter)

    def learn(self, name: str, value: str) -> None:
        """Add the names inside one row's value: its symbols, or its law's parameters."""
        self._meaning = {
            name_key(each): each for each in inner_names(self._declared, {name: value})
        } | self._meaning

    def canonical(self, name: str) -> str:
        """The one spelling that tables use for an argument's name."""
        head, dot, tail = name.partition(".")
        each = find_declaration(self._declared, head)
        return each.short_name + dot + tail if each else name

    def count(self, header: Sequence[str]) -> int:
        return sum(self.match(heading) is not None for heading in header)

    def match(self, heading: str) -> str | None:
        """The argument that a heading names. Letter case is ignored where it cannot merge two symbols."""
        key = name_key(re.sub(r"[\s$-]", "", heading))
        if key in self._meaning:
            return self._meaning[key]
        if key in self._variables:
            return None
        alike = {name for known, name in self._meaning.items() if _folded(known) == _folded(key)}
        return alike.pop() if len(alike) == 1 else None

    def columns(self, header: Sequence[str], reserved: Iterable[int] = ()) -> dict[int, str]:
        """The argument in each column that holds one. The `reserved` columns hold none."""
        found: dict[int, str] = {}
        for index, heading in enumerate(header):
            name = None if index in reserved else self.match(heading)
            if name is None:
                continue
            if twin := next((header[other] for other in found if found[other] == name), None):
                raise InputError(f"the columns {twin!r} and {heading!r} both name {name}; rename one")
            found[index] = name
        return found

    def nearest(self, heading: str) -> str | None:
        """The argument that a heading may have been meant for."""
        folded = {_folded(known): name for known, name in self._meaning.items()}
        folded |= {name.rpartition(".")[2]: name for name in self._meaning.values() if "." in name}
        words = _folded(re.sub(r"\(.*\)|\[.*\]|[\s_]", "", heading))
        close = difflib.get_close_matches(words, folded, n=1, cutoff=0.8)
        return folded[close[0]] if close else None


def _folded(key: str) -> str:
    return key.casefold().replace(".", "")
