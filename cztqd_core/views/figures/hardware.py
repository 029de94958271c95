"""Charts of what the hardware delivers."""

import numpy as np

from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.studies.bandwidth import RiseCurve, spectrum
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import MUTED, Figure, axis, infidelity, line


@scenario_cache(16)
def spectrum_figure(scenario: Scenario, gate: Gate) -> Figure:
    needs, rate_mhz = resources(gate.asked), 1000 * scenario.hardware.sample_rate_gsps
    reach_mhz = style.round_up(max(300, 3 * min(needs.peak_detuning_mhz, 500), 1.2 * rate_mhz * (rate_mhz <= 1000)))
    span_us = max(gate.schedule.duration_us, gate.asked.duration_us)
    (offsets_mhz, asked), (_, delivered) = (spectrum(each, span_us, reach_mhz) for each in (gate.asked, gate.schedule))
    traces = [
        line(offsets_mhz, 10 * np.log10(power / asked.max() + 1e-9), name, colour, width=width)
        for power, name, colour, width in (
            (asked, "Asked for", MUTED, 1.5),
            (delivered, "Delivered", family_of(scenario).colour, 2.5),
        )
    ]
    return style.figure(
        "Spectrum",
        traces,
        note="Of the laser that reaches |r⟩.",
        xaxis=axis("Offset from resonance (MHz)", (-reach_mhz, reach_mhz)),
        yaxis=axis("Power (dB)", (-60, 3)),
    )


def rise_time_figure(scenario: Scenario, curve: RiseCurve | None) -> Figure:
    colour, present_ns = family_of(scenario).colour, scenario.hardware.rise_time_ns
    times_ns, held, recalibrated = (curve.rise_times_ns, curve.held, curve.recalibrated) if curve else ([], [], [])
    traces = [line(times_ns, infidelity(held), "Calibration held", colour, dash="dash", width=2)]
    if family_of(scenario).first_guess(scenario):  # else it has nothing to calibrate
        traces.append(line(times_ns, infidelity(recalibrated), "Calibrated again", colour))
    traces.append(style.guide([present_ns] * 2, [1e-6, 1], "Yours"))
    return style.figure(
        "Error against rise time",
        traces,
        note="With decay, without noise.",
        xaxis=axis("Rise time, 10–90% (ns)", (0, max(30, present_ns))),
        yaxis=style.infidelity_axis(low=1e-5),
    )
