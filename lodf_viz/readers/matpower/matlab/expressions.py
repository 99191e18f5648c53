"""Evaluate one MATLAB expression, by recursive descent."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import numpy as np

from lodf_viz.readers.matpower.matlab import values
from lodf_viz.readers.matpower.matlab.statements import STRING
from lodf_viz.readers.matpower.matlab.values import Budget, Matrix, Unknown, Unsupported, Value, numeric, scalar
from lodf_viz.readers.problems import quoted

NAME = re.compile(r"[A-Za-z]\w*+(?:\.[A-Za-z]\w*+){0,9}+")

_NUMBER = re.compile(r"(?:[0-9]++(?:\.(?![*/^])[0-9]*+)?|\.[0-9]++)(?:[eEdD][+-]?[0-9]++)?(?![\w]|\.[0-9.])")
_PLAIN_ROW = re.compile(r"([-+0-9.eE, \t\v]*+)(?:[;\n][;\s]*+|(?=\]))")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]++,[0-9]++(?:[eE][-+]?[0-9]++)?")
_SPACE = re.compile(r"[ \t\v]*+")
_OPERATOR = re.compile(r"\|\|?|&&?|[=~<>]=|[<>:+-]|\.?[*/^]")
_BARE_COLON = re.compile(r"\s*+:\s*+(?=[,)])")
_WORDS_IN_A_TABLE_ROW = 5
_LEVELS = ("||", "&&", "|", "&", "== ~= < <= > >=", ":", "+ -", "* / .* ./", "^ .^")
_PRECEDENCE = {operator: level for level, row in enumerate(_LEVELS) for operator in row.split()}


class Expression:
    """A cursor in a statement's text, which evaluates what it passes."""

    def __init__(self, text: str, variables: Mapping[str, Value], budget: Budget, at: int = 0) -> None:
        self._text, self._variables, self._budget, self.at = text, variables, budget, at
        self._in_brackets = False  # There a space separates elements: [1 -2] has two, [1 - 2] has one.
        self._end: int | None = None

    def rest(self) -> Value:
        """The value of all the remaining text."""
        value = self._binary(0)
        if self._match(_SPACE) is not None and self.at < len(self._text):
            raise self._unexpected()
        return value

    def subscripts(self, shape: tuple[int, ...] | None = None) -> list[Matrix | None]:
        """What stands in the parentheses at the cursor; None for a bare colon."""
        outer = self._in_brackets, self._end
        self._in_brackets = False
        self.expect("(")
        found: list[Matrix | None] = []
        while not found or self._take(","):
            if shape is not None:
                alone = not found and not self._comma_follows()
                self._end = shape[0] * shape[1] if alone else shape[min(len(found), 1)]
            found.append(None if self._match(_BARE_COLON) else numeric(self._binary(0)))
        self.expect(")")
        self._in_brackets, self._end = outer
        if len(found) > 2:
            raise Unsupported("it has more than two indices or arguments", self.at)
        return found

    def expect(self, sign: str) -> None:
        if not self._take(sign):
            raise self._unexpected()

    def _comma_follows(self) -> bool:
        depth = 0
        for at in range(self.at, len(self._text)):
            letter = self._text[at]
            depth += (letter in "([") - (letter in ")]")
            if depth < 0 or (depth == 0 and letter == ","):
                return depth == 0
        return False

    def _match(self, pattern: re.Pattern[str]) -> str | None:
        if found := pattern.match(self._text, self.at):
            self.at = found.end()
        return found.group() if found else None

    def _take(self, sign: str) -> bool:
        self._match(_SPACE)
        found = self._text.startswith(sign, self.at)
        self.at += found * len(sign)
        return found

    def _unexpected(self) -> Unsupported:
        words = self._text[self.at : self.at + 40].split()
        return Unsupported(f"{quoted(words[0])} is not understood" if words else "it ends too soon", self.at)

    def _operator(self, lowest: int) -> str | None:
        start = self.at
        spaced = self._match(_SPACE)
        operator = self._match(_OPERATOR)
        is_sign = self._in_brackets and spaced and operator in ("+", "-") and not self._match(_SPACE)
        if operator and not is_sign and _PRECEDENCE[operator] >= lowest:
            return operator
        self.at = start
        return None

    def _binary(self, lowest: int) -> Value:
        left = self._unary(lowest)
        while operator := self._operator(lowest):
            level = _PRECEDENCE[operator]
            right = numeric(self._binary(level + 1))
            if operator != ":":
                left = values.operate(operator, numeric(left), right, self._budget)
            elif self._operator(level):
                last = numeric(self._binary(level + 1))
                left = values.steps(numeric(left).item(), right.item(), last.item(), self._budget)
            else:
                left = values.steps(numeric(left).item(), 1, right.item(), self._budget)
        return left

    def _unary(self, lowest: int) -> Value:
        for sign in "-+~":
            if self._take(sign):
                # A power binds tighter than a sign: -2^2 is -4.
                operand = numeric(self._binary(max(lowest, _PRECEDENCE["^"])))
                return values.operate("==" if sign == "~" else sign, scalar(0), operand, self._budget)
        value = self._primary()
        while self._text.startswith(("'", ".'"), self.at):
            self.at = self._text.index("'", self.at) + 1
            value = value if isinstance(value, list) else numeric(value).T
        return value

    def _primary(self) -> Value:
        if number := self._match(_NUMBER):
            return scalar(float(number.lower().replace("d", "e")))
        if string := self._match(STRING):
            return string[1:-1].replace(string[0] * 2, string[0])
        if name := self._match(NAME):
            return self._named(name)
        for opening, closing in ("()", "[]", "{}"):
            if self._take(opening):
                outer, self._in_brackets = self._in_brackets, opening != "("
                value = {"(": lambda: self._binary(0), "[": self._matrix, "{": self._cells}[opening]()
                self.expect(closing)
                self._in_brackets = outer
                return value
        raise self._unexpected()

    def _named(self, name: str) -> Value:
        if not self._in_brackets:
            self._match(_SPACE)
        called = self._text.startswith("(", self.at)
        for struct in accumulate(name.split("."), "{}.{}".format):
            if isinstance(unknown := self._variables.get(struct), Unknown):
                raise Unsupported(unknown.reason, origin=unknown)
        if (value := self._variables.get(name)) is not None:
            if not called:
                return value
            return values.select(numeric(value), self.subscripts(numeric(value).shape), self._budget)
        if called:
            if name not in (*values.FUNCTIONS, "zeros", "ones"):
                raise Unsupported(f"it calls {name}", self.at)
            return values.call(name, [numeric(":" if a is None else a) for a in self.subscripts()], self._budget)
        if name == "end" and self._end is not None:
            return scalar(self._end)
        if name in ("true", "false"):
            return np.full((1, 1), name == "true")
        if name in values.CONSTANTS:
            return scalar(values.CONSTANTS[name])
        if any(other.startswith(name + ".") for other in self._variables):
            raise Unsupported(f"it uses the struct {name} as a whole", self.at)
        raise Unsupported(f"{quoted(name)} is not defined", self.at)

    def _row(self, closing: str) -> list[Value]:
        elements = []
        while not (self._take(";") or self._take("\n") or self._text.startswith(closing, self.at)):
            elements.append(self._binary(0))
            if not self._text.startswith((*" \t\v\n,;", closing), self.at):
                raise self._unexpected()
            self._take(",")
        return elements

    def _cells(self) -> list[Any]:
        cells = []
        while not self._text.startswith("}", self.at):
            cells += self._row("}")
        return cells

    def _plain_row(self) -> list[float] | None:
        # Nearly every row of a case is bare numbers, and this is a hundred times quicker than parsing them.
        if not (found := _PLAIN_ROW.match(self._text, self.at)):
            return None
        if "," in found[1]:
            self._check_commas(found[1])
        try:
            row = list(map(float, found[1].replace(",", " ").split()))
        except ValueError:
            return None
        self.at = found.end()
        return row

    def _check_commas(self, row: str) -> None:
        """A comma that was not meant to part two values would shift the rest into the wrong columns."""
        words = row.split()
        with_commas = [word for word in words if "," in word]
        if len(words) >= _WORDS_IN_A_TABLE_ROW and all(map(_DECIMAL_COMMA.fullmatch, with_commas)):
            reason = f"{quoted(with_commas[0])} is two numbers to MATLAB, which needs a decimal point"
            raise Unsupported(reason, self.at)
        if ",," in "".join(words):
            raise Unsupported("a value is missing between two commas", self.at)

    def _matrix(self) -> Matrix:
        rows: list[Any] = []
        starts: list[int] = []
        while not self._text.startswith("]", self.at):
            start = self.at
            if (plain := self._plain_row()) is not None:
                block: Any = [plain] if plain else []
            else:
                parts = [part for part in map(numeric, self._row("]")) if part.size]
                self._budget.spend(sum(part.size for part in parts))
                block = np.hstack(parts) if parts else []
            rows.extend(block)
            starts += [start] * len(block)
        widths = Counter(map(len, rows))
        if len(widths) > 1:
            usual = widths.most_common(1)[0][0]
            odd = next(at for at, row in enumerate(rows) if len(row) != usual)
            reason = f"row {odd + 1} has {len(rows[odd])} values where the others have {usual}"
            raise Unsupported(reason, starts[odd])
        return np.array(rows) if rows else np.empty((0, 0))
