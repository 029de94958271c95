"""From two atoms and a goal to the cTQD gate, a lesson at a time."""

from pathlib import Path

import streamlit as st

from cztqd_core.lessons import markup
from cztqd_core.lessons.course import GLOSSARY, LESSONS, RECAP
from cztqd_core.lessons.lesson import Estimate, Lesson
from cztqd_core.lessons.terms import TERMS
from cztqd_core.views.figures.style import subscripts
from pages.parts.learn import progress as learn_progress
from pages.parts.learn import questions as learn_questions
from pages.parts.learn import sliders
from pages.ui import display, shell

TABS = {lesson.slug: f"**{number}** {lesson.tab}" for number, lesson in enumerate(LESSONS, 1)}
TABS |= {RECAP.slug: RECAP.tab, "glossary": "Glossary"}
TONES = {None: "", True: "good", False: "bad"}


def pick_lesson() -> str:
    """As `shell.section_picker`, but the sliders in the link change with the lesson."""
    slug = shell.read_section("lesson", TABS)
    with st.container(key="picker", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.segmented_control(
            "Lesson",
            list(TABS),
            format_func=TABS.__getitem__,
            key="lesson",
            on_change=lambda: sliders.write_link(st.session_state["lesson"]),
            required=True,
            label_visibility="collapsed",
        )
        previous_and_next(slug, "←", "→")
    return slug


def previous_and_next(slug: str, back: str, onward: str) -> None:
    slugs = list(TABS)
    for label, step in ((back, -1), (onward, 1)):
        index = slugs.index(slug) + step
        st.button(
            label,
            on_click=sliders.write_link,
            args=(slugs[index % len(slugs)],),
            type="primary" if step > 0 else "secondary",
            disabled=not 0 <= index < len(slugs),
        )


def start_over() -> None:
    learn_progress.current().start_over()
    sliders.forget()
    sliders.write_link(LESSONS[0].slug)


def footer(slug: str) -> None:
    with st.container(key="footer", horizontal=True, vertical_alignment="center", horizontal_alignment="right"):
        with st.popover("Start over", type="tertiary", key=f"start-over-{learn_progress.current().fresh_starts}"):
            st.button("Clear all my answers and ticks", on_click=start_over)
        previous_and_next(slug, "← Previous", "Next →")


def challenge(lesson: Lesson, is_met: bool, is_solved: bool) -> display.Block:
    if is_solved:
        return display.notes(f"✓ Solved: {subscripts(lesson.challenge)}", tone="solved")
    missing = " The sliders are right; now work out the number in the question." if is_met else ""
    return display.notes(f"Challenge: {subscripts(lesson.challenge)}{missing}", tone="finding")


@shell.fragment
def experiment(lesson: Lesson) -> None:
    values, is_dragging = sliders.show(lesson)
    picture = lesson.picture(**values)
    lacks_number = isinstance(lesson.question, Estimate) and not learn_questions.is_right(lesson.slug, lesson.question)
    is_solved, progress = picture.is_solved and not lacks_number, learn_progress.current()
    extras = {name: {"playable": lesson.is_playable} for name in picture.figures}
    readings = [
        display.Tile(
            f"reading-{index}",
            subscripts(each.label),
            each.value + {None: "", True: " ✓", False: " ✗"}[each.holds],
            tone=TONES[each.holds],
        )
        for index, each in enumerate(picture.readings)
    ]
    # What the screen leaves, unless that makes narrow figures too tall.
    height = (
        f"min(var(--lesson-chart-height) - {40 * lesson.is_playable}px, max(330px, {84 // len(picture.figures)}vw))"
    )
    display.show(
        f"picture-{lesson.slug}",
        display.charts(picture.figures, columns=len(picture.figures), height=height, extras=extras),
        display.tiles(*readings),
        challenge(lesson, picture.is_solved, is_solved),
    )
    if picture.scenario:
        shell.open_in_explorer(picture.scenario, picture.link_label)
    if is_solved and not is_dragging and not progress.is_ticked(lesson.slug):
        progress.tick(lesson.slug)
        st.rerun()  # the tabs are outside this fragment


def show_lesson(lesson: Lesson) -> None:
    sliders.read_link(lesson)
    with st.container(key="classroom"):
        words, live = st.columns([5, 9], gap="medium")
    with words:
        st.header(markup.label(lesson.title))
        learn_questions.write(lesson.text, lesson.inks, TERMS)
        if lesson.equation:
            st.latex(lesson.equation)
        if lesson.folded:
            with st.expander(markup.label(lesson.folded[0]), key=f"folded-{lesson.slug}"):
                learn_questions.write(lesson.folded[1], lesson.inks)
        lead = "Work it out first." if isinstance(lesson.question, Estimate) else "Think first."
        learn_questions.ask(lesson.slug, lesson.question, lead, lesson.inks)
    with live:
        with st.container(key="experiment"):
            experiment(lesson)
        footer(lesson.slug)


def show_recap() -> None:
    with st.container(key="classroom"):
        words, recall = st.columns([2, 3], gap="medium")
    with words:
        st.header(RECAP.title)
        learn_questions.write(RECAP.text, terms=TERMS)
    questions = {f"{RECAP.slug}-{number}": each for number, each in enumerate(RECAP.questions, 1)}
    with recall:
        for number, (name, question) in enumerate(questions.items(), 1):
            learn_questions.ask(name, question, f"{number}.")
        footer(RECAP.slug)
    if all(learn_questions.is_right(name, question) for name, question in questions.items()):
        learn_progress.current().tick(RECAP.slug)


shell.start("Learn")
st.html(Path(__file__).parent / "parts" / "learn" / "style.css")
slug = pick_lesson()
lesson = next((each for each in LESSONS if each.slug == slug), None)
shell.prepare_solver(lesson.excitation if lesson else "dipole")
with st.container():  # one place for every kind of tab, so that what follows is not mounted anew
    if lesson:
        show_lesson(lesson)
    elif slug == RECAP.slug:
        show_recap()
    else:
        st.header("Glossary")
        display.show("glossary", display.table(GLOSSARY))
        footer(slug)
learn_progress.keep(list(TABS), slug)
