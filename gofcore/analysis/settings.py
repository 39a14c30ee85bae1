"""An analysis's settings, declared once.

The pages' widgets, the address, the commands' flags, the report and its script all come from here.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from gofcore.base.errors import check_choice, check_count, check_flag, check_level, check_number
from gofcore.base.results import to_plain
from gofcore.data.bases import BASES
from gofcore.divergence.procedure import REFERENCES
from gofcore.divergence.reference import DF_LADDER
from gofcore.divergence.search import DEFAULT_GAMMA, DIVERGENCES
from gofcore.divergence.variants import CRITERIA
from gofcore.montecarlo import DEFAULT_N_NULL
from gofcore.montecarlo.nulls import dependence_menu
from gofcore.pursuit.decomposition import METHODS
from gofcore.scores.completion import GAPS
from gofcore.scores.options import ScoreOptions

_PURSUIT = ("divergence_pursuit",)


@dataclass(frozen=True)
class Setting:
    """How one setting is offered."""

    label: str
    kind: type  # str, int, float, bool; tuple for several names, or list for rows of weights
    place: str  # "main" or "expert" in the sidebar, or the page that it belongs to
    help: str = ""
    menu: Mapping[Any, str] = field(default_factory=dict)  # what the pages offer
    unset: str = ""  # what None means, in words
    least: float = 1
    keywords: tuple[str, ...] = ()  # what functions call it, if not by its own name
    only: tuple[str, ...] = ()  # the functions that it is for, if not all that take it
    needs: tuple[str, object] | None = None  # the value of another that it depends on
    per_sample: bool = False  # whether new data reset it

    def checked(self, name: str, value: Any) -> Any:
        """A stored value in the setting's own type, if it is one that the setting can take."""
        if self.kind is tuple:
            return tuple(map(str, value if isinstance(value, list) else [value]))
        if self.kind is list:
            rows = (tuple(check_number(name, weight) for weight in row) for row in value)
            return tuple(rows)
        if self.kind is str:
            return check_choice(name, value, self.menu) if self.menu else str(value)
        if self.kind is int:
            return check_count(name, value, 0 if name == "n_components" else int(self.least))
        if self.kind is bool:
            return check_flag(name, value)
        return check_level(value) if name == "level" else check_number(name, value, self.least)


def _offered(default: Any, label: str, kind: type, place: str, about: str = "", **how: Any) -> Any:
    return field(default=default, metadata={"how": Setting(label, kind, place, about, **how)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    basis: str = _offered(
        "fpca",
        "Basis",
        str,
        "main",
        "The functions in which each curve is expanded. A table uses its own columns.",
        menu=BASES,
    )
    k: int | None = _offered(
        None,
        "Dimension k",
        int,
        "main",
        "How many principal components, or other basis functions, are analysed. More can see finer "
        "departures, but each one costs some power. By default 21, or a quarter of the sample size "
        "if that is less, without directions that may hold only rounding error.",
        keywords=("k", "k_max"),
        per_sample=True,
    )
    # Declared after k, so that it overrides k as the sweep's keyword k_max.
    k_max: int | None = _offered(None, "Largest k of the sweep", int, "sweep", per_sample=True)
    adjust: tuple[str, ...] = _offered(
        (),
        "Allow for",
        tuple,
        "main",
        "Test what is left after groups, subjects, covariates or a trend, as for the residuals "
        "of an ANOVA or a regression. Write an interaction as a*b.",
        unset="Nothing",
        per_sample=True,
    )
    subject: str | None = _offered(
        None,
        "Subject",
        str,
        "model",
        "The column that says who or what was measured more than once, as in (1|subject). Effects "
        "are then judged by how the subjects differ, and not by the number of trials.",
        unset="None: all are independent",
        per_sample=True,
    )
    level: float = _offered(
        0.05, "Level", float, "expert", menu={0.01: "1%", 0.05: "5%", 0.1: "10%"}, least=0
    )
    dependence: str = _offered(
        "auto",
        "Serial dependence",
        str,
        "expert",
        "Whether each observation may depend on those before it.",
        menu=dependence_menu(),
        per_sample=True,
    )
    gaps: str = _offered(
        "draw", "Missing values", str, "expert", "How gaps are filled for a test.", menu=GAPS
    )
    n_null: int | None = _offered(
        None,
        "Simulated samples",
        int,
        "expert",
        "The Monte Carlo samples behind each p-value. More make it more precise.",
        menu={count: str(count) for count in (199, 499, 999, 4999, 9999)},
        unset="Up to 999, as needed",
    )
    smooth: int | None = _offered(
        None,
        "Smooth first (number of B-splines)",
        int,
        "expert",
        "Fit each curve by this many cubic B-splines first.",
        unset="No smoothing",
        least=2,
        per_sample=True,
    )
    n_components: int | None = _offered(
        None,
        "Number of components",
        int,
        "decomposition",
        unset="Until the rest shows no evidence",
        only=("decompose", "discover", "explore"),
        per_sample=True,
    )
    directions: tuple[tuple[float, ...], ...] = _offered(
        (),
        "Directions taken out by hand",
        list,
        "tour",
        only=("decompose", "explore"),
        per_sample=True,
    )
    n_clusters: int | None = _offered(
        None,
        "Number of groups",
        int,
        "decomposition",
        menu={count: str(count) for count in range(1, 10)},
        unset="As the evidence decides",
        per_sample=True,
    )
    outlier_cut: float | None = _offered(
        None,
        "Cut for outliers",
        float,
        "explore",
        "Observations with a larger outlyingness are outliers. Gaussian samples seldom pass 1.",
        unset="As the evidence decides",
        least=0,
        per_sample=True,
    )
    method: str = _offered(
        "regression", "Removal in the moment method", str, "decomposition", menu=METHODS
    )
    phi: str = _offered(
        "hellinger", "Divergence", str, "divergence", menu=DIVERGENCES, keywords=("divergence",)
    )
    gamma: float = _offered(
        DEFAULT_GAMMA, "γ", float, "divergence", least=-1000, needs=("phi", "power")
    )
    reference: str = _offered(
        "gaussian",
        "Reference",
        str,
        "divergence",
        menu=REFERENCES,
        keywords=("reference", "copula"),
    )
    df: float | None = _offered(
        None,
        "Degrees of freedom",
        float,
        "divergence",
        menu={df: f"{df:g}" for df in DF_LADDER},
        unset="Fitted",
        least=2,
        needs=("reference", "t"),
    )
    criterion: str = _offered("marginal", "Criterion", str, "divergence", menu=CRITERIA)
    n_directions: int | None = _offered(
        None,
        "Number of directions",
        int,
        "divergence",
        unset="Until the rest fits",
        keywords=("n_components",),
        only=_PURSUIT,
        per_sample=True,
    )
    trim: bool = _offered(False, "Trim far outliers first", bool, "divergence")

    @property
    def score_options(self) -> ScoreOptions:
        return ScoreOptions(**self.keywords(ScoreOptions))

    @property
    def formula(self) -> str:
        """The model for `check_model`. Empty if nothing is allowed for, and there is no subject."""
        fixed = (term for term in self.adjust if term != self.subject)
        return " + ".join([*fixed, f"(1|{self.subject})"] if self.subject else fixed)

    def applies(self, name: str) -> bool:
        if name == "method" and self.directions:  # the tour takes them out by regression
            return False
        needs = SETTINGS[name].needs
        return needs is None or getattr(self, needs[0]) == needs[1]

    @property
    def most_replicates(self) -> int:
        return self.n_null or DEFAULT_N_NULL

    def keywords(self, function: Callable[..., Any]) -> dict[str, Any]:
        """Those that are set and that the function takes, by its names for them."""
        taken, given = inspect.signature(function).parameters, dict[str, Any]()
        if "formula" in taken:
            given["formula"] = self.formula
        for name, how in SETTINGS.items():
            value = getattr(self, name)
            meant = not how.only or getattr(function, "__name__", "") in how.only
            if meant and value not in (None, ()) and self.applies(name):
                names = [each for each in how.keywords or (name,) if each in taken]
                given |= dict.fromkeys(names, to_plain(value))
        return given


SETTINGS: dict[str, Setting] = {item.name: item.metadata["how"] for item in fields(Settings)}


def settings_in(*places: str) -> dict[str, Setting]:
    return {name: how for name, how in SETTINGS.items() if how.place in places}
