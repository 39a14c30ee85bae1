import numpy as np
import pytest

import gofcore as gc
from gofcore.analysis import lessons


@pytest.mark.parametrize("source", lessons.SOURCES)
def test_the_first_lessons_source_is_hidden_from_its_first_axes(source):
    cloud = lessons.cloud(source, 20_000, 4, 1)
    found = gc.gaussianity_test(cloud, n_null=1).strongest
    assert np.degrees(np.arccos(abs(found.direction[:2]))) == pytest.approx([50, 90], abs=6)


@pytest.mark.parametrize(("place", "finders"), [(1, [True] * 3), (10, [False, False, True])])
@pytest.mark.slow
def test_the_planting_lesson_says_what_its_text_claims(place, finders):
    tries = [lessons.recover_planted("clusters", 1.0, place, 900, seed)[1] for seed in range(5)]
    rates = np.mean([[attempt.pvalue <= 0.05 for attempt in each] for each in tries], axis=0)
    assert list(rates > 0.5) == finders
    assert np.median([each[2].correlation for each in tries]) > 0.9


def test_wilsons_interval():
    pvalues = np.array([[0.01] * 10 + [0.5] * 30])
    assert lessons.rejection_band(pvalues, 0.05)[:, 0] == pytest.approx(
        [0.25, 0.1419, 0.4019], abs=1e-4
    )
