"""The Why page: how much, where and why the data are not Gaussian, and what to do."""

from functools import partial

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.discovery.causes.result import least_gaussian_scores
from gofcore.io.writing import data_csv
from gofcore.report.script import remedy_code
from gofcore.wording.phrases import sentences
from gofcore.workspace.changes import with_step
from gofcore.workspace.steps import Step
from pages.shared import state
from pages.shared.controls import button, changing
from pages.shared.frame import close_page, open_page
from pages.shared.progress import refine
from pages.shared.results import ask_about_order, say_if_drawn, show_context, show_finding
from pages.shared.text import caption, chart, explained_errors, finding, plain
from pages.shared.widgets import choose_one, download

_MEASURE = (
    "Non-Gaussianity is measured as the mismatch between the data's density and the normal curve "
    "(the Hellinger distance), beyond what chance gives."
)

view = open_page("Why")


def show_last_step() -> None:
    stages = state.loaded().stages
    caption(f"Last step: {' '.join(stages[-1].notes)}" if stages else "")


def show_remedy(why: gc.Explanation, number: int) -> None:
    cause = why.causes[number]
    involved = why.causes[: number + 1] if number < why.n_needed else [cause]
    if number != why.n_needed - 1:  # the finding has said this of the one advised
        st.markdown(plain(cause.sentence))
    for paragraph in filter(None, [*(each.detail for each in involved), cause.advice]):
        st.markdown(plain(paragraph))
    if cause.kind == "scale":
        caption(
            f"“After” shows each {view.data.noun} rescaled to a common variance. That is only an "
            "illustration: it makes any sample look more Gaussian, so do not test it."
        )
        download("Download the rescaled data", partial(data_csv, cause.remedied), "rescaled.csv")
    else:
        step = Step.remedy(cause.action, cause.steps, cause.adjust)
        button("Apply this remedy", changing(step.title, with_step, step), "remedy", type="primary")
    state.show_messages("remedy")
    with st.expander("In Python"):
        st.code(remedy_code(why, number, view.settings), wrap_lines=True)


def show_causes(why: gc.Explanation) -> None:
    st.markdown("#### What to do")
    left, right = st.columns([2, 3], gap="large")
    with left:
        names = {cause.action: number for number, cause in enumerate(why.causes)}
        advised = why.causes[why.n_needed - 1].action
        choices = [f"Advised: {advised}", *(name for name in names if name != advised)]
        chosen = choose_one("Remedy", "remedy", {x: x[0].upper() + x[1:] for x in choices})
        number = names.get(chosen, why.n_needed - 1)
        show_remedy(why, number)
        chart(plots.causes_figure(why), "causes")
        if max(each.removed for each in why.causes) > why.causes[why.n_needed - 1].removed:
            caption("A concrete, simple remedy is advised even if another explains somewhat more.")
    with right:
        chart(plots.remedy_figure(why, number), "remedy")
        caption(
            "Bottom row: the least Gaussian weighted sum of the values, against the normal curve."
        )
        say_if_drawn(view)


with explained_errors():
    why, final = view.best_so_far("Trying remedies", gc.explain)
    if not isinstance(why, gc.Explanation):
        show_finding(why.headline(view.level), why, final)
        refine()
    finding(why.headline if final else f"So far: {why.headline}")
    st.markdown(plain(why.outcome))
    st.markdown(plain(f"{why.remarks} {why.how_much if why.evidence else ''}"))
    show_context(why)
    with st.container():
        if final:
            ask_about_order(view, why)
    show_last_step()
    with st.container():
        if why.causes:
            show_causes(why)
        elif why.evidence:
            chart(plots.histogram_figure(least_gaussian_scores(why)), "least_gaussian")
            caption("The least Gaussian weighted sum of the values, against the normal curve.")
        caption(sentences(_MEASURE if why.causes else "", why.scope, why.ruled_out))
    st.markdown("#### Where")
    st.markdown(plain(why.where))
    chart(plots.band_figure(why), "band")
    caption(f"{1 - view.level:.0%} of Gaussian samples stay inside the grey bands everywhere.")
    with st.expander("For your methods section"):
        st.code(why.methods_sentence, language=None, wrap_lines=True)
close_page(view)
