from playwright.sync_api import expect

from sdpviz.plots.panel import BLUE, ORANGE


def test_the_hidden_groups_are_recovered_under_each_null_model(visit):
    app = visit("communities")
    assert app.traces("accuracy")["accuracy"][0] < 70
    app.press("Step")
    app.wait_for_step(1)
    app.finish()
    expect(app.facts).to_contain_text("Accuracy 100.0%")
    expect(app.verdict).to_contain_text("No split in two can exceed")
    expect(app.panel("accuracy")).to_contain_text("0 of 120 nodes misplaced")
    colours = app.colours("graph")
    assert min(colours[BLUE], colours[ORANGE]) > 500

    app.choose("Null model", "known p and q")
    expect(app.verdict).to_contain_text("Score")
    app.finish()
    expect(app.facts).to_contain_text("Accuracy 100.0%")
    app.fill("known q", "0.5")
    expect(app.page.get_by_test_id("stAlert")).to_contain_text("p must exceed q")
