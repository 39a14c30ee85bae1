"""The changes that a user can make. Each gives a new analysis, or raises `InputError`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gofcore.analysis.settings import SETTINGS
from gofcore.base.errors import InputError
from gofcore.data.alignment import numbered
from gofcore.data.sample import Sample
from gofcore.io.origin import Origin
from gofcore.io.reading.options import ReadLog
from gofcore.scores.design import columns_by_name, design_of, named_column
from gofcore.scores.formulas import split_subject
from gofcore.workspace.analysis import Analysis, NewFile
from gofcore.workspace.loading import Loaded, load
from gofcore.workspace.steps import Step

LAB = "lab_"  # the start of the names of the Lab's choices, which do not depend on the data
COMPARED_BASES = "compared_bases"
COMPONENTS_OUT = "components_out"  # the step on the Decomposition page
OPENED = "opened_direction"  # from another page, in the tour
# The choices that point at rows, or at what was found in them.
ABOUT_ROWS = ("selection", "test_without", "moment_selection", "outlier", "remedy")


def _with_given(now: Loaded, values: Mapping[str, Any]) -> Loaded:
    return replace(now, analysis=replace(now.analysis, given={**now.analysis.given, **values}))


def with_choices(now: Loaded, choices: Mapping[str, Any]) -> Loaded:
    return replace(now, analysis=replace(now.analysis, choices={**now.analysis.choices, **choices}))


def with_new_data(now: Loaded, file: NewFile | None) -> Loaded:
    return replace(now, analysis=replace(now.analysis, new_data=file))


def with_lesson(now: Loaded, lesson: Analysis) -> Loaded:
    """With the Lab as it is in another analysis."""
    names = {name for name in (*now.analysis.choices, *lesson.choices) if name.startswith(LAB)}
    now = with_choices(now, {name: lesson.choices.get(name) for name in names})
    if now.analysis.settings.level == lesson.settings.level:
        return now
    return _with_given(now, {"level": lesson.given.get("level")})


def on_other_data(before: Analysis | None, origin: Origin, steps: Iterable[Step] = ()) -> Analysis:
    """A new analysis, with those settings of the one before that suit any data."""
    if before is None:
        return Analysis(origin, tuple(steps))
    given = {name: x for name, x in before.given.items() if not SETTINGS[name].per_sample}
    choices = {name: x for name, x in before.choices.items() if name.startswith(LAB)}
    return Analysis(origin, tuple(steps), given, choices)


def _share_a_column(first: Sample, second: Sample) -> bool:
    columns = {column.tobytes() for column in first.matrix.T}
    return any(column.tobytes() in columns for column in second.matrix.T)


def _same_rows(step: Step, place: int, before: Loaded, now: Loaded) -> bool:
    """Whether a step that picks rows would pick the same ones now. Mere numbers do not tell."""
    named = all(each.raw.labels != numbered(len(each.raw)) for each in (before, now))
    had, has = before.stages[place].labels, now.data.labels
    if any(part.arguments.get("rows") or "levels" in part.arguments for part in step.parts):
        same_order = len(had) == len(has) and _share_a_column(before.raw, now.raw)
        return same_order or (named and had == has)
    if any(part.arguments.get("labels") for part in step.parts) and not named:
        return before.raw.labels == now.raw.labels and _share_a_column(before.raw, now.raw)
    return True


def _replayed(start: Loaded, before: Loaded, steps: Iterable[Step | None]) -> Loaded:
    """``start`` after those of the steps that still apply. They stand for those of ``before``."""
    now, left_out, lost_terms = start, [], set[str]()
    for place, (was, step) in enumerate(zip(before.analysis.steps, steps, strict=True)):
        lost_terms.update(was.terms)
        if step is None:
            continue
        try:
            if not _same_rows(step, place, before, now):
                raise InputError("It would now pick other rows.")
            now = now.then(step)
            lost_terms.difference_update(step.terms)
        except InputError as error:
            left_out.append(f"The step “{was.title}” no longer applies. {error}")
    adjust = tuple(term for term in now.analysis.settings.adjust if term not in lost_terms)
    now = _with_given(now, {"adjust": adjust})
    return _fitted(replace(now, left_out=(*before.left_out, *left_out)), before)


def _unfit_terms(now: Loaded) -> list[str]:
    unfit = []
    for term in now.analysis.settings.adjust:
        try:
            design_of(now.data, term)
        except InputError:
            unfit.append(term)
    return unfit


def _weights_carry_over(first: Sample, second: Sample) -> bool:
    """Whether weights mean the same in both: one has some of the other's rows, unchanged."""
    fewer, more = sorted((first.matrix, second.matrix), key=len)
    return first is second or set(map(bytes, more)).issuperset(map(bytes, fewer))


def _fitted(now: Loaded, before: Loaded) -> Loaded:
    """Without the settings and choices that the changed data no longer allow."""
    if now.data.labels != before.data.labels:
        now = with_choices(now, dict.fromkeys(ABOUT_ROWS))
    has_weights = now.analysis.settings.directions or OPENED in now.analysis.choices
    if has_weights and not _weights_carry_over(now.data, before.data):
        if now.analysis.settings.directions:
            put_back = "The directions taken out by hand were put back: the values have changed."
            now = replace(now, left_out=(*now.left_out, put_back))
        now = with_directions(now, ())
    if unfit := _unfit_terms(now):
        said = (f"“Allow for {term}” no longer applies: the data lack it." for term in unfit)
        now = replace(now, left_out=(*now.left_out, *said))
        now = _allowing_for(now, [x for x in now.analysis.settings.adjust if x not in unfit])
    if (subject := now.analysis.settings.subject) and subject not in columns_by_name(now.data):
        gone = f"“Subject: {subject}” no longer applies: the data lack it."
        now = _with_given(replace(now, left_out=(*now.left_out, gone)), {"subject": None})
    given, points = now.analysis.given, len(now.data.axis.points) if now.data.is_curves else 0
    limits = {"k": now.k_range[1], "smooth": points}
    over = [name for name, most in limits.items() if given.get(name, 0) > most]
    said = (f"“{SETTINGS[name].label}: {given[name]}” no longer fits the data." for name in over)
    now = replace(now, left_out=(*now.left_out, *said))
    return _with_given(now, dict.fromkeys(over))


def _allowing_for(now: Loaded, terms: Iterable[str]) -> Loaded:
    """A remedy that brought a term which has gone is withdrawn, or named for what is left of it."""
    adjust = tuple(terms)
    gone = set(now.analysis.settings.adjust).difference(adjust)
    changed = _with_given(now, {"adjust": adjust})
    steps = [step.without(gone) for step in now.analysis.steps]
    return changed if steps == [*now.analysis.steps] else _replayed(changed.unprepared, now, steps)


def with_settings(now: Loaded, values: Mapping[str, Any]) -> Loaded:
    """None unsets a setting."""
    if "adjust" in values:
        parts = [split_subject(term, columns_by_name(now.data)) for term in values["adjust"]]
        values = {**values, "adjust": tuple(dict.fromkeys(fixed for fixed, _ in parts if fixed))}
        for subject in filter(None, (subject for _, subject in parts)):
            named_column(now.data, subject)
            values["subject"] = subject
        for term in set(values["adjust"]).difference(now.analysis.settings.adjust):
            design_of(now.data, term)
        now = _allowing_for(now, values["adjust"])
    taken = len(now.analysis.settings.directions)
    if values.get("k") and values["k"] < taken:
        raise InputError(
            f"k must be at least {taken}, the number of directions taken out by hand. Put some "
            "back first, on Explore."
        )
    range_of_sweep = {"k_max": None} if "k" in values else {}
    return _with_given(now, {**range_of_sweep, **values})


def rounded(weights: Iterable[float]) -> tuple[float, ...]:
    """Short enough for an address and a script, and far finer than any search."""
    return tuple(float(f"{weight:.8g}") for weight in weights)


def with_directions(now: Loaded, directions: Sequence[Iterable[float]]) -> Loaded:
    """With just these taken out by hand."""
    now = with_choices(now, dict.fromkeys([OPENED, COMPONENTS_OUT]))
    asked = now.analysis.settings.n_components
    too_few = {"n_components": None} if asked is not None and asked < len(directions) else {}
    return _with_given(now, {"directions": tuple(map(rounded, directions)), **too_few})


def at_point_of_sweep(now: Loaded, k: int, basis: str, largest_k: int) -> Loaded:
    """With the k and the basis of a point. The sweep keeps its range and its lines."""
    before, compared = now.analysis.settings.basis, now.analysis.choices.get(COMPARED_BASES)
    if now.data.is_curves and basis != before and isinstance(compared, list):
        now = with_choices(now, {COMPARED_BASES: [before if x == basis else x for x in compared]})
        now = with_settings(now, {"basis": basis})
    return with_settings(now, {"k": k, "k_max": max(k, largest_k)})


def with_step(now: Loaded, step: Step) -> Loaded:
    adjust = now.analysis.settings.adjust
    step = replace(step, terms=tuple(term for term in step.terms if term not in adjust))
    after = _with_given(now.then(step), {"adjust": adjust + step.terms})
    return _fitted(with_choices(after, dict.fromkeys(ABOUT_ROWS)), now)


def without_step(now: Loaded, place: int) -> Loaded:
    steps = (None if number == place else x for number, x in enumerate(now.analysis.steps))
    return _replayed(now.unprepared, now, steps)


def with_reading(now: Loaded, options: dict[str, Any], log: ReadLog) -> Loaded:
    """The same file under other reading options."""
    origin = replace(now.analysis.origin, options=options)
    start = load(replace(now.analysis, origin=origin, steps=()), now, log)
    return _replayed(start, now, now.analysis.steps)
