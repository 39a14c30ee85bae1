import threading
import time
from concurrent.futures import CancelledError
from dataclasses import replace

import numpy as np
import pytest

import gofcore as gc
from gofcore.analysis import jobs
from gofcore.analysis.jobs import Urgency, claim, key_of, shared_sample
from gofcore.data.convert import as_sample
from tests.helpers import wait_until


def endless(steps, stop):
    def stages(progress):
        while not stop.wait(0.005):
            progress(0, 1)
            steps.append(1)
        yield "done"

    return stages


def test_work_asked_for_twice_is_done_once():
    calls = []
    first, second = (claim("twice", lambda _: [calls.append(1)], Urgency.FINDING) for _ in range(2))
    first.job.result()
    assert (first.job is second.job, calls) == (True, [1])


def test_only_equal_samples_share_anything():
    values = np.random.default_rng(0).random((3000, 40))
    table, changed = gc.Table(values), values.copy()
    changed[1501, 7] += 1e-12
    others = [
        gc.Table(changed),
        replace(table, name="private.csv"),
        replace(table, labels=[f"patient {row}" for row in range(3000)]),
        replace(table, covariates={"age": values[:, 0]}),
        replace(table, groups=values[:, 0] > 0.5),
    ]
    table, copy, *others = map(as_sample, [table, gc.Table(values.copy()), *others])
    assert shared_sample(table) is shared_sample(copy)
    assert all(shared_sample(other) is other for other in others)
    assert len({key_of(gc.explain, each) for each in [table, *others]}) == 6


def test_a_refinement_waits_for_a_first_look():
    refined, looked, stops = [], [], [threading.Event(), threading.Event()]
    look = claim("look", endless(looked, stops[0]), Urgency.FIRST_LOOK)
    refinement = claim("refinement", endless(refined, stops[1]), Urgency.REFINEMENT)
    wait_until(lambda: len(looked) > 20)
    assert refined == []
    stops[0].set()
    wait_until(lambda: refined)
    stops[1].set()
    assert look.job.result() == refinement.job.result() == "done"


def test_work_goes_on_until_the_last_tab_lets_go(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0)
    steps = []
    first, second = (
        claim("shared", endless(steps, threading.Event()), Urgency.FIRST_LOOK) for _ in range(2)
    )
    first.release()
    before = len(steps)
    wait_until(lambda: len(steps) > before + 5)
    second.release()
    with pytest.raises(CancelledError):
        second.job.result()


def test_waiting_in_the_queue_does_not_use_up_a_turn():
    stop, steps = threading.Event(), []
    look = claim("ahead in the queue", endless(steps, stop), Urgency.FIRST_LOOK)
    waiting = jobs.Job(lambda _: [])
    waiting.claims.add(jobs.Claim(waiting, (Urgency.FINDING,)))
    threading.Thread(target=lambda: (wait_until(lambda: len(steps) > 20), stop.set())).start()
    before = time.monotonic()
    waiting._report(0, 1)
    assert look.job.result() == "done"
    assert waiting._stage_began > (before + waiting._reported) / 2
