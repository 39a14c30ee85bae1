import numpy as np
import pytest
from scipy.stats import binomtest, chisquare

import gofcore as gc
from benchmarks.lineups import DESIGNS, rank_of_the_real_panel
from gofcore.tour.lineups import PANELS


@pytest.mark.slow
@pytest.mark.parametrize("design", ["Table, n = 60, k = 4", "Curves, AR(1) 0.8, n = 100, k = 5"])
def test_a_gaussian_sample_comes_first_one_time_in_twenty(design):
    rng = np.random.default_rng(0)
    ranks = np.array([rank_of_the_real_panel(design, rng)[0] for _ in range(400)])
    assert binomtest(int((ranks == 1).sum()), len(ranks), 1 / PANELS).pvalue > 0.001


def test_hidden_clusters_come_first():
    rng, design = np.random.default_rng(0), list(DESIGNS)[-1]
    assert [rank_of_the_real_panel(design, rng)[0] for _ in range(5)] == [1] * 5


def test_the_real_panel_is_a_view_of_the_data_and_may_be_anywhere():
    rng, positions = np.random.default_rng(0), []
    for _ in range(100):
        values = rng.standard_normal((12, 2))
        lineup = gc.lineup(values)
        misfits = np.linalg.lstsq(np.c_[np.ones(12), values], lineup.panels[:, :, 0].T)[1]
        assert np.flatnonzero(misfits < 1e-9).tolist() == [lineup.position]
        positions.append(lineup.position)
    assert chisquare(np.bincount(positions, minlength=PANELS)).pvalue > 0.001


def test_nothing_gives_the_answer_away_until_a_pick():
    lineup = gc.lineup(gc.load_example("penguins"))
    moved = gc.Lineup(**vars(lineup) | {"position": (lineup.position + 1) % PANELS})
    assert (repr(moved), moved._repr_html_()) == (repr(lineup), lineup._repr_html_())
    assert moved.plot().to_json() == lineup.plot().to_json()
    real, other = lineup.position + 1, moved.position + 1
    assert lineup.reveal(real).startswith(f"Yes, panel {real} ")
    assert lineup.reveal(other).startswith(f"No, the real sample is panel {real}.")
    assert gc.lineup(gc.load_example("penguins")).position == lineup.position


def test_bad_input_names_its_cure():
    with pytest.raises(gc.InputError, match="Raise k"):
        gc.lineup(gc.load_example("elnino"), k=1)
    with pytest.raises(gc.InputError, match="at most 20"):
        gc.lineup(gc.load_example("elnino"), k=2).reveal(21)
