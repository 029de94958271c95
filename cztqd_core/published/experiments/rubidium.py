"""Evered et al. 2023: the simulated budget of their time-optimal gate, and its measured fidelity."""

import numpy as np

from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.noise.effects import doppler_sigma
from cztqd_core.published.claims import Claim, Computed
from cztqd_core.published.experiments.scorecard import (
    NOT_ALIKE,
    NOT_MODELLED,
    NOT_PUBLIC,
    PERCENT,
    Scorecard,
    gate_budget,
    total_of,
)
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.labs import RUBIDIUM
from cztqd_core.studies.dynamics import atom_trace
from cztqd_core.studies.simulation import simulate

_THREE_LEVELS = 4 / 3  # what their three intermediate levels do to the first-order scattering from |1⟩
_NO_RETURN = {"apparatus.branch_p_to_0": 0, "apparatus.branch_p_to_1": 0}


def _percent(scenario: Scenario, term: str) -> float:
    return gate_budget(scenario.with_values({"noise.shots": 0})).terms[term].mean / PERCENT.size


def _from_other_levels_percent(scenario: Scenario) -> float:
    """What two more intermediate levels would scatter from |1⟩. No sense of the pulse is dark to them.

    Over the four qubit states one atom starts in |1⟩, on average, and is there for as long as it is not in |r⟩.
    """
    system, dynamics = calibrate(scenario).on(scenario), simulate(scenario.with_values({"noise.shots": 0})).dynamics
    blue_mhz = np.asarray(dynamics.blue_mhz)
    lit_us = np.trapezoid((blue_mhz / blue_mhz.max()) ** 2, dynamics.times_us)
    rate_per_us = (blue_mhz.max() / (2 * scenario.pulse.delta_blue_mhz)) ** 2 / scenario.atoms.intermediate_lifetime_us
    return float((_THREE_LEVELS - 1) * rate_per_us * (lit_us - atom_trace(system).rydberg_time_us) / PERCENT.size)


def _scattering(sense: str, printed: str, scenario: Scenario) -> Claim:
    ours, as_loss = _percent(scenario, "scattering"), _percent(scenario.with_values(_NO_RETURN), "scattering")
    cause = Computed(
        f"{1 - ours / float(printed):.0%} low. Their three intermediate levels scatter 4/3 as much from |1⟩ as our "
        "one; that third, added to either sense, would make ours about "
        f"{ours + _from_other_levels_percent(scenario):.3f}. With no return to the qubit after a jump, one level "
        f"gives {as_loss:.3f}."
    )
    return Claim(f"Scattering, {sense} sense", printed, ours, cause=cause)


def _scattering_from_zero(printed: str, scenario: Scenario) -> Claim:
    ours = _percent(scenario, "scattering_from_0")
    cause = Computed(
        f"{1 - ours / float(printed):.0%} low. If the same 4/3 holds for |0⟩, ours becomes {_THREE_LEVELS * ours:.3f}."
    )
    return Claim("Scattering from |0⟩", printed, ours, cause=cause)


def _dephasing(scenario: Scenario) -> tuple[Claim, Claim]:
    """With each atom's own shift, and with a shared one."""
    held_still = scenario.without("atoms.distance_um")  # the spread of B is slow to average, and no part of this term
    own, shared = (
        gate_budget(held_still.with_values({"noise.t2_star_sharing": sharing})).terms["dephasing"]
        for sharing in ("independent", "shared")
    )
    doppler_share = (doppler_sigma(scenario) * scenario["noise.t2_star_us"]) ** 2 / 2  # of the variance 2/T₂*²
    mixed = (doppler_share * own.mean + (1 - doppler_share) * shared.mean) / PERCENT.size
    between = Computed(
        f"neither sharing matches; theirs lies between. Doppler shifts, which are each atom's own, are "
        f"{doppler_share:.0%} of the variance. Sharing only the rest gives {mixed:.3f}, which misses too."
    )
    return (
        Claim("T₂*, each atom its own shift", "0.134", **PERCENT.of(own), cause=between),
        Claim("T₂*, one shared shift", "0.134", **PERCENT.of(shared), cause="The same row, read the other way."),
    )


def scorecard() -> Scorecard:
    scenario = RUBIDIUM.scenario
    budget = gate_budget(scenario)
    dark = _scattering("dark", "0.043", scenario)
    bright = _scattering("bright", "0.103", scenario.with_values({"pulse.sense": "normal"}))
    from_zero = _scattering_from_zero("0.019", scenario)
    decay = Claim("Rydberg decay", "0.113", **PERCENT.of(budget.terms["rydberg_decay"]))
    own, shared = _dephasing(scenario)
    spread = Claim(
        "Spread of B",
        "0.012",
        **PERCENT.of(budget.terms["blockade_spread"]),
        unjudged=NOT_PUBLIC,
        cause="The trap's waist was not found in their text, so ours is assumed.",
    )
    second_level = Claim(
        "A second Rydberg level",
        "0.06",
        None,
        printed_up_to="0.15",
        unjudged=NOT_MODELLED,
        cause="It lies 24 MHz away. The model has one Rydberg level.",
    )
    jumps = [dark, from_zero, decay]
    totals = [
        total_of("Sum of dark, |0⟩ and decay", jumps, "Mostly the scattering, as above."),
        total_of("The same with T₂*, own shifts", [*jumps, own], "Low scattering and a high T₂* row partly cancel."),
        total_of("The same with T₂*, shared", [*jumps, shared], "Scattering and the T₂* row are both low."),
    ]
    measured = Claim(
        "Measured: F = 99.48(2)%",
        "0.52",
        **PERCENT.of(budget.total),
        printed_error=0.02,
        unjudged=NOT_ALIKE,
        cause="Ours lacks the second Rydberg level and laser noise. Their own rows also sum to less than this.",
    )
    caveat = "Their rows are simulated too; only the last figure is measured."
    rows = [dark, bright, from_zero, decay, own, shared, spread, second_level]
    return Scorecard(RUBIDIUM, PERCENT, rows, totals, [measured], caveat)
