"""Which gates are compared, and how each is brought to the same peak Rabi frequency and set at its best."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cztqd_core.base.errors import InputError
from cztqd_core.families import CTQD, FREE_FORM, GateFamily, families_for, family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.calibration.trials import best_under_noise
from cztqd_core.families.common.paper_gates import SweptFamily
from cztqd_core.families.family import LEAST_DETUNING_LIMIT_MHZ, Limits, Peak
from cztqd_core.families.free_form import is_shaped
from cztqd_core.families.time_optimal import TIME_OPTIMAL
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import SPECS, Scenario, keys_in
from cztqd_core.scenario.presets import PRESETS
from cztqd_core.studies.tuning.design import multistart

_POWER_OF_SPEED = {"MHz": 1, "µs": -1, "ns": -1}  # by a key's unit
_GATE_SECTIONS = ("pulse", "phases", "free_form")


@dataclass(frozen=True)
class Look:
    label: str
    colour: str  # a family's, or one that the charts' style has a dark partner for
    is_designed: bool = False  # for one noise, where a standard gate is only calibrated


TUNED_CTQD = Look("Tuned cTQD", "#cc3355", is_designed=True)
FREE_FORM_PRESET = Look("Free-form preset", FREE_FORM.colour, is_designed=True)
OWN_FREE_FORM = Look("Your free-form", "#2a9d8f", is_designed=True)
YOUR_GATE, RECALIBRATED = "Your gate", ", recalibrated"
DESIGNED_HERE = Look("Designed here", "#1c2430", is_designed=True)


@dataclass(frozen=True)
class Entrant:
    look: Look
    prepare: Callable[[], Scenario]  # takes some solving, and may raise InputError
    is_yours: bool = False  # the scenario's own gate
    is_slow: bool = False  # a swept gate, which at a lab's peak is far longer than the others, and so dearer


def on_noisy_signal(scenario: Scenario) -> Scenario:
    return scenario.with_values({"noise.calibration": "noisy"})


def _peak(scenario: Scenario, match: str) -> Peak:
    """Of what is asked of the hardware, so that a slow modulator does not lower the power that all may use."""
    return Peak.of(calibrate(scenario.without("hardware")).schedule, is_effective=match == "effective")


def matched(scenario: Scenario, family: GateFamily, match: str = "laser") -> Scenario:
    """That family's gate at the scenario's peak, and at its best under the scenario's own noise and hardware."""
    rival = scenario
    if family is not family_of(scenario):
        rival = family.at_peak(scenario.without("phases"), _peak(scenario, match))
    rival = family.at_its_best(rival)
    return rival.without(*rival.unused_keys())


def _gate_values(scenario: Scenario) -> dict[str, Any]:
    return {key: scenario[key] for key in keys_in("protocol", *_GATE_SECTIONS) if scenario.uses(key)}


def _mirror_image(values: dict[str, Any]) -> dict[str, Any]:
    """The gate with every energy negated. cTQD needs no sense, since its phases are calibrated again."""
    mirrored = dict(values)
    if "pulse.sense" in values:
        mirrored["pulse.sense"] = "mirrored" if values["pulse.sense"] == "normal" else "normal"
    if "pulse.delta_blue_mhz" in values:
        mirrored["pulse.delta_blue_mhz"] = -values["pulse.delta_blue_mhz"]
    return mirrored


def _replayed(scenario: Scenario, preset: Scenario, match: str) -> Scenario:
    """A preset's gate on the scenario's atoms, played faster or slower to reach its peak."""
    speed, values = _peak(scenario, match).rabi_mhz / _peak(preset, match).rabi_mhz, _gate_values(preset)
    for key in values:
        if power := _POWER_OF_SPEED.get(SPECS[key].unit):
            values[key] = float(f"{preset[key] * speed**power:.9g}")
    # The mirror image suits a negative B. But the qubit splitting keeps its sign, so the mirror may move the blue laser
    # towards the line of |0⟩, or away from it. Only a trial tells which side is the better.
    has_splitting = scenario.uses("apparatus.qubit_splitting_mhz") and scenario.apparatus.qubit_splitting_mhz != 0
    sides = [values, _mirror_image(values)] if scenario.atoms.blockade_mhz < 0 or has_splitting else [values]
    trials, refusals = [], []
    for side in sides:
        try:
            gate = scenario.without(*_GATE_SECTIONS).with_values(side)
            # Its design allowed for the dimming already, so it may do better without the rise in power.
            for power_set_on in SPECS["noise.calibration"].choices:
                trials.append(family_of(gate).at_its_best(gate.with_values({"noise.calibration": power_set_on})))
        except InputError as error:
            refusals.append(error)
    if not trials:
        raise refusals[0]
    return best_under_noise(trials)


def _designed_entrants(scenario: Scenario, match: str) -> list[Entrant]:
    """A preset that is the user's own gate is not entered twice."""
    presets = {TUNED_CTQD: f"tuned-{scenario.excitation}", FREE_FORM_PRESET: f"free-form-{scenario.excitation}"}
    found = [
        Entrant(look, partial(_replayed, scenario, PRESETS[name].scenario, match), is_slow=look is TUNED_CTQD)
        for look, name in presets.items()
        if _gate_values(PRESETS[name].scenario) != _gate_values(scenario)
    ]
    if family_of(scenario) is FREE_FORM and is_shaped(scenario):
        found.append(Entrant(OWN_FREE_FORM, lambda: scenario, is_yours=True))
    return found


def standard_families(scenario: Scenario) -> list[GateFamily]:
    """A free-form gate with no coefficients would only repeat the time-optimal one."""
    return [family for family in families_for(scenario) if family is not FREE_FORM]


def entrants(scenario: Scenario, match: str) -> list[Entrant]:
    """In the order of the families, with the gates that were designed for a noise in the free-form one's place."""
    is_time_optimal = family_of(scenario) is FREE_FORM and not is_shaped(scenario)
    own_family = TIME_OPTIMAL if is_time_optimal else family_of(scenario)
    found = []
    for family in families_for(scenario):
        if family is FREE_FORM:
            found += _designed_entrants(scenario, match)
        else:
            prepare = partial(matched, on_noisy_signal(scenario), family, match)
            is_slow = isinstance(family, SweptFamily)
            found.append(Entrant(Look(family.label, family.colour), prepare, family is own_family, is_slow))
    return found


def beside_your_gate(scenario: Scenario, match: str) -> list[Entrant]:
    """The scenario's gate exactly as it is, and then the others. Its own family, set like them, is one of those."""
    family = family_of(scenario)
    is_designed = family is FREE_FORM and is_shaped(scenario)
    found = [Entrant(Look(YOUR_GATE, OWN_FREE_FORM.colour, is_designed), lambda: scenario, is_yours=True)]
    for each in entrants(scenario, match):
        if not each.is_yours:
            found.append(each)
        elif not is_designed:
            look = replace(each.look, label=f"{each.look.label}{RECALIBRATED}")
            found.append(replace(each, look=look, is_yours=False))
    return found


def designed_for(
    scenario: Scenario,
    match: str,
    progress: Callable[[float, multistart.Candidate | None], object],
    max_steps: float = MAX_STEPS,
) -> Scenario:
    """A free-form gate for this scenario, within the time and the stronger laser's peak of its cTQD gate."""
    ctqd = matched(on_noisy_signal(scenario), CTQD, match)
    gate = calibrate(ctqd)
    needs = resources(gate.asked)
    detuning_mhz = max(needs.peak_detuning_mhz, LEAST_DETUNING_LIMIT_MHZ)
    limits = Limits(needs.peak_rabi_mhz, gate.schedule.duration_us, detuning_mhz)
    return multistart.design(ctqd, limits, 0, progress, multistart.THOROUGH, max_steps).scenario
