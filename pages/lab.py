"""The Lab page: five lessons for a class with a projector."""

from urllib.parse import urlencode

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis import lessons
from gofcore.analysis.planted import CAUSES
from gofcore.plots import lab
from gofcore.wording.phrases import some_of
from gofcore.workspace.address import LESSON, lesson_link
from gofcore.workspace.changes import LAB
from pages.shared import state
from pages.shared.frame import open_page
from pages.shared.lineup import show_lineup
from pages.shared.progress import compile_in_background, run
from pages.shared.text import caption, chart, explained_errors, finding, plain
from pages.shared.tour import show_lesson_tour
from pages.shared.widgets import choose_number, choose_one

view = open_page("Lab")


def pick_source(lesson: str, default: str) -> str:
    index = list(lessons.SOURCES).index(default)
    return choose_one("Component", f"{LAB}{lesson}_source", lessons.SOURCES, index, width=150)


def pick_place(lesson: str, default: int) -> int:
    meaning = "Function 1 has the most variance; the later ones are ever fainter."
    label, name = "In Fourier function", f"{LAB}{lesson}_place"
    return choose_number(label, name, default, 1, lessons.HIDING_PLACES, st.slider, help=meaning)


def turning() -> None:
    finding("Most directions look Gaussian, even when the cloud is not.")
    clouds = lessons.SOURCES | {"nothing": "Only noise", "data": "Your data"}
    with st.container(horizontal=True):
        source = choose_one("Cloud", f"{LAB}cloud", clouds, width=170)
        if source != "data":
            k = choose_number("Dimensions", f"{LAB}cloud_k", 4, 2, 12, width=130)
            n = choose_one("Points", f"{LAB}cloud_n", [100, 400, 1000], 1, width=110)
            number = choose_number("Sample", f"{LAB}cloud_number", 1, 1, width=130)
    if source == "data":
        tour = view.run("Searching the data, and noise like them", gc.explore, directions=None)
    else:
        cloud = lessons.cloud(source, n, k, number)
        tour = run("Searching", gc.explore, cloud, k=k, dependence="none", level=view.level)
    show_lesson_tour(tour, f"{LAB}view")
    st.markdown(
        "1. **Play**, or drag an axis. The histogram stays near the normal curve.\n"
        "2. **Climb** turns the cloud uphill on the index. That is projection pursuit.\n"
        "3. Choose **Only noise**, and climb again. Noise has tops too, but they seldom pass the "
        "mark. With more dimensions or fewer points they look ever more real, and the mark rises."
    )


def planting() -> None:
    headline = st.empty()
    with st.container(horizontal=True):
        source = pick_source("planted", "clusters")
        strength = choose_number("Strength", f"{LAB}strength", 1.0, 0.0, 1.0, st.slider, step=0.05)
        place = pick_place("planted", 10)
        n = choose_one("Curves", f"{LAB}planted_n", [150, 450, 900], 2, width=90)
        seed = choose_number("Seed", f"{LAB}seed", 0, 0, width=80)
    curves, attempts = run("Searching", lessons.recover_planted, source, strength, place, n, seed)
    finders = some_of(each.method.lower() for each in attempts if each.pvalue <= view.level)
    with headline:
        finding(f"Evidence against Gaussianity comes from {finders or 'none of the three'}.")
    for column, attempt in zip(st.columns(3), attempts, strict=True):
        with column:
            match = f"correlation {attempt.correlation:.2f}"
            st.markdown(f"**{attempt.method}**  \n{attempt.pvalue_text}, {match}")
            chart(lab.recovery_figure(attempt), attempt.method)
    caption(
        "Each histogram shows the least Gaussian scores that the method found. Their correlation "
        "with the planted scores is 1 if it found those."
    )
    st.write(
        "Principal components look where the variance is, and random projections mostly do too. "
        "Move the component to function 1 and all three can find it; hide it among the faint "
        "functions and only a search does. Then weaken it until even the search fails."
    )
    chart(plots.data_figure(curves), "planted")
    caption("The curves themselves: can you see the component?")


def power() -> None:
    finding("A good test seldom rejects Gaussian data, and often rejects the rest.")
    with st.container(horizontal=True, gap="medium"):
        source, place = pick_source("power", "skewed"), pick_place("power", 3)
        n = choose_one("Curves", f"{LAB}power_n", [150, 450])
        repetitions = choose_one("Samples a point", f"{LAB}repetitions", [60, 200, 1000])
    study = run("Testing simulated samples", lessons.power_study, source, place, n, repetitions)
    left, right = st.columns([3, 2], gap="large")
    with left:
        chart(lab.power_figure(study, view.level), "power")
    with right:
        chart(lab.null_pvalues_figure(study["Projection pursuit"][0]), "null")
    st.write(
        "At strength 0 the data are Gaussian: every line should start near the dashed level, and "
        "the p-values should spread evenly. The sooner a line rises, the more powerful the test. "
        "The bands are 95% intervals; more samples narrow them."
    )


def guessing() -> None:
    finding("These curves are not Gaussian. Can you tell why?")
    number = choose_number("Puzzle", f"{LAB}puzzle", 1, 1, width=160)
    truth, curves = lessons.puzzle(number)
    left, right = st.columns([3, 2])
    with left:
        chart(plots.data_figure(curves).update_layout(height=270), "puzzle")
    with right:
        chart(lab.clues_figure(curves), "clues")
    guess = choose_one(
        "Your guess", f"{LAB}guess_{number}", CAUSES, None, st.radio, horizontal=True
    )
    if guess is not None:
        why = run("Trying remedies", gc.explain, curves)
        answer = "Yes" if guess == truth else f"Not {CAUSES[guess].lower()}"
        st.markdown(f"#### {answer}. The cause is {CAUSES[truth].lower()}.")
        st.markdown(plain(f"gofcore was not told, and says: {why.summary()}"))
        if why.causes:
            chart(plots.remedy_figure(why), "answer")


def spotting() -> None:
    finding("Search hard enough, and even noise shows a pattern.")
    sources = lessons.SOURCES | {"nothing": "Nothing: it is noise too"}
    with st.container(horizontal=True, gap="medium"):
        source = choose_one("In the real sample", f"{LAB}noise_source", sources)
        n = choose_one("Rows", f"{LAB}rows", [40, 80, 160, 320])
        k = choose_number("Dimensions", f"{LAB}dimensions", 12, 2, 20, st.slider)
        number = choose_number("Try", f"{LAB}try", 1, 1)
    show_lineup(run("Searching 20 samples", lessons.planted_lineup, source, n, k, number), LAB)
    st.write(
        "Each panel is the least Gaussian view that a search could find. With few rows and many "
        "dimensions, pure noise gives clumps and outliers, and real clusters are lost among them. "
        "Add rows, or take dimensions away, until the real panel stands out."
    )


LESSONS = dict(zip(lessons.TITLES, (turning, planting, power, guessing, spotting), strict=True))
lesson = choose_one(
    "Lesson", LESSON, [*LESSONS], 0, st.radio, horizontal=True, label_visibility="collapsed"
)
with explained_errors():
    LESSONS[lesson]()
with st.expander("A link to this lesson"):
    st.code(f"{st.context.url or ''}?{urlencode(lesson_link(state.loaded().analysis))}", None)
    caption("It restores the lesson as it is now, and holds nothing of your data.")
compile_in_background()
