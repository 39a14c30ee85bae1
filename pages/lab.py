"""The Lab page: five lessons for a class with a projector."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis import lessons
from gofcore.analysis.planted import CAUSES
from gofcore.base.wording import some_of
from gofcore.plots import lab
from pages.shared.frame import open_page
from pages.shared.lineup import show_lineup
from pages.shared.progress import compile_in_background, run
from pages.shared.text import caption, chart, explained_errors, finding, plain
from pages.shared.widgets import kept

view = open_page("Lab")


def pick_source(default: str) -> str:
    index = list(lessons.SOURCES).index(default)
    return st.selectbox(
        "Component", lessons.SOURCES, index, format_func=lessons.SOURCES.__getitem__
    )


def pick_place(default: int) -> int:
    meaning = "Function 1 has the most variance; the later ones are ever fainter."
    return st.slider("Hidden in Fourier function", 1, lessons.HIDING_PLACES, default, help=meaning)


def turning() -> None:
    finding("Most directions look Gaussian, even when the cloud is not.")
    st.write(
        "Drag the slider and watch the histogram. The structure shows only in a narrow range of "
        "angles, and each index peaks or dips there. Projection pursuit is this search, done for "
        "you in many dimensions."
    )
    clouds = lessons.SOURCES | {"data": "Your data, between two basis functions"}
    with st.container(horizontal=True):
        source = st.selectbox("Cloud", clouds, format_func=clouds.__getitem__, width=330)
        if source == "data":
            first = st.number_input("First function", 1, value=1)
            second = st.number_input("Second function", 1, value=2)
    if source == "data":
        plane = lessons.score_plane(view.data, first, second, view.settings.score_options)
    else:
        plane = lessons.cloud(source)
    chart(run("Turning", lab.turning_figure, plane), f"turning_{source}")


def planting() -> None:
    headline = st.empty()
    st.write(
        "Principal components look where the variance is, and random projections mostly do too. "
        "Move the component to function 1 and all three can find it; hide it among the faint "
        "functions and only a search does. Then weaken it until even the search fails."
    )
    with st.container(horizontal=True, gap="medium"):
        source, strength = pick_source("clusters"), st.slider("Strength", 0.0, 1.0, 1.0, 0.05)
        place, n = pick_place(10), st.selectbox("Curves", [150, 450, 900], 2)
        seed = st.number_input("Seed", 0, value=0)
    curves, truth, attempts = run(
        "Searching", lessons.recover_planted, source, strength, place, n, seed
    )
    finders = some_of(each.method.lower() for each in attempts if each.pvalue <= view.level)
    with headline:
        finding(f"Evidence against Gaussianity comes from {finders or 'none of the three'}.")
    for column, attempt in zip(st.columns(3), attempts, strict=True):
        with column:
            st.markdown(f"**{attempt.method}**  \n{attempt.pvalue_text}, {attempt.angle:.0f}° off")
            chart(lab.recovery_figure(truth, attempt), attempt.method)
    caption("A thin diagonal means that the method found the planted scores.")
    chart(plots.data_figure(curves), "planted")
    caption("The curves themselves: can you see the component?")


def power() -> None:
    finding("A good test seldom rejects Gaussian data, and often rejects the rest.")
    st.write(
        "At strength 0 the data are Gaussian: every line should start near the dashed level, and "
        "the p-values should spread evenly. The sooner a line rises, the more powerful the test. "
        "The bands are 95% intervals; more samples narrow them."
    )
    with st.container(horizontal=True, gap="medium"):
        source, place = pick_source("skewed"), pick_place(3)
        n, repetitions = (
            st.selectbox("Curves", [150, 450]),
            st.selectbox("Samples a point", [60, 200, 1000]),
        )
    study = run("Testing simulated samples", lessons.power_study, source, place, n, repetitions)
    left, right = st.columns([3, 2], gap="large")
    with left:
        chart(lab.power_figure(study, view.level), "power")
    with right:
        chart(lab.null_pvalues_figure(study["Projection pursuit"][0]), "null")


def guessing() -> None:
    finding("These curves are not Gaussian. Can you tell why?")
    number = st.number_input("Puzzle", 1, value=1, width=160)
    truth, curves = lessons.puzzle(number)
    chart(plots.data_figure(curves), "puzzle")
    caption("Each curve also has a dose and a date. Either may matter, or not.")
    guess = st.radio(
        "Your guess",
        CAUSES,
        None,
        format_func=CAUSES.__getitem__,
        horizontal=True,
        key=f"guess_{number}",
    )
    if guess is not None:
        why = run("Trying remedies", gc.explain, curves)
        st.markdown(f"#### {'Yes' if guess == truth else 'No'}: {CAUSES[truth].lower()}")
        st.markdown(plain(f"gofcore was not told, and says: {why.summary()}"))
        if why.causes:
            chart(plots.remedy_figure(why), "answer")


def spotting() -> None:
    finding("Search hard enough, and even noise shows a pattern.")
    st.write(
        "Each panel is the least Gaussian view that a search could find. With few rows and many "
        "dimensions, pure noise gives clumps and outliers, and real clusters are lost among them. "
        "Add rows, or take dimensions away, until the real panel stands out."
    )
    sources = lessons.SOURCES | {"nothing": "Nothing: it is noise too"}
    with st.container(horizontal=True, gap="medium"):
        source = st.selectbox("In the real sample", sources, format_func=sources.__getitem__)
        n, k = st.selectbox("Rows", [40, 80, 160, 320]), st.slider("Dimensions", 2, 20, 12)
        number = st.number_input("Try", 1, value=1)
    show_lineup(run("Searching 20 samples", lessons.planted_lineup, source, n, k, number))


LESSONS = dict(zip(lessons.TITLES, (turning, planting, power, guessing, spotting), strict=True))
lesson = st.radio(
    "Lesson",
    LESSONS,
    horizontal=True,
    label_visibility="collapsed",
    **kept("lesson", LESSONS),
)
with explained_errors():
    LESSONS[lesson]()
compile_in_background()
