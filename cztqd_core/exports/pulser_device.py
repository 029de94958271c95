"""Fitting a gate to one of Pulser's devices: its spacing, and the limits of its channel."""

import math
from typing import Any

from cztqd_core.base.errors import InputError, nearest, quote
from cztqd_core.base.units import from_mhz, to_mhz
from cztqd_core.scenario import SPECS, Scenario

_FAR_APART_UM = 10_000.0  # stands for no blockade
_HEADROOM = 0.95  # in a suggestion: rounding to the clock and calibrating again move the peaks a little
_FASTER_KEYS, _SLOWER_KEYS = ("pulse.omega0_mhz", "pulse.delta0_mhz"), ("pulse.duration_us", "pulse.edge_ns")


def pulser_module() -> Any:
    try:
        import pulser  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise InputError('the pulser format needs Pulser: install the extra with pip install ".[pulser]"') from None
    return pulser


def devices() -> dict[str, Any]:
    """By name, MockDevice first."""
    module = pulser_module().devices
    found = (each for each in vars(module).values() if isinstance(each, module.Device | module.VirtualDevice))
    return {each.name: each for each in (module.MockDevice, *found)}


def device_named(name: str) -> Any:
    known = {each.lower(): device for each, device in devices().items()}
    if str(name).lower() not in known:
        hint = f" (did you mean {known[guess].name}?)" if (guess := nearest(str(name), known)) else ""
        raise InputError(f"device = {quote(name)} is not allowed: it must be one of {', '.join(devices())}{hint}")
    return known[name.lower()]


def channel_of(device: Any, *, is_global: bool) -> tuple[str, Any]:
    for name, channel in device.channels.items():
        if channel.basis == "ground-rydberg" and (channel.addressing == "Global") == is_global:
            return name, channel
    raise InputError(
        f"{device.name} cannot address one atom at a time: choose a gate that drives both, such as time-optimal"
    )


def spacing(device: Any, blockade_mhz: float) -> tuple[float, float]:
    """The distance in µm nearest to what this blockade needs, and the blockade in MHz that it gives."""
    wanted_um = (device.interaction_coeff / from_mhz(blockade_mhz)) ** (1 / 6) if blockade_mhz else math.inf
    farthest_um = 2 * device.max_radial_distance if device.max_radial_distance else _FAR_APART_UM
    distance_um = min(max(wanted_um, device.min_atom_distance), farthest_um)
    is_kept = distance_um in (wanted_um, _FAR_APART_UM)
    return distance_um, blockade_mhz if is_kept else to_mhz(device.interaction_coeff / distance_um**6)


def check_limits(scenario: Scenario, device: Any, channel: Any, peaks: tuple[float, float], stretch: float) -> None:
    """Name each limit that the gate breaks, and the same gate slowed until it fits.

    `peaks` are Ω and |Δ| in rad/µs, after the clock has lengthened the gate by `stretch`.
    """
    peak_rabi, peak_detuning = peaks
    needs = (("a Rabi frequency", peak_rabi, channel.max_amp), ("a detuning", peak_detuning, channel.max_abs_detuning))
    broken = [(what, needed, limit) for what, needed, limit in needs if limit is not None and needed > limit]
    if not broken:
        return
    speed = _HEADROOM * min(limit / needed for _, needed, limit in broken) / stretch
    factors = dict.fromkeys(_FASTER_KEYS, speed) | dict.fromkeys(_SLOWER_KEYS, 1 / speed)
    slowed = {
        key: float(f"{scenario[key] * factor:.4g}")
        for key, factor in factors.items()
        if scenario.uses(key) and scenario[key]
    }
    advice = "slowed to " + ", ".join(f"{key} = {value:g}" for key, value in slowed.items()) + " it would fit"
    if not all(SPECS[key].limits[0] <= value <= SPECS[key].limits[1] for key, value in slowed.items()):
        advice = f"it would have to be {1 / speed:.3g} times slower, which is outside the range of its keys"
    causes = (f"{what} of {to_mhz(needed):.4g} MHz, over its {to_mhz(limit):.4g} MHz" for what, needed, limit in broken)
    raise InputError(f"the gate does not fit {device.name}: it needs {', and '.join(causes)}; {advice}")
