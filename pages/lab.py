"""The Lab page: five lessons for a class with a projector."""

import streamlit as st

import gofcore as gc
from gofcore import plots
from gofcore.analysis import lessons
from gofcore.analysis.planted import CAUSES
from gofcore.plots import lab
from gofcore.wording.phrases import some_of
from gofcore.workspace.address import LESSON
from gofcore.workspace.changes import LAB
from pages.shared.frame import open_page
from pages.shared.lineup import show_lineup
from pages.shared.progress import compile_in_background, run
from pages.shared.text import caption, chart, explained_errors, finding, plain
from pages.shared.widgets import choose_number, choose_one

view = open_page("Lab")


def pick_source(lesson: str, default: str) -> str:
    index = list(lessons.SOURCES).index(default)
    return choose_one("Component", f"{LAB}{lesson}_source", lessons.SOURCES, index)


def pick_place(lesson: str, default: int) -> int:
    meaning = "Function 1 has the most variance; the later ones are ever fainter."
    label, name = "Hidden in Fourier function", f"{LAB}{lesson}_place"
    return choose_number(label, name, default, 1, lessons.HIDING_PLACES, st.slider, help=meaning)


def turning() -> None:
    finding("Most directions look Gaussian, even when the cloud is not.")
    st.write(
        "Drag the slider and watch the histogram. The structure shows only in a narrow range of "
        "angles, and each index peaks or dips there. Projection pursuit is this search, done for "
        "you in many dimensions."
    )
    clouds = lessons.SOURCES | {"data": "Your data, between two basis functions"}
    with st.container(horizontal=True):
        source = choose_one("Cloud", f"{LAB}cloud", clouds, width=330)
        if source == "data":
            first = choose_number("First function", f"{LAB}first", 1, 1)
            second = choose_number("Second function", f"{LAB}second", 2, 1)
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
        source = pick_source("planted", "clusters")
        strength = choose_number("Strength", f"{LAB}strength", 1.0, 0.0, 1.0, st.slider, step=0.05)
        place = pick_place("planted", 10)
        n = choose_one("Curves", f"{LAB}planted_n", [150, 450, 900], 2)
        seed = choose_number("Seed", f"{LAB}seed", 0, 0)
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
        source, place = pick_source("power", "skewed"), pick_place("power", 3)
        n = choose_one("Curves", f"{LAB}power_n", [150, 450])
        repetitions = choose_one("Samples a point", f"{LAB}repetitions", [60, 200, 1000])
    study = run("Testing simulated samples", lessons.power_study, source, place, n, repetitions)
    left, right = st.columns([3, 2], gap="large")
    with left:
        chart(lab.power_figure(study, view.level), "power")
    with right:
        chart(lab.null_pvalues_figure(study["Projection pursuit"][0]), "null")


def guessing() -> None:
    finding("These curves are not Gaussian. Can you tell why?")
    number = choose_number("Puzzle", f"{LAB}puzzle", 1, 1, width=160)
    truth, curves = lessons.puzzle(number)
    chart(plots.data_figure(curves), "puzzle")
    caption("Each curve also has a dose and a date. Either may matter, or not.")
    guess = choose_one("Your guess", f"guess_{number}", CAUSES, None, st.radio, horizontal=True)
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
        source = choose_one("In the real sample", f"{LAB}noise_source", sources)
        n = choose_one("Rows", f"{LAB}rows", [40, 80, 160, 320])
        k = choose_number("Dimensions", f"{LAB}dimensions", 12, 2, 20, st.slider)
        number = choose_number("Try", f"{LAB}try", 1, 1)
    show_lineup(run("Searching 20 samples", lessons.planted_lineup, source, n, k, number))


LESSONS = dict(zip(lessons.TITLES, (turning, planting, power, guessing, spotting), strict=True))
lesson = choose_one(
    "Lesson", LESSON, [*LESSONS], 0, st.radio, horizontal=True, label_visibility="collapsed"
)
with explained_errors():
    LESSONS[lesson]()
compile_in_background()
