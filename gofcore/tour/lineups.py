"""``lineup``: the sample's best view among those of null samples, each searched alike."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from gofcore.base.arrays import Array, digest
from gofcore.base.errors import InputError, check_count
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import Result
from gofcore.data.sample import Sample
from gofcore.divergence.search import Divergence
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import set_up
from gofcore.tour.indices import DIVERGENCE, Index
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import sentences

PANELS = 20


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Lineup(Result):
    """What `lineup` returns. Printing or plotting it does not give the answer away.

    Attributes
    ----------
    position : int
        The panel that holds the real sample, from 0. The picture numbers them from 1.
    panels : ndarray, 20 x n x 2
        Each sample's scores in its own least Gaussian plane.
    indices : ndarray
        Each panel's Hellinger divergence from the Gaussian law, along its horizontal axis.
    """

    json_type = "Lineup"

    position: int
    panels: Array
    indices: Array

    def summary(self) -> str:
        """The question, without its answer."""
        return Finding.LINEUP(panels=PANELS)

    def _details(self) -> list[str]:
        return [Finding.LINEUP_HELP()]

    def reveal(self, pick: int) -> str:
        """The answer, and what it means.

        Parameters
        ----------
        pick : int
            The number on the panel that you chose, from 1 to 20.

        Returns
        -------
        str
            A few plain sentences.
        """
        real = self.position + 1
        higher = int(np.count_nonzero(self.indices >= self.indices[self.position])) - 1
        right = check_count("pick", pick, 1, PANELS) == real
        eye = Finding.RIGHT_PICK if right else Finding.WRONG_PICK
        index = Finding.INDEX_BEHIND(count=higher) if higher else Finding.INDEX_FIRST(panels=PANELS)
        return sentences(eye(real=real, pick=pick, panels=PANELS), index)


@with_shared_options("n_null", "executor")
def lineup(data: Sample, **options: Unpack[Options]) -> Lineup:
    """Hide the sample's least Gaussian view among those of 19 null samples.

    Each null sample has the data's size, dimension, design and serial dependence, and is
    searched in the same way. Under the null, nobody can pick the real one more often than one
    time in 20.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    Lineup
        ``plot()`` draws the panels, and ``reveal(pick)`` gives the answer.

    References
    ----------
    Buja, A., Cook, D., Hofmann, H., Lawrence, M., Lee, E.-K., Swayne, D. F. and Wickham, H.
    (2009). Statistical inference for exploratory data analysis and model diagnostics.
    Philosophical Transactions of the Royal Society A 367.

    Examples
    --------
    >>> import gofcore as gc
    >>> panels = gc.lineup(gc.load_example("penguins"))
    >>> int(panels.indices.argmax()) == panels.position
    True
    """
    setup = set_up(data, options)
    scores, progress = setup.scores, options.get("progress")
    if scores.k < 2:
        raise InputError(
            "A lineup shows planes, so it needs two dimensions, and here k = 1. Raise k, or for "
            "a single column read the Q–Q plot of the verdict."
        )
    # All that shapes the real panel goes into the seed, or the user would know its place.
    basis = None if scores.basis in ("fpca", "columns") else scores.basis
    shaping = (each for each in (basis, scores.smooth, scores.design) if each is not None)
    own_seed = int(digest(data.matrix, scores.k, *shaping)[:8], 16)
    rng = np.random.default_rng([setup.engine.seed, own_seed])
    position, source = int(rng.integers(PANELS)), setup.source()
    panels, indices = np.empty((PANELS, scores.n, 2)), np.empty(PANELS)
    index = Index(DIVERGENCE, Divergence())
    for place in range(PANELS):
        with one_blas_thread():
            frame = scores.frame if place == position else source.frames(rng, 1)[0]
            plane = index.best_plane(frame)
            indices[place], panels[place] = index.value(frame, plane[0]), (plane @ frame).T
        if progress is not None:
            progress(place + 1, PANELS)
    return Lineup(
        position=position, panels=panels, indices=indices, **setup.described(n_null=PANELS - 1)
    )
