"""The keywords that all tests on scores share: their types, defaults and help, said once."""

import inspect
import textwrap
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypedDict, TypeVar

from gofcore.base.cache import one_analysis
from gofcore.base.results import PvalueResult
from gofcore.data.calendar import is_in_time_order
from gofcore.data.convert import as_sample
from gofcore.data.frames import as_pandas, is_frame
from gofcore.data.sample import Sample
from gofcore.montecarlo.engine import DEFAULT_N_NULL, Progress, Seed, resolve_seed
from gofcore.montecarlo.nulls import allowed_for, dependence_menu
from gofcore.scores.diagnostics import counters
from gofcore.scores.formulas import check_names, columns_named

Keywords = ParamSpec("Keywords")
Outcome = TypeVar("Outcome")


class Options(TypedDict, total=False):
    basis: str
    k: int | None
    smooth: int | None
    dependence: str
    adjust: Any
    gaps: str
    n_null: int | None
    rng: Seed
    progress: Progress | None
    executor: Executor | None


# For each keyword: its default, its type in words, and its meaning.
SHARED: dict[str, tuple[object, str, str]] = {
    "basis": (
        "fpca",
        '{"fpca", "fourier", "bspline", "haar", "legendre"}',
        "The functions that turn a curve into scores; by default its principal components. "
        "Choosing another means that the rows of an array or DataFrame are curves.",
    ),
    "k": (
        None,
        "int",
        "The dimension searched. By default min(21, n // 4), less any directions with under "
        "0.001% of the variance, which may hold only rounding error.",
    ),
    "smooth": (
        None,
        "int",
        "First fit each curve by this many cubic B-splines. The rows of an array are then curves.",
    ),
    "dependence": (
        "auto",
        "{" + ", ".join(f'"{name}"' for name in dependence_menu()) + "}",
        "Whether the null lets each row depend on those before it. By default it does where the "
        "rows show such dependence.",
    ),
    "adjust": (
        None,
        "str, list of str, DataFrame or array",
        'Test the residuals of a linear model: "groups", "trend", the name of a covariate, a '
        'formula such as "a*b + c", or a list of those; or values with a row for each '
        "observation, in which text and categories are factors. A Series or DataFrame is matched "
        "to the data by its index.",
    ),
    "gaps": (
        "draw",
        '{"draw", "linear"}',
        "Draw missing values from what the other observations predict, or interpolate them, "
        "which can make smooth Gaussian curves look non-Gaussian.",
    ),
    "n_null": (DEFAULT_N_NULL, "int", "The number of samples simulated under the null."),
    "rng": (
        0,
        "int or numpy.random.Generator",
        "The seed of the simulation and of drawn gaps. None takes a fresh one.",
    ),
    "progress": (
        None,
        "callable",
        "Called as ``progress(done, total)``. An exception raised in it cancels the run.",
    ),
    "executor": (
        None,
        "concurrent.futures.Executor",
        "Where the simulation runs; by default on a thread a core. Results do not depend on it.",
    ),
}
_EARLY_HELP = """ By default up to 999, and fewer
    where the answer is plain sooner."""
_DATA_HELP = """data : Curves, Table, array, DataFrame or skfda.FData
    One observation a row. Missing values are NaN."""


def parameters_help(names: list[str]) -> str:
    """numpydoc entries for some of the shared keywords."""
    entries = (
        f"{name} : {SHARED[name][1]}, optional\n"
        + textwrap.fill(SHARED[name][2], 88, initial_indent="    ", subsequent_indent="    ")
        for name in names
    )
    return "\n".join(entries)


def _as_sample(data: Any, options: dict[str, Any]) -> Sample:
    """The data as a sample. Asking for a basis or for smoothing makes curves of an array."""
    curves = options.get("basis", "fpca") != "fpca" or options.get("smooth") is not None
    check_names(data, options.get("formula"))
    naming = (columns_named(data, options.get(name)) for name in ("adjust", "by", "formula"))
    beside = set().union(*naming)
    sample = as_sample(data, beside, curves)
    if not (sample.is_table and is_frame(as_pandas(data))):
        return sample
    from gofcore.io.reading.frame_checks import doubts_about_columns  # it imports pandas

    return sample.with_remarks(warnings=doubts_about_columns(sample, counters(sample)))


def _beside_independence(
    result: Outcome, again: Callable[..., Any], given: dict[str, Any], data: Sample
) -> Outcome:
    """With the p-value for independent rows, if the result's own comes from another null."""
    if not isinstance(result, PvalueResult) or not allowed_for(result.settings):
        return result
    if result._assuming_independence is not None:  # noqa: SLF001
        return result
    plain = {"dependence": "none", "rng": result.settings["rng"]}
    plain |= {"n_components": 0} if "n_components" in result.settings else {}  # the first test only
    known = given.get("dependence", "auto") != "auto" or is_in_time_order(data)
    pvalue = float(again(**given | plain).pvalue)
    return replace(result, _assuming_independence=pvalue, _order_is_known=known)


def with_shared_options(
    *without: str, stops_early: bool = False, **defaults: object
) -> Callable[
    [Callable[Concatenate[Sample, Keywords], Outcome]],
    Callable[Concatenate[Any, Keywords], Outcome],
]:
    """Give ``f(data, ..., **options)`` the shared keywords, in its signature and its docstring.

    The function receives a `Sample`, and the keywords that were given. Its
    docstring marks their places with {data} and {options}, and describes those in ``defaults``.
    """

    def decorate(function: Callable[..., Outcome]) -> Callable[..., Outcome]:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        names = [name for name in SHARED if name not in (*without, *signature.parameters)]
        keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
        usual = {name: SHARED[name][0] for name in names} | defaults
        usual |= {"n_null": None} if stops_early else {}
        hints = Options.__annotations__
        shared = [keyword(name, default=usual[name], annotation=hints[name]) for name in names]
        first = own[0].replace(annotation=Any)
        public = signature.replace(parameters=[first, *own[1:], *shared])

        @wraps(function)
        def call(*positional: Any, **keywords: Any) -> Outcome:
            try:
                given = public.bind(*positional, **keywords).arguments
            except TypeError as error:
                raise TypeError(f"{function.__name__}() {error}") from None
            data = _as_sample(given.pop(first.name), given)
            if "rng" in given:  # once, so that every part of a result sees the same drawn gaps
                given["rng"] = resolve_seed(given["rng"])
            with one_analysis():
                result = function(data, **defaults | given)
                return _beside_independence(result, partial(function, data), defaults | given, data)

        described = [name for name in names if name not in defaults]
        help_text = inspect.cleandoc(function.__doc__ or "").replace("{data}", _DATA_HELP)
        options_help = parameters_help(described)
        if stops_early:
            options_help = options_help.replace(
                SHARED["n_null"][2], SHARED["n_null"][2] + _EARLY_HELP
            )
        call.__doc__ = help_text.replace("{options}", options_help)
        call.__signature__ = public  # type: ignore[attr-defined]
        return call

    return decorate
