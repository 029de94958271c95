"""What a search may ask for: the limits on the lasers and the time, and the keys that are held."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.base.units import Reals
from cztqd_core.drive.hardware import longest_to_ask_us
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.families.family import Limits, Range
from cztqd_core.fidelity.resources import laser_peaks_mhz, resources
from cztqd_core.scenario import SPECS, Scenario, spec_of
from cztqd_core.scenario.spec import Spec

LIMIT_SPECS = {
    "max_rabi_mhz": Spec(
        label="Peak Rabi frequency",
        unit="MHz",
        limits=(1, 5000),
        slider=(5, 1500),
        logarithmic=True,
        default=27.06,
        help="The most that any one laser may give.",
    ),
    "max_gate_time_us": Spec(
        label="Gate time", unit="µs", limits=(0.01, 4), logarithmic=True, default=0.12, help="The longest gate allowed."
    ),
    "max_detuning_mhz": Spec(
        label="Detuning range ±",
        unit="MHz",
        limits=(1, 5000),
        slider=(5, 1000),
        logarithmic=True,
        default=200.0,
        help="The largest |Δ|; the effective one for two photons.",
    ),
    "max_bandwidth_mhz": Spec(
        label="Bandwidth",
        unit="MHz",
        limits=(1, 5000),
        slider=(5, 500),
        logarithmic=True,
        default=None,
        help="For a free-form gate: nothing in the pulse, its edges included, changes faster.",
    ),
}
LIMIT_SPECS |= {
    f"max_{colour}_mhz": replace(
        LIMIT_SPECS["max_rabi_mhz"],
        label=f"Peak of the {colour} laser",
        default=None,
        help=f"The largest {about}.",
    )
    for colour, about in (("blue", "Ω_B"), ("red", "Ω_R"))
}


def limits_from(values: Mapping[str, Any], hold: Sequence[str] = ()) -> Limits:
    """From the names of `LIMIT_SPECS`, checked. A limit for each laser can stand in for `max_rabi_mhz`."""
    if isinstance(hold, str) or not isinstance(hold, Collection) or not all(isinstance(key, str) for key in hold):
        raise not_allowed("hold", hold, 'a list of keys, such as ["pulse.delta_blue_mhz"]')
    for key in hold:
        spec_of(key)
    given = {name: values.get(name, spec.default) for name, spec in LIMIT_SPECS.items()}
    checked: dict[str, Any] = {
        name.removeprefix("max_"): LIMIT_SPECS[name].check(name, value)
        for name, value in given.items()
        if name != "max_rabi_mhz" or value is not None
    }
    if "rabi_mhz" not in checked:
        if not (checked["blue_mhz"] and checked["red_mhz"]):
            raise InputError("max_rabi_mhz is needed, or with two photons both max_blue_mhz and max_red_mhz")
        checked["rabi_mhz"] = max(checked["blue_mhz"], checked["red_mhz"])
    return Limits(**checked, held=tuple(hold))


def in_words(limits: Limits) -> str:
    values = {name: getattr(limits, name.removeprefix("max_")) for name in LIMIT_SPECS}
    if limits.blue_mhz and limits.red_mhz and limits.rabi_mhz == max(limits.lasers_mhz):
        del values["max_rabi_mhz"]  # it only repeats the stronger laser's
    stated = ", ".join(f"{name} = {value:g}" for name, value in values.items() if value)
    return f"{stated}, with {', '.join(limits.held)} held" if limits.held else stated


def overruns(gate: Gate, limits: Limits) -> Reals:
    """By what share the limits on the lasers, the time and the detuning are overrun; negative where one is kept."""
    needs = resources(gate.asked)
    laser_share = needs.peak_rabi_mhz / limits.rabi_mhz
    if limits.blue_mhz or limits.red_mhz:
        laser_share = np.divide(laser_peaks_mhz(gate.asked), limits.lasers_mhz).max()
    time_share = gate.schedule.duration_us / limits.gate_time_us
    return np.array([laser_share, time_share, needs.peak_detuning_mhz / limits.detuning_mhz]) - 1


def search_ranges(scenario: Scenario, limits: Limits) -> dict[str, Range]:
    """Where to look: the family's choice, within what each key allows, for the keys that are not held."""
    longest_us = longest_to_ask_us(limits.gate_time_us, scenario.hardware)
    if longest_us <= 0:
        raise InputError(
            f"max_gate_time_us = {limits.gate_time_us:g} is not allowed with this hardware: it must leave time for a "
            "pulse after the modulator's tails, and for one sample"
        )

    def allowed(key: str, value: float) -> float:
        return float(np.clip(value, *SPECS[key].limits))

    wanted = family_of(scenario).tuning_ranges(scenario, replace(limits, gate_time_us=longest_us))
    return {
        key: replace(span, low=allowed(key, span.low), high=allowed(key, span.high))
        for key, span in wanted.items()
        if key not in limits.held
    }
