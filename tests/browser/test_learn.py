from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from sdpviz.lessons import LESSONS


def shown(app):
    return app.page.locator("[data-panel]").evaluate_all("all => all.map(e => e.dataset.panel)")


def test_next_leads_through_every_lesson(visit):
    app = visit("learn")
    expect(app.page.get_by_role("button", name="Back")).to_be_disabled()
    for name, lesson in LESSONS.items():
        for number, slide in enumerate(lesson.slides, 1):
            if (name, number) != ("vectors", 1):
                app.press("Next")
            expect(app.page.get_by_role("heading", name=slide.title)).to_be_visible()
            expect(app.facts).not_to_contain_text("Status")
            app.finish()
            assert parse_qs(urlsplit(app.page.url).query) == {
                "lesson": [name],
                "step": [str(number)],
            }
            assert shown(app) == [picture for row in slide.pictures for picture in row]
            assert app.page.locator(".katex-error, .sv-error").count() == 0
    expect(app.page.get_by_role("button", name="Next")).to_be_disabled()


def test_a_link_opens_an_example_and_the_controls_act_on_it(visit):
    app = visit("learn?lesson=rank&step=3&example=4")
    expect(app.facts).to_contain_text("Rank 25")
    app.page.get_by_text("Rank 8", exact=True).click()
    expect(app.facts).to_contain_text("Rank 8")

    app.choose("Lesson", "How a bound is proved")
    expect(app.panel("eigenvalues")).to_contain_text("cut ≤")
    app.page.get_by_test_id("stButtonGroup").get_by_text("4", exact=True).click()
    expect(app.panel("pivots")).to_contain_text("cut ≤")
    app.page.get_by_label("Shift").fill("0.05")
    expect(app.panel("pivots")).to_contain_text("nothing is proved")
