import time

import pytest

from sdpviz import InputError
from sdpviz.experiments import Instance, from_generator, grid
from sdpviz.experiments.trials import run_trial
from sdpviz.ui import sweep_job
from sdpviz.ui.capacity import Turns
from sdpviz.ui.sweep_job import SweepJob, capped


def test_a_sweep_waits_for_its_turn_and_says_so(monkeypatch):
    monkeypatch.setattr(sweep_job, "TURNS", Turns(1))
    job = SweepJob(grid(map(capped, from_generator("petersen"))))
    with sweep_job.TURNS.turn(lambda place: True):
        job.start()
        while not job.notice:
            job.wait(0.05)
        assert "number 1 in line" in job.notice and job.busy and not job.rows
    job.wait(300)
    assert (job.rows[0]["value"], job.notice) == (12, "")


def test_a_sweep_stops_at_the_time_limit(monkeypatch):
    monkeypatch.setattr(sweep_job, "MAX_SECONDS", 0.1)
    job = SweepJob(grid([Instance("endless", time.sleep, (3600,))]))
    job.start()
    job.wait(60)
    assert not job.busy and "limit" in job.notice


def test_the_caps_on_size():
    with pytest.raises(InputError, match="use the command line"):
        SweepJob(grid(from_generator("petersen"), seeds=2001))
    (wide,) = grid(map(capped, from_generator("cycle", {"nodes": 999})), options={"rank": 99_999})
    assert "the app takes" in run_trial(wide)["error"]
