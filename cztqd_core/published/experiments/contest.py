"""cTQD on a lab's apparatus, beside the lab's own gate."""

import math
from dataclasses import astuple, dataclass

from cztqd_core.base.numbers import error_text, loss_text
from cztqd_core.base.text_table import Cell, Table
from cztqd_core.base.units import NS_PER_US
from cztqd_core.families import CTQD, CTQD_CHIRPED, family_of
from cztqd_core.published.experiments.scorecard import gate_budget
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.labs import ASSUMED, Lab
from cztqd_core.studies.budget import REMAINDER, Budget
from cztqd_core.studies.comparing.entrants import matched
from cztqd_core.studies.result import Result, errors_of, no_loss_error
from cztqd_core.studies.simulation import simulate


@dataclass(frozen=True)
class Entry:
    name: str
    result: Result
    budget: Budget

    @classmethod
    def of(cls, name: str, scenario: Scenario) -> "Entry":
        return cls(name, simulate(scenario), gate_budget(scenario))

    @property
    def largest_cause(self) -> str:
        name = next(name for name in self.budget.terms if name != REMAINDER)
        return f"{self.budget.labels[name]}, {loss_text(self.budget.terms[name].mean)}"


@dataclass(frozen=True)
class Contest:
    theirs: Entry
    ctqd: Entry
    caveat: str  # where their gate is not quite theirs

    @property
    def winner(self) -> Entry | None:
        """By over two standard errors."""
        best, other = sorted((self.theirs, self.ctqd), key=lambda each: each.budget.total.mean)
        error = math.hypot(*(each.budget.total.standard_error or 0.0 for each in (best, other)))
        return best if other.budget.total.mean - best.budget.total.mean > 2 * error else None

    @property
    def finding(self) -> str:
        outcome = f"the {self.winner.name} gate wins" if self.winner else "it is too close to call"
        theirs, ctqd = (loss_text(each.budget.total.mean) for each in (self.theirs, self.ctqd))
        longer = self.ctqd.result.gate_time_us / self.theirs.result.gate_time_us
        broken = "Here cTQD is not a working gate even without noise. " * (not self.ctqd.result.conditions.all_hold)
        return (
            f"On this apparatus {outcome}: cTQD has an average gate error of {ctqd}, against {theirs} for the "
            f"{self.theirs.name} gate, and takes {longer:.1f} times as long. {broken}{self.caveat}"
        ).strip()

    @property
    def terms(self) -> str:
        words = (
            "Both are the model's, with the same atoms, noise and peak Rabi frequency. cTQD has the paper's sweep, "
            "played slower to fit that peak, and calibrated phases. It is not tuned."
        )
        if self.ctqd.result.scenario.excitation == "dipole":
            return words
        return (
            f"{words} The peak is the stronger laser's. cTQD is played as a two-photon lab would play it: the blue "
            "laser has the one-photon pulse's shape, and its light shift is chirped out."
        )

    @property
    def warnings(self) -> list[str]:
        return [f"{each.name}: {text}" for each in (self.theirs, self.ctqd) for text in each.result.warnings]

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [
                each.name[0].upper() + each.name[1:] if each is self.theirs else each.name,
                f"{each.result.gate_time_us * NS_PER_US:.0f}",
                f"{each.result.peak_rabi_mhz:.4g}",
                (error_text(*astuple(errors_of(each.result, "gate").whole)), "good" * (each is self.winner)),
                error_text(*astuple(no_loss_error(each.result))),
                error_text(errors_of(each.result, "gate").intrinsic),
                each.largest_cause,
            ]
            for each in (self.theirs, self.ctqd)
        ]
        errors = ["Realistic average gate error", "With no atom lost", "Intrinsic"]
        return Table(["Gate", "Gate time (ns)", "Peak Ω (MHz)", *errors, "Largest cause"], rows)


def rival_of(lab: Lab) -> Scenario:
    return matched(lab.scenario, CTQD if lab.scenario.excitation == "dipole" else CTQD_CHIRPED)


def contest(lab: Lab) -> Contest:
    scenario = lab.scenario
    rival = rival_of(lab)
    protocol = next(each for each in lab.inputs if each.key == "protocol")
    caveat = f"The {protocol.value} gate is assumed. {protocol.grounds}" if protocol.mark == ASSUMED else ""
    return Contest(Entry.of(scenario.protocol, scenario), Entry.of(family_of(rival).label, rival), caveat)
