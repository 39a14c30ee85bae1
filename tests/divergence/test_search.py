import warnings

import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from benchmarks.studies import default_pvalue
from gofcore.base.arrays import angle_between
from gofcore.base.whitening import whiten_samples
from gofcore.data.simulate_tables import TRUE_DIRECTIONS
from gofcore.divergence import kernels
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DIVERGENCES, GRID, Divergence, ProjectionIndex, bandwidth
from tests.helpers import rejection_rate


def skewed(rng, d=4, n=200):
    return whiten_samples(rng.exponential(size=(d, n)))


@pytest.mark.parametrize("particles", [False, True])
@pytest.mark.parametrize("name", DIVERGENCES)
def test_gradient_matches_finite_differences(name, particles):
    rng = np.random.default_rng(0)
    extra = {"particles": (rng.standard_normal((4, 500)), rng.dirichlet(np.ones(500)))}
    zt, weights = skewed(rng), rng.dirichlet(np.ones(200))
    zt[:, 0] = 30  # beyond the grid
    index = ProjectionIndex(
        zt, Divergence(name), Reference(), weights, **extra if particles else {}
    )
    a, gradient = np.array([0.5, 0.1, -0.3, 0.8]), np.empty(4)
    kernels.evaluate(index.problem, index.zt, a, a @ index.zt, gradient)
    differences = [index.value(a + step) - index.value(a - step) for step in 1e-6 * np.eye(4)]
    assert gradient == pytest.approx(np.array(differences) / 2e-6, rel=1e-4, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("kl", lambda p, q: p * np.log(p / q) - p + q),
        ("hellinger", lambda p, q: 2 * (np.sqrt(p) - np.sqrt(q)) ** 2),
        ("chi2", lambda p, q: (p - q) ** 2 / (2 * q)),
        ("power", lambda p, q: (p**1.25 * q**-0.25 - 1.25 * p + 0.25 * q) / (1.25 * 0.25)),
        ("l1", lambda p, q: np.hypot(p - q, 0.01 * q)),
    ],
)
def test_value_matches_a_plain_kernel_estimate(name, closed_form):
    zt = skewed(np.random.default_rng(1), d=1)
    width = np.sqrt(bandwidth(200) ** 2 + kernels.STEP**2 / 4)  # binning adds this variance
    p = stats.norm.pdf(GRID[:, None], zt[0], width).mean(axis=1) + 1e-3
    q = stats.norm.pdf(GRID, scale=np.hypot(1, width)) + 1e-3
    value = ProjectionIndex(zt, Divergence(name), Reference()).value(np.ones(1))
    assert value == pytest.approx(closed_form(p, q).sum() * kernels.STEP, rel=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_search_matches_a_scan_of_the_circle(seed):
    zt = whiten_samples(np.random.default_rng(seed).standard_normal((2, 100)))
    index = ProjectionIndex(zt, Divergence(), Reference())
    scan = [index.value(np.array([np.cos(t), np.sin(t)])) for t in np.linspace(0, np.pi, 2000)]
    assert index.maximise()[0] == pytest.approx(max(scan), rel=1e-3)


def found_angle(table, truth, **options):
    result = gc.divergence_pursuit(table, n_components=1, n_null=1, **options)
    return angle_between(table.values @ result.directions[0], table.values @ truth)


@pytest.mark.parametrize(("study", "n"), [("4.1", 500), ("4.2", 1000), ("4.3", 50), ("4.4", 500)])
@pytest.mark.slow
def test_angles_are_small_and_beat_fastica(study, n):
    from sklearn.decomposition import FastICA

    ours, theirs, truth = [], [], TRUE_DIRECTIONS[study]
    for seed in range(40):
        table = gc.simulate_table(study, n, rng=seed)
        ours.append(found_angle(table, truth))
        with warnings.catch_warnings(action="ignore"):  # it seldom converges on Gaussian parts
            sources = FastICA(random_state=seed).fit_transform(table.values)
        theirs.append(min(angle_between(source, table.values @ truth) for source in sources.T))
    measured = {"4.1": (4.4, 0.2), "4.2": (10.7, 0.2), "4.3": (9.9, 1.1), "4.4": (2.3, 0.1)}
    median, error = measured[study]  # from 200 samples, against our 40
    assert np.median(ours) <= median + 3 * error * np.sqrt(1 + 200 / 40)
    assert np.median(ours) <= {"4.1": 6, "4.2": 14, "4.3": 11, "4.4": 5}[study]
    assert np.median(ours) < np.median(theirs)


def test_the_joint_criterion_finds_the_direction():
    tables = (gc.simulate_table("4.1", 500, rng=seed) for seed in range(10))
    assert (
        np.median([found_angle(t, TRUE_DIRECTIONS["4.1"], criterion="joint") for t in tables]) < 8
    )


@pytest.mark.parametrize("criterion", ["marginal", "joint", "analytic", "synthetic"])
def test_each_criterion_recovers_two_mixed_sources(criterion):
    rng = np.random.default_rng(0)
    sources = np.c_[rng.exponential(size=1500), rng.uniform(size=1500), rng.normal(size=1500)]
    mixed = sources @ rng.standard_normal((3, 3))
    result = gc.divergence_pursuit(mixed, criterion=criterion, n_components=2, n_null=19)
    assert angle_between(result.scores[:, 0], sources[:, 0]) < 8
    assert angle_between(result.scores[:, 1], sources[:, 1]) < 8


def test_trimming_survives_a_far_cluster():
    angles, truth = [], TRUE_DIRECTIONS["4.1"]
    for seed in range(10):
        clean = gc.simulate_table("4.1", 500, rng=seed).values
        spoiled = clean.copy()
        spoiled[:10] += 8 * np.array([1, -1, 1])  # far out along x0 + x2
        for trim in (False, True):
            found = gc.divergence_pursuit(spoiled, trim=trim, n_components=1, n_null=1)
            angles.append(angle_between(clean @ found.directions[0], clean @ truth))
    assert np.median(angles[1::2]) < 10 < np.median(angles[::2])


@pytest.mark.parametrize(
    "options",
    [
        *({"divergence": name} for name in ("hellinger", "l1")),
        {"reference": "t"},
    ],
    ids=str,
)
@pytest.mark.slow
def test_size_of_the_stopping_rule(options):
    law = stats.multivariate_t if "reference" in options else stats.multivariate_normal
    frozen = law([1, 2, 3], np.eye(3) + 2, **{"df": 5} if "reference" in options else {})

    def pvalue(rng):
        table = frozen.rvs(100, random_state=rng)
        # Fitted degrees of freedom need a null each, so those get a short fresh one.
        if options == {"reference": "t"}:
            return gc.divergence_pursuit(
                table, n_components=0, n_null=19, rng=rng, **options
            ).pvalue
        return default_pvalue(gc.divergence_pursuit, table, rng, n_components=0, **options)

    rate = rejection_rate(pvalue, 800)
    assert 0.025 <= rate <= 0.075


@pytest.mark.slow
def test_the_pursuit_stops_at_the_true_number_of_directions():
    counts = [gc.divergence_pursuit(gc.simulate_table(rng=seed)).n_components for seed in range(60)]
    assert min(counts) == 1
    assert np.mean(np.array(counts) == 1) >= 0.85


def test_a_stopped_null_gives_the_same_answer_whatever_is_cached():
    table = np.random.default_rng(0).standard_normal((77, 3))
    cold = gc.divergence_pursuit(table).pvalue
    gc.divergence_pursuit(table**3)  # rejects, and so simulates the whole null
    assert gc.divergence_pursuit(table).pvalue == cold


RANDOM = np.random.default_rng(0).standard_normal((60, 12))


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (RANDOM[:, :3] > 0, "discrete"),
        (RANDOM[:, :2].round(), "ties"),
        (RANDOM[:17], "unreliable"),
        (RANDOM[:20, 0], "unreliable"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"reference": "t"}, {"criterion": "synthetic"}], ids=str)
def test_awkward_tables_get_a_result_with_a_warning(table, warning, options):
    result = gc.divergence_pursuit(table, n_null=39, **options)
    assert warning in " ".join(result.warnings)
    assert np.isfinite(result.logpdf(result.sample(20, rng=0))).all()


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (RANDOM[:14], {}, "too large for 14 rows"),
        (RANDOM, {"criterion": "joint"}, "at most 4"),
        (RANDOM, {"divergence": "power", "gamma": 1}, "neither 0 nor 1"),
        (RANDOM, {"reference": "t", "df": 2}, "above 2"),
        (RANDOM, {"df": 5}, "Student t"),
        (np.c_[RANDOM[:, 0], np.arange(60) < 2], {"trim": True}, "Turn trimming off"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(gc.InputError, match=message):
        gc.divergence_pursuit(table, **options)
