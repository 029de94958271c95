"""A session's slow work: it runs in the background, reports as it goes, and stops when nobody is waiting for it."""

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from cztqd_core import Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.monte_carlo import check_work
from cztqd_core.scenario.caching import exact_key
from pages.ui.shared_jobs import Claim, Progress, Report, Work  # noqa: F401 - the pages use `jobs.Report`

MAX_STEPS = 6e8  # per job: about a minute of one core, since a server may be shared by a class
MAX_SEARCH_STEPS = 10 * MAX_STEPS  # a search's steps carry no decay, so each is several times cheaper
_AUTOMATIC_GRACE_S = 8.0  # a closed tab looks like a dropped connection, and should not keep a core busy for long

_Value = TypeVar("_Value")


def _is_connected(session_id: str) -> bool:
    try:
        return runtime.get_instance().is_active_session(session_id)
    except RuntimeError:  # there is no server
        return False


class _Presence:
    """Whether this session is still there. The connection tells, not the polls: a hidden tab polls once a minute."""

    def __init__(self, grace_s: float) -> None:
        context = get_script_run_ctx()
        self._session_id = context.session_id if context else ""
        self._grace_s = grace_s
        self._missing_since: float | None = None

    def note_poll(self) -> None:
        self._missing_since = None

    def is_there(self) -> bool:
        if _is_connected(self._session_id):
            self._missing_since = None
            return True
        now, since = time.monotonic(), self._missing_since
        if since is None:
            since = self._missing_since = now
        return now - since <= self._grace_s


class _Slot:
    def __init__(self, key: Hashable, work: Work[_Value], *, is_requested: bool, share: bool, at_once: bool) -> None:
        # Streamlit discards an expired session only when another comes or goes, so its lifetime is timed here too.
        grace_s = st.get_option("server.disconnectedSessionTTL") if is_requested else _AUTOMATIC_GRACE_S
        self.is_requested = is_requested
        self.presence = _Presence(grace_s)
        self.claim = Claim(key, work, self.presence.is_there, keep_result=share, at_once=at_once)


def check_size(scenario: Scenario, runs: int) -> None:
    """Refuse a job of this many Monte Carlo runs if it is too large for a shared server."""
    check_work(runs * FastEngine().work(calibrate(scenario).on(scenario)), scenario.noise.shots, MAX_STEPS)


def _slots() -> dict[str, _Slot]:
    slots: dict[str, _Slot] = st.session_state.setdefault("jobs", {})
    return slots


def _follow(
    slot: str, inputs: Hashable, work: Work[_Value], *, is_requested: bool, share: bool, at_once: bool = False
) -> Progress[_Value]:
    key, held = (slot, exact_key(inputs)), _slots().get(slot)
    if held is None or held.claim.key != key or held.claim.has_lapsed:
        cancel(slot)
        held = _slots()[slot] = _Slot(key, work, is_requested=is_requested, share=share, at_once=at_once)
    held.presence.note_poll()
    return held.claim.progress


def watch(
    slot: str, inputs: Hashable, work: Work[_Value], *, share: bool = True, at_once: bool = False
) -> Progress[_Value]:
    """The progress of the work for exactly these inputs. Work in this slot for any others is cancelled.

    Large results should not `share` the server's cache. Unless `at_once`, the work first waits for a slider to rest.
    """
    return _follow(slot, inputs, work, is_requested=False, share=share, at_once=at_once)


def result_of(
    slot: str, inputs: Hashable, compute: Callable[[], _Value], *, share: bool = True, at_once: bool = False
) -> Progress[_Value]:
    """Like `watch`, for work that has nothing to report until it is done."""
    return watch(slot, inputs, lambda report: report(1.0, compute()), share=share, at_once=at_once)


def on_request(slot: str, inputs: Hashable, work: Work[_Value], label: str) -> Progress[_Value]:
    """Like `watch`, behind a start button and a stop button. Stopping keeps what has been found.

    The work goes on while the user is on another page or disconnected, for as long as the session lasts.
    """
    requests: dict[str, Hashable] = st.session_state.setdefault("requests", {})

    def start() -> None:
        cancel(slot)
        requests[slot] = inputs

    def stop() -> None:
        if held := _slots().get(slot):
            held.claim.release()

    if requests.get(slot) == inputs:
        progress = _follow(slot, inputs, work, is_requested=True, share=True)
    else:
        cancel(slot)
        requests.pop(slot, None)
        progress = Progress(is_running=False)
    st.button(label, key=f"{slot}-start", type="primary", on_click=start, disabled=progress.is_running)
    st.button("Stop", key=f"{slot}-stop", on_click=stop, disabled=not progress.is_running)
    return progress


def is_running(slot: str) -> bool:
    held = _slots().get(slot)
    return held is not None and held.claim.progress.is_running


def ended_with(slot: str) -> Any:
    """What the work in this slot last reported, once it has finished or been stopped."""
    held = _slots().get(slot)
    return held.claim.progress.value if held and not held.claim.progress.is_running else None


def pause(slot: str) -> None:
    """Keep the work's progress, but leave the cores to a drag. It goes on by itself once the calls stop."""
    if held := _slots().get(slot):
        held.claim.pause()


def cancel(slot: str) -> None:
    """Give up this session's share in the work. It stops unless another session is waiting for it."""
    if held := _slots().pop(slot, None):
        held.claim.release()


def cancel_automatic() -> None:
    """Cancel the unfinished work that a page started by itself."""
    for slot, held in list(_slots().items()):
        if held.claim.progress.is_running and not held.is_requested:
            cancel(slot)
