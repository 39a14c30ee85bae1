import io
import runpy

import numpy as np
import pytest
from playwright.sync_api import expect

import gofcore as gc
from benchmarks import climbs
from gofcore.data.simulate import draw_source, plant
from gofcore.divergence.search import DIVERGENCES, Divergence
from gofcore.io.writing import full_csv
from gofcore.tour.indices import INDICES, Index
from tests.browser import driver
from tests.browser.driver import button
from tests.browser.tours import at_rest, choose_index, climb, gauge, is_inked, picture
from tests.helpers import assert_size

QUICK = {"n_components": 0, "n_clusters": 1}


@pytest.fixture
def offline(open_tab, tmp_path):
    page = open_tab("about:blank")
    page.context.set_offline(True)

    def opened(html):
        (file := tmp_path / "tour.html").write_text(html, "utf-8")
        page.goto(file.as_uri())
        return page

    return opened


@pytest.fixture(scope="module")
def values():
    rng = np.random.default_rng(0)
    sources = [draw_source(kind, 400, rng) for kind in ("clusters", "skewed", "tails")]
    return np.c_[np.transpose(sources), rng.standard_normal(400)] @ rng.standard_normal((4, 4))


def test_the_gauge_reads_the_librarys_index(offline):
    """One year of El Niño is moved beyond the grid on which the densities are compared."""
    curves = np.tile(gc.load_example("elnino").values, (2, 1))
    curves[0] += 500
    for name in DIVERGENCES:
        tour = gc.explore(curves, divergence=name, gamma=2.5, n_null=19, **QUICK)
        page = offline(tour.to_html())
        frame = next(iter(tour.views.values())).T
        for index in INDICES if name == "hellinger" else ["divergence"]:
            choose_index(page, index)
            ours = [Index(index, Divergence(name, 2.5)).value(frame, axis) for axis in np.eye(2)]
            assert gauge(page) == pytest.approx(ours, rel=1e-3), (name, index)


def test_climb_and_search_reach_the_librarys_top_and_pass_the_mark(offline, values):
    tour = gc.explore(values, n_null=199, **QUICK)
    page = offline(tour.to_html())
    for index in INDICES:
        button(page, "Principal components").click()
        choose_index(page, index)
        start, drawn = gauge(page), [picture(page, x) for x in ("cloud", "histogram", "trace")]
        assert climb(page)[0] > start[0]
        assert not {*drawn} & {picture(page, x) for x in ("cloud", "histogram", "trace")}
        button(page, "Search").press("Enter")
        found = gauge(page)
        assert found[0] == pytest.approx(tour.largest_indices[index], rel=1e-3)
        assert climb(page) == pytest.approx(found, rel=0.01)
        expect(page.locator(".reading").first).to_contain_text("beyond chance")
        bar, mark = (page.locator(".track i").nth(j).bounding_box() for j in (0, 1))
        drawn_ratio = (mark["x"] - bar["x"]) / bar["width"]
        assert drawn_ratio == pytest.approx(tour.critical_values[index] / found[0], abs=0.02)


def test_a_second_climb_turns_a_higher_vertical_direction_across(offline):
    weak, strong = np.meshgrid(np.linspace(-1, 1, 15), np.r_[-10:-5, 5:10] / 20)
    table = gc.Curves(np.c_[9 * weak.ravel(), strong.ravel()])
    page = offline(gc.explore(table, n_null=19, **QUICK).to_html())
    choose_index(page, "clusters")
    page.get_by_label("Axis PC1").press("ArrowUp")
    first = climb(page)
    expect(page.locator(".about")).to_contain_text("Up is higher")
    assert climb(page) == pytest.approx(first[::-1], rel=1e-3)


def test_without_a_server_taking_out_gives_code_that_runs(offline, values):
    tour = gc.explore(values, directions=[[1, 0, 0, 0]], n_null=19, **QUICK)
    page = offline(tour.to_html())
    button(page, "Search").click()
    button(page, "Take this direction out").click()  # before the glide has ended
    parts = eval(page.get_by_label("Python code").input_value(), {"gc": gc, "data": values})
    wanted = [values[:, 0], tour.views["φ-divergence"][:, 0]]
    assert np.abs(np.corrcoef(parts.scores.T, wanted)[[0, 1], [2, 3]]) == pytest.approx([1, 1])


def test_in_a_notebooks_frame_it_climbs_and_fills_the_screen(offline, values):
    tour = gc.explore(values, n_null=19, **QUICK)
    page = offline(f'<meta charset="utf-8"><div style="width: 900px">{tour._repr_html_()}</div>')
    frame = page.frames[1]
    assert gauge(frame)[0] < climb(frame)[0]
    before = frame.locator(".cloud").bounding_box()["width"]
    button(frame, "Full screen").press("Enter")
    expect(button(frame, "Leave full screen")).to_be_visible()
    at_rest(frame)
    assert frame.locator(".cloud").bounding_box()["width"] > before
    button(frame, "Leave full screen").click()
    expect(button(frame, "Full screen")).to_be_visible()


def test_climbs_in_noise_seldom_pass_the_mark_and_near_clusters_reach_them(open_tab):
    climber, rng = climbs.climber_in(open_tab("about:blank")), np.random.default_rng(0)
    tours = (gc.explore(rng.standard_normal((80, 8)), **QUICK) for _ in range(80))
    shares = np.mean([climbs.passes(climber, tour, rng) for tour in tours], axis=0)
    assert_size(shares.max(), 80)
    assert shares.any()
    angles = [[*climbs.angles_left(climber, 0.5, rng).values()] for _ in range(30)]
    assert np.mean(np.less(angles, 10), axis=0).min() >= 0.85


def test_three_sources_are_taken_out_by_hand_kept_and_repeated(server, open_tab, tmp_path):
    rng = np.random.default_rng(0)
    places = np.linalg.qr(rng.standard_normal((6, 3)))[0].T
    curves, truth, _ = plant(1200, ["clusters", "skewed", "tails"], places, rng=rng)
    (file := tmp_path / "planted.csv").write_text(full_csv(curves), "utf-8")
    page = open_tab(f"{server}/?example=elnino&n_null=199")
    page.set_viewport_size({"width": 1280, "height": 900})
    driver.upload(page, file)
    driver.lower_k(page, 14)
    driver.go_to(page, "Explore")
    cloud = page.locator(".cloud").bounding_box()
    assert min(cloud["width"], cloud["height"]) >= 480

    for left, index in zip((6, 5, 4), ("clusters", "skewness", "heavy tails"), strict=True):
        choose_index(page, index)
        button(page.locator(".explorer"), "Search").click()
        gauge(page)
        expect(page.locator(".reading").first).to_contain_text("beyond chance")
        button(page, "Take this direction out").dblclick()
        expect(page.locator(".meaning")).to_contain_text(f"Searching {left} dimensions")
        driver.settle(page)
    done = "3 components taken by hand hold"
    expect(driver.main(page)).to_contain_text(done)
    expect(driver.main(page)).to_contain_text("in the rest there is no evidence")

    for label, left in [("Undo", 5), ("Redo", 4), ("Put the last one back", 5), ("Undo", 4)]:
        driver.press(page, label)
        expect(page.locator(".meaning")).to_contain_text(f"Searching {left} dimensions")
    page.reload()
    expect(driver.main(page)).to_contain_text(done)
    assert is_inked(page, "cloud")

    driver.go_to(page, "Decomposition")
    expect(driver.finding(page)).to_contain_text(done)
    expect(page.get_by_role("cell", name="By hand")).to_have_count(3)
    files = ("the 3 components taken out", "the rest", "their scores", "their weights and shapes")
    taken, rest, scores, weights = (
        gc.read(io.BytesIO(driver.downloaded(page, f"Download {what}"))).values for what in files
    )
    assert taken + rest == pytest.approx(curves.values)
    assert scores @ weights[1::2] == pytest.approx(taken)
    assert np.abs(np.corrcoef(scores.T, truth.T)[:3, 3:]).diagonal().min() > 0.93

    driver.go_to(page, "Report")
    (script := tmp_path / "repeat.py").write_bytes(driver.downloaded(page, "Python script"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.argv", [str(script)])
        repeated = runpy.run_path(str(script))["decomposition"]
    assert repeated.non_gaussian.values == pytest.approx(taken)
    driver.go_to(page, "Decomposition")
    driver.press(page, "Put all back")
    expect(page.get_by_role("cell", name="Automatically").first).to_be_visible()
