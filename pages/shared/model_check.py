"""The Test page's check of the user's model: the decision, the errors and their spread."""

from functools import partial
from itertools import cycle

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.report.models import ABOUT_EFFECTS, effects_table, spread_table, strata_table
from gofcore.report.tables import effects_csv
from gofcore.scores.subjects import repeated_columns, sounds_like_a_subject
from gofcore.wording.cautions import Caution, needs_attention
from gofcore.wording.remarks import Remark
from pages.shared.controls import button, setting
from pages.shared.frame import View
from pages.shared.text import caption, cautions, chart, finding, plain, table
from pages.shared.widgets import choose_one, download, offer


def offer_subject(view: View) -> None:
    """If there is a model and a column that could be one, or if a column's name suggests it."""
    names = [name for name, _ in repeated_columns(view.data)]
    in_use = view.settings.subject or (names and view.settings.adjust)
    if in_use or any(map(sounds_like_a_subject, names)):
        offer("subject", view.settings, names, width=300)
    else:
        st.empty()


def suggest_subject(verdict: gc.Verdict) -> None:
    for each in verdict.warnings:
        if isinstance(each, Remark) and each.kind is Caution.LOOKS_LIKE_A_SUBJECT:
            name = each.fields["name"]
            button(
                f"Take {plain(name)} as the subject", setting("choose the subject", subject=name)
            )


def _show_effects(check: gc.ModelCheck) -> str:
    """The term that is drawn."""
    table(effects_table(check))
    caption(ABOUT_EFFECTS)
    term = next(iter(check.effects))
    if len(check.effects) > 1:
        term = choose_one("Draw the term", "term", [*check.effects], width=300)
    chart(plots.effect_figure(check, term), "effect")
    caption("The means. The grey squares under them mark where each test finds an effect.")
    return term


def _show_errors(check: gc.ModelCheck) -> None:
    st.markdown("#### Are the errors Gaussian?")
    st.markdown(plain(check.errors_summary))
    if check.strata:
        table(strata_table(check))
        for column, (name, verdict) in zip(cycle(st.columns(3)), check.strata.items()):
            with column:
                scores = verdict.strongest.scores
                chart(plots.qq_figure(scores, [""] * len(scores)), f"errors_{name}")
                passes = verdict.pvalue > check.settings["level"]
                usual = " Gaussian samples look like this too." if passes else ""
                caption(f"The least Gaussian view {name}.{usual}")


def _show_spread(check: gc.ModelCheck, term: str) -> None:
    st.markdown("#### Is the spread equal?")
    st.markdown(plain(check.spread_summary))
    left, right = st.columns(2, gap="large")
    with left:
        table(spread_table(check))
        caption("Brown and Forsythe's test, which does not assume Gaussian errors.")
    with right:
        if check.spread[term] is not None:
            chart(plots.spread_figure(check, term), "spread")


def show_model_check(view: View, shown: tuple[str, ...] = ()) -> None:
    """With a subject, it leads the page. ``shown`` are the warnings that the page has already."""
    check, leads = view.run("Checking the model", gc.check_model), bool(view.settings.subject)
    if leads:
        finding(check.headline)
    else:
        st.markdown(f"#### Does it matter? {plain(check.headline)}")
    if check.remarks:
        st.markdown(plain(check.remarks))
    caption(" ".join([f"The model: {view.settings.formula}.", *(check.notes if leads else ())]))
    cautions(each for each in check.warnings if needs_attention(each) and each not in shown)
    term = _show_effects(check) if check.effects else None
    if leads:
        _show_errors(check)
    if term is not None:
        _show_spread(check, term)
    with st.expander("For your methods section", expanded=leads):
        st.code(check.methods_sentence, None, wrap_lines=True)
        if check.effects:
            download("Download the tests", partial(effects_csv, check), "model_check.csv")
