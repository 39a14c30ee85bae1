"""Splits a formula such as "a*b + c" into its terms. The text is never evaluated."""

import re
from collections.abc import Collection
from itertools import product
from typing import Any

from gofcore.base.errors import InputError
from gofcore.data.frames import as_pandas, is_frame

_MOST_TOKENS = _MOST_TERMS = 200
_FORCED = re.compile(r"(factor|number)\((.*)\)", re.DOTALL)

Term = tuple[str, ...]  # the names that are crossed


def forced_kind(name: str) -> tuple[str, str]:
    """The kind and the column in "factor(x)" or "number(x)"; otherwise "" and the name itself."""
    forced = _FORCED.fullmatch(name)
    return (forced[1], forced[2].strip().strip("`")) if forced else ("", name)


def _tokens(formula: str, columns: Collection[str]) -> list[tuple[bool, str]]:
    """Each name or operator, after whether it is a name. A column's name may hold operators."""
    known = "|".join(map(re.escape, sorted(filter(None, columns), key=len, reverse=True))) or "$^"
    whole = rf"(?:{known}|(?:factor|number)\((?:{known})\))(?=\s*(?:[+:*)]|$))"
    unknown = r"[^+:*()\s][^+:*()]*(?:\([^()]*\))?"
    found = re.findall(rf"`([^`]+)`|({whole}|{unknown})|(\S)", formula.strip().removeprefix("~"))
    return [(not sign, quoted or name.strip() or sign) for quoted, name, sign in found]


class _Parser:
    """sum = product {"+" product}; product = item {("*" | ":") item}; item = name | "(" sum ")"."""

    def __init__(self, formula: str, columns: Collection[str]) -> None:
        self.formula, self.tokens = formula, _tokens(formula, columns)[::-1]
        if len(self.tokens) > _MOST_TOKENS:
            raise self.error("is too long")

    def error(self, problem: str) -> InputError:
        return InputError(
            f"The formula {self.formula!r:.60} {problem}. Join names by + to add them, and by * "
            "or : to cross them, as in 'a*b + c'."
        )

    def skip(self, *signs: str) -> bool:
        found = bool(self.tokens) and self.tokens[-1] in [(False, sign) for sign in signs]
        if found:
            self.tokens.pop()
        return found

    def sum(self) -> list[Term]:
        terms = self.product()
        while self.skip("+"):
            terms += self.product()
        return terms

    def product(self) -> list[Term]:
        terms = self.item()
        while self.skip("*", ":"):
            terms = [first + second for first, second in product(terms, self.item())]
            if len(terms) > _MOST_TERMS:
                raise self.error("is too long")
        return terms

    def item(self) -> list[Term]:
        if self.skip("("):
            terms = self.sum()
            if not self.skip(")"):
                raise self.error("lacks a closing bracket")
            return terms
        if not self.tokens:
            raise self.error("ends where a name should follow")
        is_name, text = self.tokens.pop()
        if not is_name:
            raise self.error(f"has '{text}' where a name should be")
        return [(text,)]


def formula_terms(formula: str, columns: Collection[str]) -> list[Term]:
    """The terms of a formula, each as the names that it crosses."""
    if formula in columns:
        return [(formula,)]
    parser = _Parser(formula, columns)
    terms = parser.sum()
    if parser.tokens:
        raise parser.error("has a stray bracket, or two names with no sign between them")
    constant = () if "1" in columns else ("1",)  # it is always in the model
    return [term for term in dict.fromkeys(terms) if term != constant]


def columns_named(data: Any, adjust: Any) -> set[str]:
    """The columns of a frame that ``adjust`` names, which are therefore not measurements."""
    formulas = [adjust] if isinstance(adjust, str) else adjust
    if not isinstance(formulas, list | tuple) or not is_frame(frame := as_pandas(data)):
        return set()
    if len(formulas) == len(frame):  # these are values, one for each row
        return set()
    columns = {str(name) for name in frame.columns}
    terms = (term for x in formulas if isinstance(x, str) for term in formula_terms(x, columns))
    names = {name if name in columns else forced_kind(name)[1] for term in terms for name in term}
    return names & columns
