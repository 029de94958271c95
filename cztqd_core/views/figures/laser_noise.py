"""A laser's spectrum, the gate's response and the running integral of their product, over one axis of frequency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cztqd_core.base.numbers import power_of_ten
from cztqd_core.base.units import Reals
from cztqd_core.fidelity.noise.laser_spectra import HZ_PER_MHZ
from cztqd_core.readers.spectra.beat import BeatTrace
from cztqd_core.studies.laser_noise import NoiseCurves
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import INK, MUTED, Figure, Trace, axis, line

# For each kind of noise: its title, and the units of its spectrum and of the response.
_KINDS = {
    "frequency": ("Frequency noise", "Hz²/Hz", "1/MHz²"),
    "intensity": ("Intensity noise", "1/Hz", "per unit variance"),
}
_SPECTRUM_DECADES, _RESPONSE_DECADES = 12, 4
_RIVALS_UP_TO = 4  # times the own loss; a far worse rival leaves the chart, and does not flatten the rest


@dataclass(frozen=True)
class GateCurves:
    label: str
    colour: str
    by_kind: dict[str, NoiseCurves]
    has_loss: bool = True  # False while only its response is known for the present noise


def _positive(values: Reals) -> Reals:
    return np.where(values > 0, values, np.nan)


def _decades_axis(title: str, values: Reals, most_decades: int) -> dict[str, object]:
    shown = values[values > 0] if (values > 0).any() else np.ones(1)
    top = math.floor(math.log10(shown.max()) + 0.1) + 1
    bottom = min(max(math.floor(math.log10(shown.min())), top - most_decades), top - 2)
    return style.log_axis(title, 10.0**bottom / 1.5, 10.0**top * 1.2, dtick=math.ceil((top - bottom) / 4))


def _spectrum(own: NoiseCurves, is_example: bool) -> Trace:
    steps = np.repeat(own.frequencies_mhz, 2)[1:-1], np.repeat(_positive(own.density_per_hz[1:]), 2)
    ink, dash = (MUTED, "dot") if is_example else (INK, "solid")
    return line(*steps, "Spectrum", ink, dash=dash, width=2, showlegend=False)


def _loss_axis(kind: str, gates: Sequence[GateCurves]) -> tuple[float, dict[str, object]]:
    """A power of ten to count in, and the axis."""
    running = [gate.by_kind[kind].running_loss for gate in gates if gate.has_loss]
    own = float(np.abs(running[0]).max())
    top = style.round_up(min(max(float(np.abs(each).max()) for each in running), _RIVALS_UP_TO * own))
    exponent = math.floor(math.log10(top / 1.5))
    title = f"Loss up to f<br>({power_of_ten(exponent)})"
    unit = 10.0**exponent
    return unit, axis(title, (1.1 * min(running[0].min(), 0) / unit, top / unit), nticks=5)


def noise_figure(kind: str, gates: Sequence[GateCurves], *, note: str, is_example: bool = False) -> Figure:
    """The first gate is the user's. `is_example` says that the scenario has no such noise."""
    title, density_unit, response_unit = _KINDS[kind]
    own = gates[0].by_kind[kind]
    loss_unit, loss_axis = _loss_axis(kind, gates)
    traces = [_spectrum(own, is_example)]
    for rank, gate in enumerate(gates):
        curves, width = gate.by_kind[kind], 1.5 if rank else 3.5
        x, look = curves.frequencies_mhz, (gate.label, gate.colour)
        traces.append(line(x, _positive(curves.response), *look, width=width, yaxis="y2", meta="response"))
        if gate.has_loss:
            dash = "dot" if is_example else "solid"
            traces.append(
                line(x, curves.running_loss / loss_unit, *look, width=width, dash=dash, yaxis="y3", meta="loss")
            )
    low_mhz, high_mhz = own.frequencies_mhz[[0, -1]]
    ticks = {"exponentformat": "none"} if low_mhz >= 1e-3 else {"dtick": 2}
    layout = style.stacked(
        style.log_axis("Frequency of the noise f (MHz)", low_mhz, high_mhz, **ticks),
        _decades_axis(f"Spectrum S<br>({density_unit})", own.density_per_hz[1:], _SPECTRUM_DECADES),
        _decades_axis(
            f"Response I<br>({response_unit})",
            np.concatenate([gate.by_kind[kind].response for gate in gates]),
            _RESPONSE_DECADES,
        ),
        loss_axis,
    )
    for name, domain in (("yaxis", [0.76, 1.0]), ("yaxis2", [0.34, 0.71]), ("yaxis3", [0.0, 0.29])):
        layout[name]["domain"] = domain
    margin = {"l": 84, "r": 16, "t": 12, "b": 46}
    return style.figure(f"{title}{': none is set' * is_example}", traces, note=note, margin=margin, **layout)


def beat_figure(trace: BeatTrace) -> Figure:
    carrier_mhz = trace.carrier_hz / HZ_PER_MHZ
    left_out_mhz = carrier_mhz + np.array([-1, 1]) * trace.left_out_hz / HZ_PER_MHZ
    low_dbm, high_dbm = np.full(2, trace.powers_dbm.min()), np.full(2, trace.powers_dbm.max())
    colour = style.LASER_COLOURS["red"]
    return style.figure(
        "The beat note",
        [
            style.line(trace.frequencies_hz / HZ_PER_MHZ, trace.powers_dbm, "Trace", style.INK, width=1.5),
            style.band(left_out_mhz, low_dbm, high_dbm, "Carrier, left out", colour),
            style.dots([carrier_mhz], [trace.carrier_dbm], "Carrier, left out", colour, size=11),
        ],
        note=f"The carrier was found at {carrier_mhz:.7g} MHz. The frequency noise below comes from its sidebands.",
        xaxis=style.axis("Frequency (MHz)"),
        yaxis=style.axis("Power (dBm)"),
    )
