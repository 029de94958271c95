"""What every lesson must have: its terms, its colours, and a challenge that can be solved."""

import re

import plotly.graph_objects as go
import pytest

from cztqd_core import simulate
from cztqd_core.lessons.course import LESSONS
from cztqd_core.lessons.terms import TERMS
from tests.lessons.solutions import SOLUTIONS

each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.slug)


def shown_words(lesson):
    picture = lesson.picture(**{name: spec.default for name, spec in lesson.sliders.items()})
    words = [lesson.tab, lesson.title, lesson.text, lesson.challenge, str(lesson.folded), str(lesson.question)]
    words += [f"{spec.label} {spec.help}" for name, spec in lesson.sliders.items() if name not in lesson.only_in_links]
    words += [each.label for each in picture.readings]
    for figure in picture.figures.values():
        words += re.findall(r"'(?:text|name)': '([^']*)'", str(figure))
    return re.sub(r"<sub>(\w+)</sub>", r"_\1", " ".join(words))


def test_no_term_comes_before_its_lesson_or_is_missing_from_it():
    seen = ""
    for lesson in LESSONS:
        words = shown_words(lesson)
        for term in (each for each in TERMS if each.lesson == lesson.slug):
            pattern = "|".join(rf"(?<!\w){re.escape(each)}(?!\w)" for each in term.spellings)
            assert not re.search(pattern, seen, re.IGNORECASE), term.name
            assert re.search(pattern, f"{lesson.text} {lesson.question.text}"), term.name
        seen += words
    assert not re.search(r"F₀|P₊|STIRAP|\bshots?\b", seen)


@each_lesson
def test_coloured_words_are_in_the_text_and_their_colours_in_the_picture(lesson):
    figures = str(lesson.picture(**{name: spec.default for name, spec in lesson.sliders.items()}).figures)
    assert [words for words, colour in lesson.inks.items() if words not in lesson.text or colour not in figures] == []


@each_lesson
def test_the_challenge_starts_unsolved_and_can_be_solved(lesson):
    start = {name: spec.default for name, spec in lesson.sliders.items()}
    solution = {name: lesson.sliders[name].check(name, value) for name, value in SOLUTIONS[lesson.slug].items()}
    assert 1 <= len(start) <= 3
    assert not lesson.picture(**start).is_solved
    assert lesson.picture(**start | solution).is_solved


@each_lesson
@pytest.mark.parametrize("end", [0, -1])
def test_the_ends_of_the_sliders_draw(lesson, end):
    ends = {name: spec.check(name, (spec.choices or spec.limits)[end]) for name, spec in lesson.sliders.items()}
    picture = lesson.picture(**ends)
    assert all(go.Figure(figure).data for figure in picture.figures.values())
    assert "nan" not in str(picture.readings)


@each_lesson
def test_a_lesson_as_it_opens_links_to_a_gate_without_warnings(lesson):
    scenario = lesson.picture(**{name: spec.default for name, spec in lesson.sliders.items()}).scenario
    assert scenario is None or not simulate(scenario.with_values({"noise.shots": 0})).warnings
