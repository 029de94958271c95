"""What to change about the largest term of a budget, and what the change would gain.

A source of noise has one obvious knob, which its entry names. Leakage, the phase error and scattering depend on
several, so each of those knobs is tried on a gate that is calibrated again, and the best is named.
"""

import math
from collections.abc import Callable, Iterator

from cztqd_core.base.errors import InputError
from cztqd_core.base.numbers import loss_text
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.fidelity.noise.sources import LEAKAGE, PHASE, SECOND_LEVEL, sources_by_name
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.scenario import Scenario

_Knob = tuple[str, dict[str, object]]  # the change in words, and the keys that make it
_SCATTERING = ("scattering", "scattering_from_0")
_FIRST_EDGE_NS = 20.0
_WORTH_NAMING = 0.8  # a knob must leave less than this share of the error without noise
_NO_KNOB = "No single setting mends it: Tune can design a pulse for this lab."


def _farther_from_p(scenario: Scenario) -> _Knob:
    values: dict[str, object] = {"pulse.delta_blue_mhz": 2 * scenario.pulse.delta_blue_mhz}
    for key in filter(scenario.uses, ("pulse.omega_blue_mhz", "pulse.omega_red_mhz")):
        values[key] = math.sqrt(2) * scenario[key]
    return "doubling Δ_B and the power of both lasers", values


def _knobs_for_scattering(scenario: Scenario) -> Iterator[_Knob]:
    yield _farther_from_p(scenario)
    if scenario.uses("pulse.sense"):
        other = "mirrored" if scenario.pulse.sense == "normal" else "normal"
        yield f"playing the pulse in the {other} sense", {"pulse.sense": other}


def _knobs_for_the_second_level(scenario: Scenario) -> Iterator[_Knob]:
    yield "doubling the magnetic field", {"atoms.second_level_mhz": 2 * scenario["atoms.second_level_mhz"]}
    if held := family_of(scenario).held_keys(scenario):
        yield "calibrating the phases again", dict.fromkeys(held)


def _knobs_for_the_pulse(scenario: Scenario) -> Iterator[_Knob]:
    if held := family_of(scenario).held_keys(scenario):
        yield "calibrating the phases again", dict.fromkeys(held)
    stronger: dict[str, object] = {"atoms.blockade_mhz": 2 * scenario.atoms.blockade_mhz}
    yield "doubling the blockade B, by moving the atoms 11% closer,", stronger
    if scenario.uses("pulse.duration_us"):
        yield "doubling the duration T", {"pulse.duration_us": 2 * scenario.pulse.duration_us}
    if scenario.excitation == "quadrupole":
        yield _farther_from_p(scenario)
    if scenario.excitation == "quadrupole" and scenario.uses("pulse.edge_ns"):
        edge_ns = 2 * scenario.pulse.edge_ns or _FIRST_EDGE_NS
        yield f"giving the pulse edges of {edge_ns:g} ns", {"pulse.edge_ns": edge_ns}
    if rise_ns := scenario.hardware.rise_time_ns:
        yield "a modulator that is twice as fast", {"hardware.rise_time_ns": rise_ns / 2}


def _best_knob(scenario: Scenario, knobs: Iterator[_Knob], measure: str) -> str:
    """A sentence on the knob that helps most, or nothing if none helps much. Decay counts, so slowness has its cost."""

    def error_of(trial: Scenario) -> float:
        return 1 - noise_free_fidelity(calibrate(trial).on(trial), measure=measure)

    present = error_of(scenario)
    least, sentence = _WORTH_NAMING * present, ""
    for words, values in knobs:
        try:
            error = error_of(scenario.with_values(values))
        except InputError:  # this lab cannot make that change
            continue
        if error < least:
            least = error
            sentence = f"{words} would take the error without noise from {loss_text(present)} to {loss_text(error)}."
    return sentence


def remedy_for(
    name: str, scenario: Scenario, gate: Gate, measure: str, total: float, fidelity_of: Callable[[Scenario], float]
) -> str:
    """One sentence for the term of this name. `fidelity_of` solves the same gate on other atoms."""
    sentence = ""
    if name in (LEAKAGE.name, PHASE.name):
        sentence = _best_knob(scenario, _knobs_for_the_pulse(scenario), measure) if gate.is_built_in else ""
        sentence = sentence or _NO_KNOB
    elif name == SECOND_LEVEL.name:
        sentence = _best_knob(scenario, _knobs_for_the_second_level(scenario), measure) if gate.is_built_in else ""
        sentence = sentence or "A stronger magnetic field moves it away: Errors shows the error against the field."
    elif name in _SCATTERING and gate.is_built_in:
        sentence = _best_knob(scenario, _knobs_for_scattering(scenario), measure)
    if not sentence:
        source = sources_by_name()[name]
        remedied = 1 - fidelity_of(source.remedied(scenario))
        sentence = f"{source.remedy} would take the total from {loss_text(total)} to {loss_text(remedied)}."
    return sentence[0].upper() + sentence[1:]
