from playwright.sync_api import expect

from cztqd_core.lessons.course import LESSONS, RECAP
from cztqd_core.lessons.lesson import Estimate
from tests.browser import browsing
from tests.lessons.solutions import SOLUTIONS

CLIPPED = "nodes => nodes.filter(node => node.scrollWidth > node.clientWidth + 2).map(node => node.textContent)"


def answer(page, lesson):
    if isinstance(lesson.question, Estimate):
        page.get_by_role("textbox", name="Your answer").fill(f"{lesson.question.value:.6g}")
        page.get_by_role("button", name="Check").click()
    else:
        page.locator(f".st-key-option-{lesson.slug}-{lesson.question.right} button").click()
    feedback = page.locator("p").filter(has=page.get_by_text("Yes.", exact=True))
    expect(feedback).to_be_in_viewport(ratio=1)


def solve(page, lesson):
    for key, value in SOLUTIONS[lesson.slug].items():
        browsing.type_value(page, key, value)
    expect(page.get_by_text("✓ Solved")).to_be_visible()


def test_a_student_walks_the_course_reloads_and_starts_over(page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    browsing.visit(page, f"{server}/learn")
    ticks = page.locator("[data-solved]")
    for number, lesson in enumerate(LESSONS, 1):
        page.locator(f".st-key-picture-{lesson.slug} .js-plotly-plot").first.wait_for()
        browsing.wait_until_finished(page)
        assert not page.locator(".katex-display, [role=radiogroup]").evaluate_all(CLIPPED)
        answer(page, lesson)
        solve(page, lesson)
        expect(ticks).to_have_count(number)
        page.get_by_role("button", name="Next →").click()
    expect(page.get_by_role("heading", name=RECAP.title)).to_be_visible()
    page.go_back()
    expect(page.get_by_text("✓ Solved")).to_be_visible()

    page.reload()
    expect(ticks).to_have_count(len(LESSONS))
    expect(page.get_by_text("Yes.", exact=True)).to_be_visible()
    expect(page.get_by_text("✓ Solved")).to_be_visible()  # the link holds the sliders
    page.get_by_role("button", name="Start over").click()
    page.get_by_role("button", name="Clear all").click()
    expect(ticks).to_have_count(0)
    assert page.evaluate("localStorage.getItem('cztqd-learn')") == "{}"


def test_terms_and_spheres_on_a_phone(page, server):
    page.set_viewport_size({"width": 390, "height": 720})
    browsing.visit(page, f"{server}/learn?lesson=counterdiabatic")
    spheres, meaning = page.locator(".cz-sphere"), page.locator(".cz-meaning")
    spheres.first.wait_for()
    page.locator(".cz-term").first.press("Enter")
    expect(meaning).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    expect(meaning).to_be_hidden()

    def labels():
        return spheres.evaluate_all("plots => plots.map(plot => plot.layout.annotations[2].x)")

    spheres.last.evaluate("plot => plot.scrollIntoView({block: 'center'})")
    expect(browsing.slider(page, "strength")).to_be_in_viewport(ratio=1)
    before = labels()
    spheres.last.drag_to(spheres.last, target_position={"x": 250, "y": 150})
    turned = labels()
    assert all(now != then for now, then in zip(turned, before, strict=True))  # a drag of one turns both
    browsing.type_value(page, "strength", 0.77)
    page.wait_for_url("**strength-0.77*")
    browsing.wait_until_finished(page)
    assert labels() == turned

    with page.expect_download():
        page.get_by_role("button", name="as SVG").last.click()

    curves = "plot => plot.data.map(trace => trace.y)"
    before = spheres.last.evaluate(curves)
    page.get_by_role("slider", name="Time during the pulse").fill("190")
    assert spheres.last.evaluate(curves) != before
    page.get_by_role("slider", name="Time during the pulse").fill("60")
    page.get_by_role("button", name="Play").click()
    expect(page.get_by_role("slider", name="Time during the pulse")).to_have_value("200")
