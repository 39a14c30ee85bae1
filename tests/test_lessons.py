import numpy as np
import pytest

from gofcore.analysis import lessons


@pytest.mark.parametrize("source", lessons.SOURCES)
def test_the_indices_peak_where_the_source_is(source):
    indices = lessons.turn(lessons.cloud(source, 5000))[2]
    assert lessons.ANGLES[np.abs(indices["Excess kurtosis"]).argmax()] == pytest.approx(60, abs=6)
    assert lessons.ANGLES[indices["Hellinger × 10"].argmax()] == pytest.approx(60, abs=8)


@pytest.mark.parametrize(("place", "finders"), [(1, [True] * 3), (10, [False, False, True])])
@pytest.mark.slow
def test_the_planting_lesson_says_what_its_text_claims(place, finders):
    tries = [lessons.recover_planted("clusters", 1.0, place, 900, seed)[2] for seed in range(5)]
    rates = np.mean([[attempt.pvalue <= 0.05 for attempt in each] for each in tries], axis=0)
    assert list(rates > 0.5) == finders


def test_wilsons_interval():
    pvalues = np.array([[0.01] * 10 + [0.5] * 30])
    assert lessons.rejection_band(pvalues, 0.05)[:, 0] == pytest.approx(
        [0.25, 0.1419, 0.4019], abs=1e-4
    )
