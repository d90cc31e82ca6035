import csv
import io
import re

from playwright.sync_api import expect


def column(app, index):
    return app.panel("standings").locator(f"td:nth-child({index})").all_inner_texts()


def test_a_race_goes_on_past_a_diverging_solver_and_its_table_sorts(visit):
    entrants = "solvers=4&2.set.rule=greedy&3.solver=admm-matrix&3.set.rho=0.0001"
    app = visit(f"compare?example=petersen&{entrants}")
    labels = ["mixing", "bcm rule=greedy", "admm-matrix rho=0.0001", "rgd"]
    assert column(app, 1) == labels
    assert len(set(column(app, 2))) == 1  # One starting point.

    app.press("Step")
    app.wait_for_step(1)
    app.page.get_by_label("Pace").select_option("Full speed")
    app.press("Play")
    expect(app.facts).to_contain_text("4 of 4")
    assert column(app, 9) == ["optimal", "optimal", "diverged", "optimal"]
    expect(app.verdict).to_contain_text("Cut 12. No cut can exceed 12.5")
    for name in "by-step", "by-time":
        gaps = app.traces(name)
        assert list(gaps) == labels
        assert gaps["rgd"][-1] < 1e-5 < gaps["admm-matrix rho=0.0001"][-1]

    heading = app.panel("standings").get_by_role("button", name=re.compile("^Steps"))
    for descending in False, True:
        heading.click()
        steps = list(map(int, column(app, 7)))
        assert steps == sorted(steps, reverse=descending)

    rows = list(csv.DictReader(io.StringIO(app.download("Table").decode())))
    assert [row["solver"] for row in rows] == labels
    program = app.download("Python").decode()
    assert program.count("initial=start") == 4
    exec(program, {})

    app.choose("Solver 4", "rtr")
    expect(app.panel("standings")).to_contain_text("rtr")
    assert app.step == 0
