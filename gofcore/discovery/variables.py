"""Which of several variables carries a finding, or whether only all of them together do."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.curve_steps import pick_variables
from gofcore.data.preparation import apply_steps
from gofcore.data.sample import Sample
from gofcore.montecarlo.options import Options
from gofcore.montecarlo.setup import set_up
from gofcore.pursuit.verdict import verdict_on
from gofcore.scores.space import ScoreSpace
from gofcore.scores.whitened import Scores
from gofcore.wording.causes import Why

_CARRIES = 0.7  # of a score's variance


def own_scores(scores: Scores) -> list[tuple[Scores, slice]]:
    """For each of several variables that varies: its own principal scores, and its columns."""
    found = []
    for one, at in scores.data.variables if scores.data.has_variables else ():
        with suppress(InputError):
            space = ScoreSpace(
                replace(one, filled=np.zeros(len(one)), history=None), None, scores.design, "draw"
            )
            found.append((space.scores("fpca", max(1, min(scores.k, space.effective_n // 4))), at))
    return found


def carrier_of(scores: Scores, y: Array) -> str:
    """The variable that alone gives most of a standardised score; empty if none does."""
    shares = {
        own.data.axis.names[0]: ((y @ own.z / scores.n) ** 2).sum() for own, _ in own_scores(scores)
    }
    best = max(shares, key=shares.__getitem__, default="")
    return best if shares.get(best, 0) >= _CARRIES else ""


def takes_several_variables(scores: Scores, y: Array) -> bool:
    return scores.data.has_variables and not carrier_of(scores, y)


def pvalues_by_variable(data: Sample, options: Options, level: float) -> dict[str, float]:
    """The verdict on each variable alone, simulated until its side of the level is clear."""
    found = {}
    for name in data.axis.units if data.has_variables else ():
        with suppress(InputError):
            one = apply_steps(data, {"step": pick_variables.__name__, "names": [name]})
            found[name] = verdict_on(
                set_up(one, options, level).ordered(), level, only_decision=True
            ).pvalue
    return found


def carriers(pvalues: dict[str, float], level: float, carrier: str) -> str:
    """Which variables show the evidence. ``carrier`` is that of the sample's direction."""
    if not pvalues:
        return ""
    alone = [name for name, pvalue in pvalues.items() if pvalue <= level]
    others = [name for name in pvalues if name not in alone]
    if not alone:
        return Why.CARRIER(name=carrier) if carrier else Why.JOINTLY(names=others)
    return Why.SOME_VARIABLES(names=alone, others=others) if others else Why.EACH_VARIABLE()
