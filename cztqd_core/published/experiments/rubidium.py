"""Evered et al. 2023: the simulated budget of their time-optimal gate, and its measured fidelity."""

import math

from cztqd_core.base.text_table import Table
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.noise.effects import doppler_sigma
from cztqd_core.published.claims import Claim, Computed
from cztqd_core.published.experiments.scorecard import (
    NOT_ALIKE,
    NOT_PUBLIC,
    PERCENT,
    Scorecard,
    gate_budget,
    total_of,
)
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.labs import RUBIDIUM
from cztqd_core.studies.magnetic_field import OFFSET, intrinsic_error_on, with_level_far_away
from cztqd_core.studies.measuring.benchmarks import DRAWS, METHODS, all_benchmarks
from cztqd_core.studies.measuring.channels import ensemble_of
from cztqd_core.views.measuring import Benchmarks

# ΩT = 2π × 1.215, no detuning, and a phase of amplitude 2π × 0.1122 at the frequency 1.0431 Ω.
_THEIR_PROFILE = (math.tau * 1.215, 0.0, math.tau * 0.1122, 1.0431)
# In per cent, for each method: the measured error per gate, its uncertainty, and what they simulate.
_BENCHMARKS = {"echo": ("0.46", 0.02, "0.49"), "global": ("0.52", 0.02, "0.51"), "bell": ("0.48", 0.04, "0.55")}


def _scattering(text: str, printed: str, scenario: Scenario, term: str) -> Claim:
    """As in their budget, without r′ itself. Its intermediate level stays, and raises the scattering by a third."""
    quiet = with_level_far_away(scenario).with_values({"noise.shots": 0})
    ours = gate_budget(quiet).terms[term].mean / PERCENT.size
    cause = Computed(f"{ours / float(printed) - 1:+.0%}. We have two intermediate levels, where they have three.")
    return Claim(text, printed, ours, cause=cause)


def _added_percent(scenario: Scenario, calibrated_on: Scenario) -> float:
    """What the second level adds to the intrinsic error of the gate that is calibrated on the other scenario."""
    far = with_level_far_away(calibrated_on)
    without = intrinsic_error_on(far, calibrate(far), "gate")
    return (intrinsic_error_on(scenario, calibrate(calibrated_on), "gate") - without) / PERCENT.size


def _second_level(scenario: Scenario) -> tuple[Claim, Claim]:
    """With their published pulse, which knows nothing of that level; and with a pulse that is calibrated for it."""
    theirs = scenario.with_values({"phases.time_optimal": _THEIR_PROFILE})
    held, nearer, farther = (
        _added_percent(scenario.with_values({OFFSET: scenario[OFFSET] + step_mhz}), theirs) for step_mhz in (0, 1, -1)
    )
    cause = Computed(
        "ours refits the pulse's four settings to this level, which lowers the error. What the two edges "
        f"leak into r′ interferes, so the held figure is delicate: 1 MHz either way makes it {nearer:.2f} or "
        f"{farther:.2f}, and our own pulse, calibrated without the level, gives "
        f"{_added_percent(scenario, with_level_far_away(scenario)):.2f}."
    )
    again = _added_percent(scenario, scenario)
    return (
        Claim("Second Rydberg level, their pulse held", "0.06", held, printed_up_to="0.15"),
        Claim(
            "Second Rydberg level, recalibrated", "0.06", again, printed_up_to="0.15", unjudged=NOT_ALIKE, cause=cause
        ),
    )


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


def benchmark_rows(found: Benchmarks) -> Table:
    """Their errors per gate beside ours, in per cent."""
    rows = [
        [
            METHODS[method],
            f"{measured} ± {error}",
            simulated,
            *(f"{found[method, draws].error_per_gate / PERCENT.size:.2f}" for draws in DRAWS),
        ]
        for method, (measured, error, simulated) in _BENCHMARKS.items()
    ]
    theirs = ["Measured by Evered et al.", "Simulated by them"]
    return Table(["Error per gate (%)", *theirs, "Ours, noise held", "Ours, noise drawn anew"], rows)


def _benchmarks(scenario: Scenario) -> list[Claim]:
    found = all_benchmarks(ensemble_of(scenario, calibrate(scenario).on(scenario)))
    claims = []
    for method, (measured, error, simulated) in _BENCHMARKS.items():
        held, redrawn = (found[method, draws].error_per_gate / PERCENT.size for draws in DRAWS)
        cause = Computed(
            f"ours has the slow noise held through a circuit; drawn anew for each gate it is {redrawn:.2f}. They "
            f"simulate {simulated}. Ours lacks laser noise, and is recalibrated for the second level."
        )
        text = f"Measured: {METHODS[method].lower()}"
        claims.append(Claim(text, measured, held, printed_error=error, unjudged=NOT_ALIKE, cause=cause))
    return claims


def scorecard() -> Scorecard:
    scenario = RUBIDIUM.scenario
    budget = gate_budget(scenario)
    dark = _scattering("Scattering, dark sense", "0.043", scenario, "scattering")
    bright = _scattering(
        "Scattering, bright sense", "0.103", scenario.with_values({"pulse.sense": "normal"}), "scattering"
    )
    from_zero = _scattering("Scattering from |0⟩", "0.019", scenario, "scattering_from_0")
    decay = Claim("Rydberg decay", "0.113", **PERCENT.of(budget.terms["rydberg_decay"]))
    own, shared = _dephasing(scenario)
    spread = Claim(
        "Spread of B",
        "0.012",
        **PERCENT.of(budget.terms["blockade_spread"]),
        unjudged=NOT_PUBLIC,
        cause="The trap's waist was not found in their text, so ours is assumed.",
    )
    jumps = [dark, from_zero, decay]
    totals = [
        total_of("Sum of dark, |0⟩ and decay", jumps, "It follows from the rows above."),
        total_of("The same with T₂*, own shifts", [*jumps, own], "Our T₂* row is high."),
        total_of("The same with T₂*, shared", [*jumps, shared], "Our T₂* row is low."),
    ]
    caveat = "Their single causes are simulated too; only the last three figures are measured."
    rows = [dark, bright, from_zero, decay, own, shared, spread, *_second_level(scenario)]
    return Scorecard(RUBIDIUM, PERCENT, rows, totals, _benchmarks(scenario), caveat)
