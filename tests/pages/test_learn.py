import json
import re

import pytest

from cztqd_core.lessons import markup
from cztqd_core.lessons.course import LESSONS, RECAP
from cztqd_core.lessons.lesson import Estimate, Question, Term
from pages.parts.learn.progress import Progress
from tests import apptest
from tests.lessons.solutions import SOLUTIONS


def open_lesson(slug, **query):
    return apptest.open_page("pages/learn.py", lesson=slug, **query)


def first_with(kind):
    return next(lesson for lesson in LESSONS if isinstance(lesson.question, kind))


def words(app):
    return " ".join(text.value for text in app.markdown)


def press(app, label):
    next(button for button in app.button if button.label == label).click()
    return apptest.rerun(app)


def solution(lesson):
    return "~".join(f"{name}-{value}" for name, value in SOLUTIONS[lesson.slug].items())


def test_a_choice_outlasts_a_visit_to_the_next_lesson():
    lesson = first_with(Question)
    app = open_lesson(lesson.slug)
    assert "Not quite" not in words(app)
    assert "Not quite" in words(press(app, markup.label(lesson.question.options[lesson.question.right - 1])))
    assert "Not quite" not in words(press(app, "Next →"))
    assert "Not quite" in words(press(app, "← Previous"))


def test_a_challenge_waits_for_its_number():
    lesson = first_with(Estimate)
    estimate, app = lesson.question, open_lesson(lesson.slug, experiment=solution(lesson))
    hint, explanation = (markup.marked(text, lesson.inks) for text in (estimate.hint, estimate.explanation))

    def check(text):
        app.text_input[0].set_value(str(text))
        return words(press(app, "Check"))

    for no_number in ("", "nan", "<b>"):
        assert hint not in check(no_number)
        assert "Type a number" in app.error[0].value
    assert hint in check(estimate.value + 2 * estimate.tolerance + 1)
    assert explanation not in words(app)
    assert explanation in check(estimate.value - 2 * estimate.tolerance - 1)
    assert "now work out the number" in apptest.notes(app)
    assert not app.session_state["learn-progress"].is_ticked(lesson.slug)
    assert "Yes." in check(re.search(r"The answer is ([-\d.e]+\d|\d)", words(app))[1])
    assert "✓ Solved" in apptest.notes(app)
    assert app.session_state["learn-progress"].is_ticked(lesson.slug)


def test_the_recap_is_ticked_once_every_answer_is_right():
    app = open_lesson(RECAP.slug)
    for number, question in enumerate(RECAP.questions, 1):
        assert not app.session_state["learn-progress"].is_ticked(RECAP.slug)
        app.button(key=f"option-{RECAP.slug}-{number}-{question.right}").click()
        apptest.rerun(app)
    assert app.session_state["learn-progress"].is_ticked(RECAP.slug)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("duration_us-nan", "must be a number"), ("duration_us-0.1~speed-2", "no slider 'speed'"), ("<b>", "'<b>'")],
)
def test_bad_sliders_in_a_link_leave_the_defaults(text, cause):
    app = open_lesson("too-fast", experiment=text)
    assert cause in app.error[0].value
    assert apptest.tiles(app) == apptest.tiles(open_lesson("too-fast"))
    assert not press(app, "Next →").error


def test_an_unknown_lesson_opens_the_first():
    app = open_lesson("ninth")
    assert "There is no lesson" in app.error[0].value
    assert app.header[0].value == LESSONS[0].title


@pytest.mark.parametrize(
    "copy",
    [None, 3, "{", "[1]", "[" * 40_000, '{"a": [1], "b": "\\ud800"}', json.dumps({"a": "x" * 999})],
    ids=range(7),
)
def test_a_damaged_copy_of_the_progress_is_ignored(copy):
    progress = Progress()
    progress.restore(copy)
    assert not progress.entries


def test_a_term_is_marked_once_as_a_whole_word_and_never_in_maths():
    terms = [Term("Ω", ("Ω",), 'a "rate"', ""), Term("Gap", ("gap", "gaps"), "a distance", "")]
    text = markup.marked("$Ω T_g$ Ω_c Ω₀ Ω̃ gaping. Gaps, 2Ω, gap, Ω", terms=terms)
    assert re.sub(r'<span[^>]*meaning="([^"]*)">(.*?)</span>', r"[\2: \1]", text) == (
        "$Ω T_g$ Ω<sub>c</sub> Ω₀ Ω̃ gaping. [Gaps: a distance], 2[Ω: a &quot;rate&quot;], gap, Ω"
    )
    assert markup.label("T_min $T_g$") == r"T$_\text{min}$ $T_g$"


def test_words_take_their_curves_colour_in_both_themes():
    text = markup.marked("the state, the state, gold", {"state": "#332288", "gold": "#b8860b"})
    assert text.count('light-dark(#332288, #9c92f5)">state<') == 2
    assert "#b8860b" not in text  # too pale to read on the light page


def test_sliders_that_only_links_set_are_shown_only_then():
    def sliders(app):
        panels = " ".join(node.proto.json for node in app.get("bidi_component"))
        return re.findall(r'"key": ?"(\w+)"', panels)

    assert sliders(open_lesson("four")) == ["inner_pi"]
    assert sliders(open_lesson("four", experiment="pulses-four")) == ["inner_pi", "pulses", "outer_pi"]
