"""What Tune keeps for a session: the lab's limits, and a design that waits to be taken. The link holds both."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cztqd_core import InputError, Scenario
from cztqd_core.base.errors import quote
from cztqd_core.scenario import SPECS, links, spec_of
from cztqd_core.scenario.inputs import as_new_gate
from cztqd_core.scenario.spec import Value, as_text
from cztqd_core.studies.tuning.limits import LIMIT_SPECS
from cztqd_core.studies.tuning.progress import Course
from pages.ui import jobs

SLOTS = ("design", "tune")  # each method has its own job, so that a look at the other loses nothing
PREFIXES = _LIMIT, _FOUND = "limit.", "found."
_HOLD = "hold"


def _differences(start: Scenario, best: Scenario) -> dict[str, Value]:
    switched = start.with_values({"protocol": best.protocol})  # which moves some defaults
    return {"protocol": best.protocol} | {key: best[key] for key in SPECS if best[key] != switched[key]}


@dataclass
class Tuning:
    limits: dict[str, Value] = field(default_factory=dict)  # those that the user has set
    held: tuple[str, ...] | None = None  # None until the user chooses
    taken: Scenario | None = None  # the last design that became the session's gate
    _start: Scenario | None = None  # the gate that the last search began from
    _found: Mapping[str, Value] = field(default_factory=dict)  # how its result differs from that gate
    _collected: dict[str, Course] = field(default_factory=dict)

    def collect(self) -> None:
        """Take over the result of any search that has ended, on whichever page the user then is."""
        for slot in SLOTS:
            course = jobs.ended_with(slot)
            if course and course.best and course is not self._collected.get(slot):
                self._collected[slot] = course
                self._start, self._found = course.start.without("lab"), _differences(course.start, course.best)

    def found_for(self, scenario: Scenario) -> Scenario | None:
        """The result of the last search, if that began from this gate."""
        if self._start != scenario.without("lab"):
            return None
        return as_new_gate(scenario.with_values(self._found), scenario)

    def to_query(self, scenario: Scenario) -> dict[str, str]:
        query = {_LIMIT + name: as_text(value) for name, value in self.limits.items()}
        if self.held is not None:
            query[_LIMIT + _HOLD] = as_text(self.held)
        if self.found_for(scenario):
            query |= {_FOUND + key: as_text(value) for key, value in self._found.items()}
        return query

    def read(self, query: Mapping[str, str], scenario: Scenario) -> None:
        """Raises, and changes nothing, if any part is not allowed."""
        typed = links.under(_LIMIT, query)
        hold = typed.pop(_HOLD, None)
        if unknown := [name for name in typed if name not in LIMIT_SPECS]:
            raise InputError(f"there is no limit {quote(unknown[0])}")
        limits = {name: LIMIT_SPECS[name].parse(name, text) for name, text in typed.items()}
        texts = links.under(_FOUND, query)
        found = {key: spec_of(key).parse(key, text) for key, text in texts.items()}
        if found:
            scenario.with_values(found)
            self._start, self._found = scenario.without("lab"), found
        self.limits = limits
        self.held = None if hold is None else tuple(key for key in hold.split("~") if key in SPECS)
