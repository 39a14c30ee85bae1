"""The ways in which a sheet could be read, each with the evidence for it.

Names and values both give points. The values can outweigh any name but a plain grid or axis.
"""

import re
from dataclasses import replace

import numpy as np

from gofcore.io.reading import wide
from gofcore.io.reading.evidence import (
    FEWEST_CURVES,
    SURE,
    Candidate,
    Flow,
    flow_along_rows,
    has_unlike_scales,
    lie_apart,
    roughness_down,
)
from gofcore.io.reading.options import LAYOUTS, ReadLog
from gofcore.io.reading.roles import holds_ids, is_named_label
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.stacked import stacked_candidate
from gofcore.io.reading.times import holds_clock, holds_dates, is_named_axis, is_named_time
from gofcore.wording.reading import ReadDoubt

CLEAR_LEAD = 1.0
_FEWEST_UNNAMED_POINTS = 8  # x1, x2, x3 are a table's columns; x1 to x50 may be a grid
_ALONG = {Flow.STRONG: 2.0, Flow.WEAK: 1.05, Flow.UNKNOWN: 0.2, Flow.NONE: -0.45}
_DOWN = {Flow.STRONG: 2.0, Flow.WEAK: 0.75, Flow.UNKNOWN: 0.0, Flow.NONE: -0.9}
_FEW_VARIABLES = 16
_LEAST_CODE = 100_000
_ROUGHER = 2.0  # at most, off the rougher way, if the values run smoothly both ways


class _Names:
    """What a sheet's header and its first column say."""

    def __init__(self, sheet: Sheet, log: ReadLog) -> None:
        self.sheet, self.measured = sheet, wide.measured_columns(sheet, log)
        self.family = family = wide.grid_family(sheet, log)
        self.axis = axis = wide.axis_column(sheet, log)
        self.curves = [j for j in self.measured if j != axis]  # if they are in columns
        self.numbered = family is not None and family.kind == "affixed"
        self.unnamed = self.numbered or not any(sheet.headers[1:])
        self.points = self.curves  # if the curves are in rows
        if family:
            order = np.argsort(family.points, kind="stable")
            self.points = (
                [family.columns[j] for j in order] if family.kind == "number" else family.columns
            )
        self.many = len(self.points) >= _FEWEST_UNNAMED_POINTS
        self.gridded = family is not None and not self.numbered and len(self.points) >= 3
        self.dated = axis is not None and holds_dates(sheet, axis)
        self.unmarked = axis is None or (holds_ids(sheet, axis) and not is_named_time(sheet, axis))

    def counts_off(self) -> bool:
        """Whether the header is only 1, 2, 3, ..., as programs number any columns."""
        points = self.family.points if self.family and self.gridded else [np.nan]
        return points[0] in (0, 1) and set(np.diff(points)) == {1}

    def for_rows(self) -> float:
        if self.family and self.gridded:
            steps = np.abs(np.diff(self.family.points))
            if min(self.family.points) >= _LEAST_CODE and steps.max() > 20 * np.median(steps):
                return 1.0  # sorted codes come in clumps
            return (
                2.0 if self.family.kind == "date" else 3.5
            )  # dates name curves as often as points
        if self.unnamed:
            return (0.9 if self.numbered else 1.5) if self.many else -1.0
        return 0.0

    def for_columns(self) -> float:
        sheet, axis, count = self.sheet, self.axis, len(self.curves)
        if not count or (axis is None and not sheet.numeric[0]):
            return -np.inf
        several = count >= FEWEST_CURVES
        if axis is not None:
            named = count > 2 and (is_named_axis(sheet, axis) or holds_clock(sheet, axis))
            steps = np.diff(sheet.numbers[:, axis])
            if named and self.dated:
                return 3.0 if several and not self.gridded else 0.1
            if named:
                return 1.2 if (steps > 0).any() and (steps < 0).any() else 3.0
            even = not self.dated and np.allclose(steps, steps[0], rtol=0.01)
            if even and not is_named_label(sheet, axis):
                return 0.6 if several else 0.1
        return 0.1 if several else -np.inf


class _Values:
    """What the values say, and with the names the points of each wide reading."""

    def __init__(self, names: _Names) -> None:
        numbers, axis, self.names = names.sheet.numbers, names.axis, names
        order = slice(None) if axis is None else np.argsort(numbers[:, axis], kind="stable")
        body = numbers[:, names.curves][order]
        self.along, self.down = flow_along_rows(numbers[:, names.points]), flow_along_rows(body.T)
        self.rough = roughness_down(body)
        # Curves lie apart too: in columns, by their levels; in rows, along a steep mean.
        in_doubt = self.along < Flow.STRONG and (axis is None or self.down <= Flow.UNKNOWN)
        apart = lie_apart(body)
        self.unlike = has_unlike_scales(body) or (in_doubt and apart)
        self.unrelated = self.unlike and apart  # in both spread and level
        both_ways = min(self.along, self.down) > Flow.UNKNOWN
        self.rougher = min(_ROUGHER, abs(np.log2(self.rough + 1e-9))) * both_ways

    def table(self) -> Candidate:
        names, count = self.names, len(self.names.curves)
        # A few quantities measured over time run down their columns just as curves do.
        timed = names.axis is not None and re.search("time|^t$", names.sheet.key(names.axis))
        quantities = names.dated or (bool(timed) and self.unlike)
        quantities &= (count <= _FEW_VARIABLES or self.unrelated) and not (
            names.family or names.unnamed
        )
        doubt = (
            "the columns may be unlike quantities"
            if quantities
            else "nothing shows a curve for sure"
        )
        too_few = count < FEWEST_CURVES and not names.gridded
        return Candidate(
            "table",
            1 + (not names.unnamed and not names.gridded) + self.unlike,
            "the columns are on unlike scales" if self.unlike else doubt,
            stands=too_few if names.unmarked else quantities,
        )

    def rows(self) -> Candidate:
        names = self.names
        points = names.for_rows() + _ALONG[self.along]
        points -= self.rougher * (self.rough < 1 and names.for_columns() > -np.inf)
        points -= 1.5 * (names.counts_off() and (self.along, self.down) == (Flow.NONE, Flow.STRONG))
        alike = self.along > Flow.UNKNOWN
        said = (
            "neighbouring columns are alike" if alike else "the columns could be a curve's points"
        )
        return Candidate("rows", points, said)

    def columns(self, time_given: bool) -> Candidate:
        names, count = self.names, len(self.names.curves)
        points = names.for_columns() - 2 * (self.unlike and (names.unmarked or names.dated))
        points -= 2 * (self.unrelated and count > _FEW_VARIABLES and not names.unnamed)
        if time_given and (not names.gridded or self.rough < 1.2):
            points = SURE
        if names.dated:
            plausible = self.down == Flow.STRONG or not self.unlike
            stands = plausible and count >= FEWEST_CURVES and not names.gridded
        else:
            smoother = self.along < Flow.STRONG or self.rough < 0.5 or not names.many
            stands = (
                self.down >= (Flow.WEAK if self.rough < 0.5 else Flow.STRONG)
                and smoother
                and (not names.unmarked or (count > 2 and (names.gridded or not self.unlike)))
            )
        smooth = self.down > Flow.UNKNOWN
        said = (
            "the values run smoothly down the columns"
            if smooth
            else "the first column could be a grid"
        )
        return Candidate(
            "columns", points + _DOWN[self.down] - self.rougher * (self.rough >= 1), said, stands
        )


def candidates(sheet: Sheet, log: ReadLog) -> list[Candidate]:
    """The best first. Ties go to the table, which takes the least for granted."""
    options, names = log.options, _Names(sheet, log)
    if options.keys and options.time:
        return [Candidate("long", SURE)]
    stacks = None
    if options.period or not (names.gridded or (names.numbered and names.many)):
        stacks = stacked_candidate(sheet, log)
    if options.period or (stacks and stacks.points == SURE):
        return [stacks or Candidate("series", SURE)]
    if wide.repeated_axes(sheet, names.axis, names.curves) and not names.gridded:
        return [Candidate("columns", SURE)]
    if options.grid:
        down_the_rows = len(options.grid) == len(sheet) != len(names.measured)
        return [Candidate("columns" if down_the_rows else "rows", SURE)]
    values = _Values(names)
    found = [values.table(), values.rows(), values.columns(bool(options.time))]
    no_axis = names.axis is None or is_named_label(sheet, names.axis) or values.unlike
    is_tall = len(sheet) / 5 > len(names.curves) > _FEW_VARIABLES and any(sheet.headers[1:])
    if no_axis and is_tall and found[2].points > found[1].points:  # its rows may be cases
        found[0] = replace(found[0], stands=True)
    if stacks and stacks.stands and names.axis is None:  # stacked curves run down the columns too
        found[2] = replace(found[2], points=min(found[2].points, found[0].points))
    if stacks and stacks.layout == "series":  # it would lose the other columns, so it never wins
        stacks = replace(stacks, points=found[0].points - CLEAR_LEAD / 2)
    found = sorted(found + ([stacks] if stacks else []), key=lambda each: -each.points)
    return found[:1] if options.time and found[0].layout == "columns" else found


def guess_layout(sheet: Sheet, log: ReadLog) -> str:
    """The best candidate's. Without a clear lead, a warning names the runner-up."""
    best, *others = candidates(sheet, log)
    for rival in (each for each in others if each.stands or best.points - each.points < CLEAR_LEAD):
        log.rivals.append(rival.layout)
        log.warnings.append(
            ReadDoubt.OTHER_LAYOUT(
                chosen=LAYOUTS[best.layout].lower(),
                evidence=rival.evidence,
                rival=LAYOUTS[rival.layout].lower(),
                layout=rival.layout,
            )
        )
    return best.layout
