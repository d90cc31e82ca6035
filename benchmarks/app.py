"""The app in headless Chromium: frames a second, the delay of Pause, and a class of twenty."""

import time
from typing import Any

import psutil
from playwright.sync_api import expect

import sdpviz
from benchmarks.common import DATA, print_table
from tests.browser.driver import App, chromium, serve

ENDLESS = "maxcut?source=upload&solver=rgd&set.search=fixed&tol=1e-14"
VISITORS = 20
EXAMPLES = ("petersen", "cycle5", "regular", "karate", "gaussian")
PAUSE = """async () => {
    const transport = document.querySelector('.sv-transport'), began = performance.now();
    transport.children[1].click();
    while (document.querySelector('.sv-stage').dataset.busy === 'true') {
        await new Promise(resolve => setTimeout(resolve, 5));
    }
    return (performance.now() - began) / 1000;
}"""


def frame_row(browser: Any, url: str, name: str) -> list[Any]:
    """At full speed, with a solver slow enough to be still running when Pause is pressed."""
    app = App(browser, url, ENDLESS, wait=False)
    app.upload(DATA / "gset" / f"{name}.txt")
    app.wait_for_pictures()
    app.page.get_by_label("Pace").select_option("Full speed")
    app.press("Play")
    app.wait_for_step(2)
    first, began = int(app.stage.get_attribute("data-frames")), time.perf_counter()
    app.page.wait_for_timeout(6000)
    rate = (int(app.stage.get_attribute("data-frames")) - first) / (time.perf_counter() - began)
    row = [name, rate, app.page.evaluate(PAUSE), app.step]
    assert "Status" not in app.facts.inner_text() and not app.close()
    return row


def class_visit(browser: Any, url: str, count: int) -> tuple[list[App], float]:
    """Everyone plays at once, and must get the answer that the library gives."""
    links = [(EXAMPLES[seed % len(EXAMPLES)], seed) for seed in range(count)]
    apps = [App(browser, url, f"maxcut?example={name}&seed={seed}") for name, seed in links]
    began, start = time.perf_counter(), 1000 * time.time() + 400 * count
    for app in apps:
        click = "document.querySelector('.sv-primary').click()"
        app.page.evaluate(f"setTimeout(() => {click}, {start} - Date.now())")
    for app, (name, seed) in zip(apps, links, strict=True):
        expect(app.facts).to_contain_text("Status optimal")
        result = sdpviz.solve(sdpviz.MaxCut(sdpviz.sample_graph(name)), seed=seed)
        assert app.verdict.inner_text().startswith(result.verdict.partition(" No cut")[0])
        assert app.step == result.iterations
    return apps, time.perf_counter() - began - 0.4 * count


def main() -> None:
    with chromium() as browser, serve() as server:
        rows = (frame_row(browser, server.url, name) for name in ("G1", "G67"))
        print_table("The app at full speed", ["graph", "frames/s", "Pause s", "steps"], rows)

    with chromium() as browser, serve() as server:
        process, rows = psutil.Process(server.pid), []
        for moment, count in (("one of each example", 5), (f"{VISITORS} visitors", VISITORS)):
            apps, seconds = class_visit(browser, server.url, count)
            rows.append([moment, seconds, process.memory_info().rss / 1e6, process.num_threads()])
            assert not any([app.close() for app in apps])  # noqa: C419  # Close them all.
            time.sleep(15)
            rows.append(["tabs closed", "", process.memory_info().rss / 1e6, process.num_threads()])
        print_table("A class on one server", ["moment", "seconds", "MB", "threads"], rows)


if __name__ == "__main__":
    main()
