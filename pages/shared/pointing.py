"""Shows a file as a grid or a tree, in which the user points at the data."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from gofcore.io.origin import Origin
from gofcore.io.reading.marking import MARKS, grid_of, is_cut_short, with_mark, with_objects
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.ranges import Block
from gofcore.plots import data_figure
from gofcore.workspace.workspace import Workspace
from pages.shared import state
from pages.shared.controls import button, clicked
from pages.shared.text import caption, chart

_PLACE, _COLUMN_PIXELS, _MOST_SHADED = "pointing", 76, 6000
_SHADES = ("#0072B233", "#E69F0044")  # the values; and their header, labels or grid


def _reading(workspace: Workspace) -> tuple[dict[str, Any], ReadLog]:
    assert workspace.reading is not None
    return workspace.reading[0].options, workspace.reading[1]


def _mark(mark: str, workspace: Workspace, held: Any) -> None:
    workspace.read_again(with_mark(*_reading(workspace), mark, held["selection"]["cells"]))


def _pick(stack: bool, workspace: Workspace, held: Any) -> None:
    options, log = _reading(workspace)
    paths = [path for row, path in enumerate(log.objects) if row in held["selection"]["rows"]]
    workspace.read_again(with_objects(options, log, paths, stack))


def _key(name: str, origin: Origin) -> str:
    """It keeps its place and its selection for as long as it shows the same cells."""
    shown = [origin.options.get(each) for each in ("sheet", "delimiter", "encoding")]
    return f"{name}-{id(origin.content)}-{hash(repr(shown))}"


def _shaded(grid: pd.DataFrame, cells: str | None) -> Any:
    if not cells or grid.size > _MOST_SHADED:  # styles are slow to send
        return grid
    block, styles = Block.of(cells), np.full(grid.shape, "", object)
    for number, (lines, columns) in [*enumerate(zip(block.rows, block.columns, strict=True))][::-1]:
        inside = [line in lines for line in grid.index]
        styles[inside, columns.start : columns.stop] = f"background-color: {_SHADES[number > 0]}"
    return grid.style.apply(lambda _: styles, axis=None)


def _show_preview(origin: Origin) -> None:
    """The page's own picture may be out of sight."""
    if origin.options and not state.workspace().refusal:
        data = state.loaded().raw
        figure = data_figure(data.variables[0][0])
        chart(figure.update_layout(height=300, showlegend=False), "marked")
        caption(repr(data))


def _show_grid(origin: Origin, log: ReadLog) -> None:
    caption(
        "Drag over the block of values, or click one corner and Shift-click the other, and say "
        "what it is. Then do the same with a row or a column that heads, names or times them."
    )
    key, grid = _key("grid", origin), grid_of(log)
    sheet, preview = st.columns([5, 2])
    with preview:
        _show_preview(origin)
    sheet.dataframe(
        _shaded(grid, origin.options.get("cells")),
        height=min(360, 27 * len(grid) + 45),
        row_height=27,
        column_config={x: st.column_config.TextColumn(width=_COLUMN_PIXELS) for x in grid},
        key=key,
        on_select="rerun",
        selection_mode="multi-cell",
    )
    with st.container(horizontal=True):
        for mark, title in MARKS.items():
            st.button(title, **clicked(f"mark-{mark}", partial(_mark, mark), _PLACE, key))
    shown = f"Only the first {len(grid):,} rows and {grid.shape[1]} columns are shown."
    caption(f"{shown} A block that reaches the edge goes on to the end." * any(is_cut_short(log)))


def _show_tree(origin: Origin, log: ReadLog) -> None:
    key = _key("tree", origin)
    names = ["\u2003\u2003" * path.count("/") + path.rpartition("/")[2] for path in log.objects]
    st.dataframe(
        pd.DataFrame({"Object": names, "Holds": log.objects.values()}),
        height=min(260, 27 * len(names) + 40),
        row_height=27,
        hide_index=True,
        key=key,
        on_select="rerun",
        selection_mode="multi-row",
    )
    with st.container(horizontal=True):
        for stack, title in enumerate(["Read this one", "Stack these, a curve each"]):
            st.button(title, **clicked(title, partial(_pick, bool(stack)), _PLACE, key))
    caption("Tick one matrix or table to read it. Tick a list, or several objects, to stack them.")


def show_pointing() -> None:
    if attempt := state.workspace().reading:
        origin, log = attempt
        if len(log.objects) > 1:
            _show_tree(origin, log)
        if log.first_rows and not origin.options.get("stack"):
            _show_grid(origin, log)
        if origin.options:
            button("Forget my choices", lambda workspace: workspace.read_again({}), _PLACE)
    state.show_messages(_PLACE)
