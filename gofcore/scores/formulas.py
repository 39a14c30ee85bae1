"""Splits a formula such as "a*b + c" into its terms. The text is never evaluated."""

import re
from collections.abc import Collection
from itertools import product
from typing import Any

from gofcore.base.errors import InputError
from gofcore.data.frames import as_pandas, is_frame
from gofcore.wording.phrases import some_of

_MOST_TOKENS = _MOST_TERMS = 200
_FORCED = re.compile(r"(factor|number)\((.*)\)", re.DOTALL)

Term = tuple[str, ...]  # the names that are crossed


def forced_kind(name: str) -> tuple[str, str]:
    """The kind and the column in "factor(x)" or "number(x)"; otherwise "" and the name itself."""
    forced = _FORCED.fullmatch(name)
    return (forced[1], forced[2].strip().strip("`")) if forced else ("", name)


def _any_of(columns: Collection[str]) -> str:
    return "|".join(map(re.escape, sorted(filter(None, columns), key=len, reverse=True))) or "$^"


def _outside_names(formula: str, columns: Collection[str]) -> str:
    return re.sub(rf"`[^`]+`|{_any_of(columns)}", "", formula)


def _tokens(formula: str, columns: Collection[str]) -> list[tuple[bool, str]]:
    """Each name or operator, after whether it is a name. A column's name may hold operators."""
    known = _any_of(columns)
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


def split_subject(formula: str, columns: Collection[str]) -> tuple[str, str | None]:
    """A formula's fixed part, and the column in its term (1|subject), if it has one."""
    name = rf"`[^`]+`|{_any_of(columns)}|[^|()/:*+]+?"
    term = re.search(rf"(^|\+)\s*\(\s*1\s*\|\s*({name})\s*\)\s*(\+|$)", formula.strip("~ "))
    fixed, subject = formula, None
    if term and formula not in columns:
        before, after = term.string[: term.start()], term.string[term.end() :]
        fixed, subject = " + ".join(filter(None, [before.strip(), after.strip()])), term[2]
    if "|" in _outside_names(fixed, columns):
        raise InputError(
            f"The formula {formula!r:.80} has a random term that is not supported. One random "
            "intercept can be added, as in 'a*b + (1|subject)'. The permutation test then "
            "allows for effects that differ between subjects. For nested or crossed random "
            "terms, use lme4 in R or MixedLM in statsmodels."
        )
    return fixed, subject and (subject if subject in columns else subject.strip("` "))


def formula_terms(formula: str, columns: Collection[str]) -> list[Term]:
    """The terms of a formula, each as the names that it crosses."""
    if formula in columns:
        return [(formula,)]
    if split_subject(formula, columns)[1] is not None:
        raise InputError(
            f"The formula {formula!r:.80} has a random term, which only check_model takes. Give "
            "it to that function, or to the command 'gofcore check'."
        )
    if "~" in _outside_names(formula.strip().removeprefix("~"), columns):
        raise InputError(
            f"Leave out the left side of the formula {formula!r:.80}: all the data's values are "
            "the response."
        )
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
    parts = [split_subject(each, columns) for each in formulas if isinstance(each, str)]
    terms = (term for fixed, _ in parts if fixed for term in formula_terms(fixed, columns))
    names = {name if name in columns else forced_kind(name)[1] for term in terms for name in term}
    return (names | {subject or "" for _, subject in parts}) & columns


def check_names(data: Any, formula: Any) -> None:
    """Refuse a formula that names what a frame lacks, before its other columns are blamed."""
    if not isinstance(formula, str) or not is_frame(frame := as_pandas(data)):
        return
    columns = [str(name) for name in frame.columns]
    fixed, subject = split_subject(formula, columns)
    names = [name for term in formula_terms(fixed, columns) for name in term] if fixed else []
    for name in filter(None, [*names, subject]):
        if name not in (*columns, "trend") and forced_kind(name)[1] not in columns:
            raise InputError(
                f"The formula names '{name}', but the columns are {some_of(columns, 12)}. Join "
                "those by + and *; factor(x) makes a factor of numbers."
            )
