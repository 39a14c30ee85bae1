"""A model's formula as an ANOVA table has it: main effects, interactions, and the subject."""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.limits import check_size
from gofcore.data.sample import Sample
from gofcore.scores.design import (
    TREND,
    Variable,
    columns_by_name,
    design_terms,
    named_column,
    variable_from,
)
from gofcore.scores.formulas import split_subject


@dataclass(frozen=True, eq=False)
class Term:
    """A main effect, or the interaction of several variables."""

    variables: tuple[Variable, ...]

    @property
    def name(self) -> str:
        return ":".join("trend" if each.name == TREND else each.name for each in self.variables)

    @property
    def factors(self) -> list[Variable]:
        return [each for each in self.variables if each.levels]

    @property
    def covariates(self) -> list[Variable]:
        return [each for each in self.variables if not each.levels]

    def contains(self, other: "Term") -> bool:
        return {each.name for each in other.variables} <= {each.name for each in self.variables}

    def columns(self, weights: Array) -> Array:
        """Products of centred columns, so that the terms within it are effects on average."""

        def product(first: Array, second: Array) -> Array:
            check_size(len(first), first.shape[1] * second.shape[1], "Use fewer interactions.")
            return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)

        coded = (each.columns for each in self.variables)
        return reduce(product, (x - np.average(x, axis=0, weights=weights) for x in coded))

    def level_names(self, rows: Array) -> Array:
        """For each of these rows, the levels of the term's factors."""
        named = [np.array(x.levels, object)[x.values[rows].astype(int)] for x in self.factors]
        return reduce(lambda a, b: a + ", " + b, named) if named else np.full(len(rows), "", object)


@dataclass(frozen=True, eq=False)
class Model:
    """The fixed terms, lower orders first, and the subject if there is one."""

    fixed: str | None  # their formula, as ``adjust`` takes it
    terms: tuple[Term, ...]
    subject: Variable | None

    @classmethod
    def of(cls, data: Sample, formula: object) -> "Model":
        if not isinstance(formula, str) or not formula.strip():
            raise InputError(
                "The formula must be a text that names the data's own columns, such as "
                f"'arm*task + (1|subject)'; not {formula!r:.60}."
            )
        fixed, name = split_subject(formula, columns_by_name(data))
        subject = None if name is None else variable_from(*named_column(data, name)[:2], True)
        terms: dict[frozenset[str], Term] = {}
        for _, crossed in design_terms(data, fixed) if fixed else ():
            distinct = list({each.name: each for each in crossed}.values())
            for order in range(1, len(distinct) + 1):
                for some in combinations(distinct, order):
                    terms.setdefault(frozenset(each.name for each in some), Term(some))
        if subject and frozenset([subject.name]) in terms:
            raise InputError(
                f"'{subject.name}' is the subject, so it cannot be a fixed term too. Keep it only "
                f"in (1|{subject.name})."
            )
        ordered = tuple(sorted(terms.values(), key=lambda term: len(term.variables)))
        return cls(fixed if terms else None, ordered, subject)

    @property
    def variables(self) -> list[Variable]:
        return [term.variables[0] for term in self.terms if len(term.variables) == 1]

    def take(self, rows: Array) -> "Model":
        terms = (Term(tuple(each.take(rows) for each in term.variables)) for term in self.terms)
        return replace(self, terms=tuple(terms), subject=self.subject and self.subject.take(rows))
