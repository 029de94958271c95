"""A lesson's words, and the questions that it asks."""

from collections.abc import Mapping, Sequence

import streamlit as st

from cztqd_core import InputError
from cztqd_core.lessons import markup
from cztqd_core.lessons.lesson import Estimate, Question, Term
from cztqd_core.scenario.spec import Spec
from pages.parts.learn import progress as learn_progress
from pages.ui import shell

_NUMBER = Spec(label="Your answer", help="", default=0.0, limits=(-1e9, 1e9))
_CHOSEN = "box-shadow: inset 0 0 0 2px light-dark(#00649e, #56b4e9); background: #56b4e933"
_YES, _NO = ":green[**Yes.**]", ":orange[**Not quite.**]"


def write(text: str, inks: Mapping[str, str] | None = None, terms: Sequence[Term] = ()) -> None:
    """Only for the course's own words, since it lets HTML through."""
    st.markdown(markup.marked(text, inks, terms), unsafe_allow_html=True)


def _answer(name: str) -> str | None:
    return learn_progress.current().entries.get(f"{name}/answer")


def _number(name: str) -> float | None:
    try:
        return float(str(_NUMBER.parse(_NUMBER.label, _answer(name) or "")))
    except InputError:
        return None


def is_right(name: str, question: Question | Estimate) -> bool:
    if isinstance(question, Question):
        return _answer(name) == question.options[question.right]
    number = _number(name)
    return number is not None and question.accepts(number)


def _choose(name: str, question: Question, inks: Mapping[str, str]) -> None:
    """Each option is a button, since a radio group answers at the touch of an arrow key."""
    entries, chosen = learn_progress.current().entries, _answer(name)
    with st.container(horizontal=True, gap="xsmall"):
        for index, option in enumerate(question.options):
            st.button(
                markup.label(option),
                key=f"option-{name}-{index}",
                on_click=entries.update,
                args=({f"{name}/answer": option},),
            )
    if chosen in question.options:
        button = f".st-key-option-{name}-{question.options.index(chosen)} button"
        st.html(f"<style>{button} {{ {_CHOSEN} }}</style>")  # a change of the button's type would drop the focus
        right = question.options[question.right]
        write(f"{_YES if chosen == right else f'{_NO} The answer is “{right}”.'} {question.explanation}", inks)


def _check(name: str, estimate: Estimate, field: str) -> None:
    entries, text = learn_progress.current().entries, st.session_state[field].strip().removesuffix(estimate.unit)
    try:
        number = _NUMBER.parse(_NUMBER.label, text)
    except InputError as error:
        is_ambiguous = "two ways" in str(error)
        st.session_state["estimate-error"] = str(error) if is_ambiguous else "Type a number, such as 12 or 0.5."
        return
    has_missed = _number(name) is not None and not is_right(name, estimate)
    entries[f"{name}/answer"] = f"{number:.10g}"
    if has_missed and not is_right(name, estimate):
        entries[f"{name}/revealed"] = "yes"


def _estimate(name: str, estimate: Estimate, inks: Mapping[str, str]) -> None:
    progress, number = learn_progress.current(), _number(name)
    field = f"estimate-{name}-{progress.fresh_starts}"
    if number is not None and not st.session_state.get(field):
        st.session_state[field] = f"{number:.10g}"
    with st.form(f"form-{name}", border=False), st.container(horizontal=True, vertical_alignment="center"):
        label = f"Your answer ({estimate.unit})" if estimate.unit else "Your answer"
        st.text_input(label, key=field, max_chars=30, label_visibility="collapsed", width=130, autocomplete="off")
        if estimate.unit:
            st.markdown(markup.label(estimate.unit), width="content")
        st.form_submit_button("Check", on_click=_check, args=(name, estimate, field))
    if error := st.session_state.pop("estimate-error", ""):
        st.error(shell.literal(error))
    elif is_right(name, estimate):
        write(f"{_YES} {estimate.explanation}", inks)
    elif number is not None and f"{name}/revealed" in progress.entries:
        answer = f"{float(f'{estimate.value:.3g}'):g}"
        answer = answer if estimate.accepts(float(answer)) else f"{estimate.value:g}"
        write(
            f"{_NO} The answer is {f'{answer} {estimate.unit}'.strip()}: enter it to go on. {estimate.explanation}",
            inks,
        )
    elif number is not None:
        write(f"{_NO} {estimate.hint}", inks)


def ask(name: str, question: Question | Estimate, lead: str, inks: Mapping[str, str] | None = None) -> None:
    with st.container(border=True, key=f"question-{name}", gap="xsmall"):
        write(f"**{lead}** {question.text}", inks)
        if isinstance(question, Question):
            _choose(name, question, inks or {})
        else:
            _estimate(name, question, inks or {})
