import csv
import io
import time

import psutil
import pytest
from playwright.sync_api import expect


def workers(server):
    return psutil.Process(server.pid).children()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_sweep_from_a_link_is_run_drawn_and_downloaded(visit):
    link = "experiment=own&generator=cycle&param=nodes=5,6&solvers=mixing,rtr&seeds=2&y=value"
    app = visit(f"experiments?{link}")
    app.press("Run")
    expect(app.page.get_by_text("8 of 8 runs done.")).to_be_visible()
    eventually(lambda: app.traces("sweep-1") == {"mixing": [4, 6], "rtr": [4, 6]})
    rows = list(csv.DictReader(io.StringIO(app.download("Table").decode())))
    assert len(rows) == 8 and float(rows[0]["bound"]) == pytest.approx(4.52254, rel=2e-4)

    app.fill("Options", "tol=7")
    expect(app.page.get_by_text("tol must be")).to_be_visible()
    assert app.traces("sweep-1")["rtr"] == [4, 6]


def test_stop_keeps_the_rows_and_a_closed_tab_ends_the_worker(visit, server):
    app = visit("experiments?experiment=selection-rules&seeds=200")
    app.press("Run")
    eventually(lambda: "greedy" in app.traces("sweep-0"))
    app.press("Stop")
    eventually(lambda: not workers(server))
    assert "greedy" in app.traces("sweep-0")
    app.press("Run")
    eventually(lambda: workers(server))
    app.close()
    eventually(lambda: not workers(server))
