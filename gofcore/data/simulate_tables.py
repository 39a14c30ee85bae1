"""Simulated tables: the five studies of Touboul (2010)."""

import numpy as np
from scipy.special import log_ndtr

from gofcore.base.errors import check_choice, check_count, generator_from
from gofcore.data.containers import Table
from gofcore.data.limits import check_size

STUDIES = {
    "4.1": "Gumbel along x0 + x1, 3 columns",
    "4.2": "Gumbel along x0 with two outliers, 20 columns",
    "4.3": "Gumbel along x0, 2 columns",
    "4.4": "Gumbel along x1 − x0, 2 columns",
    "4.5": "Gumbel and exponential, Gaussian copula",
}
TRUE_DIRECTIONS = {
    "4.1": np.array([1.0, 1, 0]),
    "4.2": np.eye(20)[0],
    "4.3": np.array([1.0, 0]),
    "4.4": np.array([-1.0, 1]),
}


def simulate_table(
    study: str = "4.1", n: int = 500, *, rng: int | np.random.Generator | None = None
) -> Table:
    """Simulate a table of Touboul (2010), its parameters read as location and scale.

    Parameters
    ----------
    study : {"4.1", "4.2", "4.3", "4.4", "4.5"}, optional
        The paper's simulation. The first four have one Gumbel direction; the last, a Gaussian
        copula.
    n : int, optional
        The number of rows.
    rng : int or numpy.random.Generator, optional
        The seed; by default a fresh one.

    Returns
    -------
    Table
        With 3, 20, 2, 2 or 2 columns.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.simulate_table("4.1", 100, rng=0)
    100 rows of 3 columns
    """
    check_choice("study", study, STUDIES)
    check_size(check_count("n", n, 3), 20)
    generator = generator_from(rng)
    if study == "4.1":
        sums = [generator.normal(-5, 2, n), generator.normal(1, 1, n), generator.gumbel(-3, 4, n)]
        values = np.linalg.solve(1 - np.eye(3), sums).T
    elif study == "4.5":
        first, second = generator.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], n).T
        values = np.column_stack([-1 - np.log(-log_ndtr(first)), -log_ndtr(-second) / 2])
    else:
        others = generator.standard_normal((n, 19 if study == "4.2" else 1))
        values = np.column_stack([generator.gumbel(-5, 1, n), others])
        if study == "4.2":
            values[generator.choice(n, 2, replace=False)] = 2 * TRUE_DIRECTIONS[study]
        if study == "4.4":
            values = values @ np.array([[-0.5, 0.5], [0.5, 0.5]])
    columns = [f"x{j}" for j in range(values.shape[1])]
    return Table(values, columns, name=f"Simulation {study}: {STUDIES[study]}")
