"""Reading a file from a browser. It is read in a child process, so that no file can crash or stall the server."""

import functools
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

from cztqd_core import InputError, Scenario
from cztqd_core.base import child
from cztqd_core.scenario import files
from pages.ui import display, jobs

QUEUE = child.Queue(most_at_once=2)
_SCENARIO_QUEUE = child.Queue(most_at_once=2)  # these files are small, and must not wait behind a large table
_SECONDS, _SECONDS_PER_MB, _MOST_SECONDS = 20, 4, 120
_MEGABYTES, _MEGABYTES_PER_MB, _MOST_MEGABYTES = 450, 30, 1200
_ADVICE = "the file is damaged, or too large for a shared server. The command line and Python can read larger ones"

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Outcome(Generic[_Value]):
    value: _Value | None = None
    error: InputError | None = None
    place_in_queue: int = 0


def allowance_for(byte_count: int) -> child.Allowance:
    megabytes = byte_count / 1e6
    return child.Allowance(
        seconds=min(_SECONDS + _SECONDS_PER_MB * megabytes, _MOST_SECONDS),
        megabytes=min(_MEGABYTES + _MEGABYTES_PER_MB * megabytes, _MOST_MEGABYTES),
    )


def _in_a_child(read: Callable[[bytes], _Value], raw: bytes, while_waiting: Callable[[], object]) -> _Value:
    return child.call(
        functools.partial(read, raw),
        what="reading the file",
        priority=child.LOW,
        allowance=allowance_for(len(raw)),
        while_waiting=while_waiting,
        advice=_ADVICE,
    )


def outcome_of(slot: str, request: Hashable, read: Callable[[bytes], _Value], raw: bytes) -> Outcome[_Value] | None:
    """What `read` makes of the file. Until that is known this says so on the page, polls, and returns None.

    `request` stands for the file and the way of reading it, and must be this session's own.
    """

    def work(report: jobs.Report[Outcome[_Value]]) -> None:
        try:
            with QUEUE.turn(lambda place: report(0.0, Outcome(place_in_queue=place))):
                outcome = Outcome(_in_a_child(read, raw, lambda: report(0.0, Outcome())))
        except InputError as error:
            outcome = Outcome(error=error)
        report(1.0, outcome)

    job = jobs.watch(slot, request, work, share=False, at_once=True)
    if not job.is_running:
        jobs.cancel(slot)
        return Outcome(error=InputError(job.error.rstrip("."))) if job.error else job.value
    place = job.value.place_in_queue if job.value else 0
    doing = f"The file is number {place} in the queue to be read." if place else "Reading the file…"
    display.show(f"{slot}-progress", display.notes(doing), pending=True)
    return None


def scenario_in(raw: bytes) -> Scenario:
    """This takes under a second, so the session waits for it."""
    with _SCENARIO_QUEUE.turn(lambda _: None):
        return Scenario.from_dict(_in_a_child(files.parse, raw, lambda: None))
