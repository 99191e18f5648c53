"""Follow a case file's statements, and return the variables that it ends with."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.readers.matpower.matlab import values
from lodf_viz.readers.matpower.matlab.expressions import NAME, Expression
from lodf_viz.readers.matpower.matlab.statements import STRING, Statement, statements
from lodf_viz.readers.matpower.matlab.values import Budget, Unknown, Unsupported, Value, numeric, scalar
from lodf_viz.readers.problems import quoted

_Result = TypeVar("_Result")

_HEADER = re.compile(r"function\s*+(\w++)\s*+=")
_ASSIGNMENT = re.compile(rf"({NAME.pattern})\s*+(?:=(?!=)|(?=[({{.].*?[^=~<>]=(?!=)))", re.DOTALL)
_UNPACKING = re.compile(r"\[([^\[\]=]*+)\]\s*+=\s*+(\w*+)")
_EMPTY_STRUCT = re.compile(r"\s*+(struct\s*+(\(\s*+\))?|\[\s*+\])")
_WRITES_ANYWHERE = re.compile(r"\b(?:eval|evalc|evalin|assignin|feval)\s*+\(")
_HARMLESS = ("disp", "display", "fprintf", "warning", "format", "clc", "close", "tic", "toc")
#: Commands without brackets that only draw or print. Any other may be a script, which shares the case's variables.
_SHOWS = re.compile(r"(figure|hold|grid|axis|box|legend|colorbar|clf|shg|drawnow|pause|whos?|diary|save)\b[^=]*")
_CALL = re.compile(rf"{NAME.pattern}\s*+\(.*\)", re.DOTALL)
#: A function has variables of its own, so a call changes nothing in the case, unless it is to one of these.
_HAS_EFFECTS = (
    *("load", "run", "source", "clear", "clearvars", "uiimport", "uiopen"),
    *("error", "exit", "quit", "system", "unix", "dos"),
)
_OPENS_A_BLOCK = ("if", "for", "parfor", "while", "switch", "try")
_CLOSES_A_BLOCK = ("end", "endif", "endfor", "endwhile", "endswitch", "endfunction", "end_try_catch")
_NUMBERS_PER_LETTER, _FREE_NUMBERS = 10, 5_000_000


@dataclass
class _Block:
    """An ``if`` or a loop: whether its statements run, and whether an earlier branch did."""

    line: int
    runs: bool | Unknown
    ran: bool | Unknown


def evaluate(source: str, file: str, constants: Mapping[str, Mapping[str, int]]) -> dict[str, Value]:
    """The fields of the struct that a case file returns, or its variables if it returns several.

    ``constants`` gives the functions that define named numbers, each with its outputs in order.
    """
    script = _Script(file, constants, Budget(_FREE_NUMBERS + _NUMBERS_PER_LETTER * len(source)))
    with np.errstate(all="ignore"):
        for statement in statements(source, file):
            if not script.follow(statement):
                break
        else:
            script.check_blocks_closed()
    return script.result()


class _Script:
    def __init__(self, file: str, constants: Mapping[str, Mapping[str, int]], budget: Budget) -> None:
        self._file, self._constants, self._budget = file, constants, budget
        self._variables: dict[str, Value] = {}
        self._blocks: list[_Block] = []
        self._struct = "mpc"

    def result(self) -> dict[str, Value]:
        prefix = self._struct + "."
        fields = {name[len(prefix) :]: v for name, v in self._variables.items() if name.startswith(prefix)}
        whole = self._variables.get(self._struct)
        if isinstance(whole, Unknown) and (fields or self._struct == "mpc"):
            raise self._refusal(whole)
        return fields or self._variables

    def check_blocks_closed(self) -> None:
        if self._blocks and self._blocks[-1].line:
            raise self._refusal(Unknown(self._blocks[-1].line, "the block has no end"))

    def follow(self, statement: Statement) -> bool:
        """Apply one statement, and say whether the script goes on."""
        word = found.group() if (found := NAME.match(statement.text)) else ""
        if word == "function":
            if self._variables:  # A helper, whose body does not run here and need not be closed.
                self._blocks.append(_Block(0, runs=False, ran=True))
            elif header := _HEADER.match(statement.text):
                self._struct = header[1]
            return True
        if word in _CLOSES_A_BLOCK:
            return bool(self._blocks and self._blocks.pop())
        if word in _OPENS_A_BLOCK or (word in ("elseif", "else") and self._blocks):
            return self._branch(word, statement)
        runs = self._runs()
        if runs is False or word in (*_HARMLESS, "case", "otherwise", "catch", "break", "continue"):
            return True
        if word == "return" and runs is True:
            return False
        self._execute(statement, word, runs if isinstance(runs, Unknown) else None)
        return True

    def _runs(self) -> bool | Unknown:
        return self._blocks[-1].runs if self._blocks else True

    def _branch(self, word: str, statement: Statement) -> bool:
        ran = self._blocks.pop().ran if word.startswith("else") else False
        outer = self._runs()
        runs: bool | Unknown
        if outer is not True or ran is not False:
            runs = False if outer is False or ran is True else ran or outer
        elif word in ("if", "elseif"):
            test = self._attempt(statement, lambda: numeric(self._cursor(statement, len(word)).rest()))
            runs = test if isinstance(test, Unknown) else bool(test.size and test.all())
        else:
            runs = word == "else" or Unknown(statement.line, f"it is a {word} block")
        self._blocks.append(_Block(statement.line, runs, ran or runs))
        rest = statement.text[len(word) :].strip()
        if word in ("else", "try") and rest:
            return self.follow(Statement(statement.line, rest))
        # "for k = 1:3 a(k) = 0" sets a variable, and may hold a statement that no comma sets off.
        if runs is not False and (signs := len(re.findall(r"(?<![=~<>])=(?!=)", STRING.sub("", rest)))):
            if signs > word.endswith("for") or not (counter := NAME.search(rest)):
                raise self._refusal(Unknown(statement.line, f"a statement shares its line with {word}"))
            self._store(counter.group(), Unknown(statement.line, "it is a for block"))
        return True

    def _execute(self, statement: Statement, word: str, doubt: Unknown | None) -> None:
        text = statement.text
        # The plain search comes first, since it is far quicker on a table of megabytes.
        if ("eval" in text or "assignin" in text) and _WRITES_ANYWHERE.search(STRING.sub("", text)):
            raise self._refusal(Unknown(statement.line, "it runs text as code"))
        if unpacking := _UNPACKING.match(text):
            numbers = list(self._constants.get(unpacking[2], {}).values())
            unknown = Unknown(statement.line, f"it calls {unpacking[2]}")
            for at, name in enumerate(unpacking[1].replace(",", " ").split()):
                known = at < len(numbers) and not doubt
                self._store(name.partition("(")[0], scalar(numbers[at]) if known else doubt or unknown)
        elif word == "define_constants":
            for group in self._constants.values():
                self._variables.update({name: scalar(number) for name, number in group.items()})
        elif assignment := _ASSIGNMENT.match(text):
            if not doubt and word == self._struct and _EMPTY_STRUCT.fullmatch(text, assignment.end()):
                self._store(word, [])
            else:
                self._store(word, doubt or self._attempt(statement, lambda: self._assigned(statement, assignment)))
        elif _SHOWS.fullmatch(text) or (_CALL.fullmatch(text) and word not in _HAS_EFFECTS):
            return
        elif not (word in ("clear", "clearvars") and not self._variables) and text not in self._variables:
            raise self._refusal(doubt or Unknown(statement.line, f"{quoted(text)} is not understood"))

    def _assigned(self, statement: Statement, assignment: re.Match[str]) -> Value:
        cursor = self._cursor(statement, assignment.end())
        if assignment.group().endswith("="):
            value = cursor.rest()
            if isinstance(value, np.ndarray):  # A copy, since matrices are changed in place.
                self._budget.spend(value.size)
                return value.copy()
            return value
        matrix = self._variables.get(assignment[1], np.empty((0, 0)))
        if isinstance(matrix, Unknown):
            return matrix
        subscripts = cursor.subscripts(numeric(matrix).shape)
        cursor.expect("=")
        value = numeric(cursor.rest()).copy()
        target = numeric(matrix).astype(np.result_type(numeric(matrix), value), copy=False)
        return values.assign(target, subscripts, value, self._budget)

    def _store(self, name: str, value: Value) -> None:
        if name == self._struct and not isinstance(value, Unknown):
            self._variables = {n: v for n, v in self._variables.items() if not n.startswith(name + ".")}
        self._variables[name] = value

    def _cursor(self, statement: Statement, at: int) -> Expression:
        return Expression(statement.text, self._variables, self._budget, at)

    def _attempt(self, statement: Statement, work: Callable[[], _Result]) -> _Result | Unknown:
        try:
            return work()
        except Unsupported as error:
            return error.origin or Unknown(statement.line_at(error.offset), str(error))
        except (ValueError, IndexError, OverflowError):
            return Unknown(statement.line, "its sizes or indices do not fit")
        except RecursionError:
            return Unknown(statement.line, "it is nested too deeply")

    def _refusal(self, unknown: Unknown) -> GridError:
        return GridError(f"{self._file}, line {unknown.line}: {unknown.cause}. {unknown.remedy}.")
