"""Model formulas in R's notation, read by a small grammar and never run as code.

sum      = product ("+" product)*
product  = crossing ("*" crossing)*         a * b is a + b + a:b
crossing = atom (":" atom)*
atom     = name | function "(" name ")" | "(" sum ")" | "1"
"""

import re
from dataclasses import dataclass

FUNCTIONS = ("log", "number", "regroup")
MAX_TERMS = 200
MAX_DEPTH = 20


class FormulaError(ValueError):
    """The text is not a formula."""


@dataclass(frozen=True)
class Variable:
    column: str
    function: str | None = None

    def __str__(self) -> str:
        return f"{self.function}({self.column})" if self.function else self.column


Term = tuple[Variable, ...]


def parse_formula(text: str) -> tuple[Term, ...]:
    """The distinct terms of `text`, main effects first. Names are read in lower case.

    >>> [":".join(map(str, term)) for term in parse_formula("age * sex + regroup(state)")]
    ['age', 'sex', 'regroup(state)', 'age:sex']
    """
    parser = _Parser(text)
    terms = parser.sum()
    parser.expect("")
    return tuple(sorted(filter(None, terms), key=len))


def parse_variable(text: str) -> Variable:
    """A lone name, or one function of a name."""
    parser = _Parser(text)
    variable = parser.variable()
    parser.expect("")
    return variable


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens: list[str] = ["", *reversed(re.findall(r"\w+|\S", text.lower()))]
        self._depth = 0

    def sum(self) -> list[Term]:
        terms = self._product()
        while self._take("+"):
            terms = _distinct(terms + self._product())
        return terms

    def variable(self) -> Variable:
        name = self._name()
        if not self._take("("):
            return Variable(name)
        if name not in FUNCTIONS:
            raise FormulaError(f'"{name}" is not a function. Choose from: {", ".join(FUNCTIONS)}.')
        variable = Variable(self._name(), name)
        self.expect(")")
        return variable

    def expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unexpected(f'"{token}"' if token else "the end")

    def _product(self) -> list[Term]:
        terms = self._crossing()
        while self._take("*"):
            others = self._crossing()
            terms = _distinct(terms + others + _crossed(terms, others))
        return terms

    def _crossing(self) -> list[Term]:
        terms = self._atom()
        while self._take(":"):
            terms = _distinct(_crossed(terms, self._atom()))
        return terms

    def _atom(self) -> list[Term]:
        if self._take("1"):
            return [()]
        if not self._take("("):
            return [(self.variable(),)]
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise FormulaError(f"its brackets are more than {MAX_DEPTH} deep.")
        terms = self.sum()
        self.expect(")")
        self._depth -= 1
        return terms

    def _name(self) -> str:
        if not re.fullmatch(r"\w+", self._tokens[-1]):
            raise self._unexpected("a column's name")
        return self._tokens.pop()

    def _take(self, token: str) -> bool:
        found = self._tokens[-1] == token
        if found and token:
            self._tokens.pop()
        return found

    def _unexpected(self, wanted: str) -> FormulaError:
        found = f'"{self._tokens[-1]}"' if self._tokens[-1] else "the end"
        return FormulaError(f"found {found} where {wanted} should be.")


def _crossed(left: list[Term], right: list[Term]) -> list[Term]:
    return [tuple(dict.fromkeys(one + other)) for other in right for one in left]


def _distinct(terms: list[Term]) -> list[Term]:
    first: dict[frozenset[Variable], Term] = {}
    for term in terms:
        first.setdefault(frozenset(term), term)
    if len(first) > MAX_TERMS:
        raise FormulaError(f"it has more than {MAX_TERMS} terms.")
    return list(first.values())
