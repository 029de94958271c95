"""What noise does to the gate: it sets a best speed, and it is worse with two photons."""

import functools
from dataclasses import replace

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.drive.schedule import Schedule
from cztqd_core.engine.system import system_of
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.fidelity.resources import resources
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.lessons.one_atom import duration_slider
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.caching import scenario_cache
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.dynamics import laser_trace
from cztqd_core.studies.simulation import simulate
from cztqd_core.views.figures import dynamics, style
from cztqd_core.views.figures.diagrams import light_shift_diagram
from cztqd_core.views.figures.style import INK, LASER_COLOURS, STATE_COLOURS, Figure, axis, line

_NOISE = ADIABATIC.colour
_DECAY = STATE_COLOURS["p"]
_MOTION = STATE_COLOURS["+"]
_GATE_TIMES_US = np.geomspace(0.04, 1, 15)
_TWO_PULSE_TIMES_US = np.geomspace(0.14, 1, 60)
_STEADY_RABI = dict.fromkeys(("noise.radial_sigma_um", "noise.axial_sigma_um", "noise.intensity_sigma"), 0)
_TWO_PHOTON_DURATIONS_US = np.array([0.03, 0.05, 0.08, 0.12, 0.18, 0.3])
_NEAR_THE_LEAST_ERROR = 1.15e-3
_MOST_LASER_MHZ = 600


@scenario_cache(512)
def _fidelities(scenario: Scenario) -> tuple[float, float]:
    """With decay, and with noise too."""
    found = simulate(scenario)
    return found.fidelity_decay, found.fidelity_realistic or 0.0


def _one_photon(gate_time_us: float) -> Scenario:
    return Scenario({"pulse.duration_us": gate_time_us / CTQD.pulse_count, "noise.sampling": "converged"})


def _peak_mhz(scenario: Scenario) -> float:
    return resources(calibrate(scenario).schedule).peak_rabi_mhz


def speed_errors(gate_time_us: float) -> tuple[float, float, float]:
    """The whole error of the Explorer's gate, the part that is left with a steady Ω, and the rest."""
    scenario = _one_photon(gate_time_us)
    total = 1 - _fidelities(scenario)[1]
    with_steady_rabi = 1 - _fidelities(scenario.with_values(_STEADY_RABI))[1]
    return total, with_steady_rabi, total - with_steady_rabi


@functools.cache
def _speed_curves() -> tuple[Reals, Reals]:
    """The three errors as rows, and the peak Rabi frequency."""
    gate_times_us = _GATE_TIMES_US.tolist()
    errors = np.array(list(parallel.imap(speed_errors, gate_times_us))).T
    return errors, np.array([_peak_mhz(_one_photon(each)) for each in gate_times_us])


@functools.cache
def two_pulse_errors() -> Reals:
    """Of two TQD pulses with no step, which make a CZ only where a lone atom happens to be lifted too."""

    def error(gate_time_us: float) -> float:
        scenario = _one_photon(2 * gate_time_us)
        two_pulses = Schedule(CTQD.schedule(scenario, (0.0, 0.0)).segments[:2])
        return 1 - noise_average(scenario, system_of(scenario, two_pulses), accuracy=FOR_CURVES).bell.mean

    return np.array(list(parallel.imap(error, _TWO_PULSE_TIMES_US.tolist())))


def _gate_time_axis() -> dict[str, object]:
    return style.log_axis("Gate time (µs)", 0.037, 1.08, tickvals=[0.05, 0.1, 0.2, 0.5, 1], tickformat="~g")


def speed_picture(gate_time_us: float) -> Picture:
    (totals, by_time, by_rabi), peaks_mhz = _speed_curves()
    scenario = _one_photon(gate_time_us)
    total, from_time, from_rabi = speed_errors(gate_time_us)
    peak_mhz = _peak_mhz(scenario)
    lab = Scenario()
    errors = style.figure(
        "The error of cTQD",
        [
            line(_GATE_TIMES_US, totals, "Total", CTQD.colour, width=4),
            line(_GATE_TIMES_US, by_time, "Motion and decay", _MOTION),
            line(_GATE_TIMES_US, style.infidelity(1 - by_rabi), "Noise in Ω", _NOISE),
            style.guide(_TWO_PULSE_TIMES_US, two_pulse_errors(), "Only two pulses"),
            style.dots([gate_time_us], [total], "", INK, symbol="diamond", size=13),
        ],
        note=f"The Explorer's lab: {lab.noise.temperature_uk:g} µK, {lab.noise.intensity_sigma:.0%} intensity noise.",
        xaxis=_gate_time_axis(),
        yaxis=style.log_axis("Error 1 − F", 3e-5, 0.02),
    )
    power = style.figure(
        "The laser that it needs",
        [
            line(_GATE_TIMES_US, peaks_mhz, "", CTQD.colour, meta="peak"),
            style.dots([gate_time_us], [peak_mhz], "", INK, symbol="diamond", size=13),
        ],
        note=f"Power goes as Ω². Here B = {lab.atoms.blockade_mhz:g} MHz is far above Ω.",
        xaxis=_gate_time_axis(),
        yaxis=axis("Peak Rabi frequency (MHz)", (0, 70)),
    )
    readings = (
        Reading("From noise in Ω", f"{max(from_rabi, 0):.3%}"),
        Reading("From motion and decay", f"{from_time:.3%}"),
        Reading("Total error", f"{total:.3%}", total < _NEAR_THE_LEAST_ERROR),
    )
    figures = {"errors": errors, "power": power}
    return Picture(figures, readings, total < _NEAR_THE_LEAST_ERROR, scenario)


SPEED = Lesson(
    slug="speed",
    tab="Speed",
    title="How fast should the gate be?",
    text="TQD is exact at any speed, yet the fastest gate is not the best. A real lab has **noise**: errors that "
    "differ from run to run. Ω varies, because the laser's intensity wavers and the atoms sit off the beam's "
    "centre.\n\nA slow pulse is mostly a sweep, which tolerates noise in Ω, but it loses to motion and decay. In a "
    "fast pulse the extra field takes over. That field needs an exact area, like a π pulse, so the tolerance is "
    "lost.\n\nAt still higher speed the peak Ω grows as 1/T, until the laser runs out of power or Ω nears B and the "
    "blockade fails.",
    equation=r"1 - F \approx \text{noise in } \Omega + \text{motion} + \text{decay}",
    sliders={
        "gate_time_us": Spec(
            label="Gate time 4T",
            unit="µs",
            limits=(0.04, 1),
            logarithmic=True,
            default=0.12,
            help="The plain sweep keeps its Ω₀, and the two steps are set again for each time.",
        )
    },
    question=Question(
        "The Explorer opens with a gate of 0.12 µs. You make it twice as fast. What happens to the error?",
        ("It halves", "It stays the same", "It grows"),
        2,
        "Noise in Ω already dominates at 0.12 µs, so a slower gate is better, until motion takes over. The best time "
        "depends on the lab. The dotted curve is for two TQD pulses in the same time. It dips where they are slow "
        "enough to lift a lone atom too, but it never gets as low as cTQD's best.",
    ),
    challenge=f"Find the best gate time: bring the total error under {_NEAR_THE_LEAST_ERROR:.3%}.",
    picture=speed_picture,
    inks={"noise in Ω": _NOISE, "motion and decay": _MOTION},
)


def _two_photon(duration_us: float, delta_blue_mhz: float) -> Scenario:
    values = {"pulse.duration_us": duration_us, "pulse.delta_blue_mhz": delta_blue_mhz, "noise.sampling": "converged"}
    return Scenario({"excitation": "quadrupole", **values})


def _two_lasers_chart(scenario: Scenario) -> Figure:
    lasers = laser_trace(adiabatic_sweep.single_pulse(scenario, transitionless=True))
    traces = [
        line(lasers.times_us, lasers.rabi_mhz, "Red", LASER_COLOURS["red"]),
        line(lasers.times_us, lasers.blue_mhz, "Blue", LASER_COLOURS["blue"]),
        line(lasers.times_us, lasers.effective_detuning_mhz, "", INK, yaxis="y2", meta="Δ"),
    ]
    layout = style.stacked(
        dynamics.time_axis(scenario.pulse.duration_us), axis("Lasers (MHz)", (0, 850)), axis("Δ (MHz)", (-70, 70))
    )
    return style.figure("One of the pulses", traces, **layout)


def _two_photon_losses(duration_us: float, delta_blue_mhz: float) -> tuple[float, float]:
    """All that is lost without noise, nearly all of it through |p⟩; and what noise adds."""
    with_decay, realistic = _fidelities(_two_photon(duration_us, delta_blue_mhz))
    return 1 - with_decay, with_decay - realistic


def _two_photon_losses_chart(duration_us: float, delta_blue_mhz: float) -> Figure:
    durations_us = np.union1d(_TWO_PHOTON_DURATIONS_US, duration_us)  # the losses ripple between the grid's points
    losses = parallel.imap(lambda each: _two_photon_losses(each, delta_blue_mhz), durations_us.tolist())
    to_p, to_noise = np.maximum(np.array(list(losses)).T, 1e-3)
    chosen = durations_us.searchsorted(duration_us)
    traces = [
        line(4 * durations_us, to_noise, "To noise", _NOISE),
        line(4 * durations_us, to_p, "To |p⟩", _DECAY),
        style.dots([4 * duration_us] * 2, [to_p[chosen], to_noise[chosen]], "", INK, symbol="diamond", size=12),
    ]
    return style.figure(
        "The gate's losses",
        traces,
        xaxis=axis("Gate time 4T (µs)", (0, 1.25)),
        yaxis=style.log_axis("Fidelity lost", 8e-4, 1),
    )


def two_photon_picture(duration_us: float, delta_blue_mhz: float) -> Picture:
    scenario = _two_photon(duration_us, delta_blue_mhz)
    figures = {
        "levels": light_shift_diagram(),
        "lasers": _two_lasers_chart(scenario),
        "losses": _two_photon_losses_chart(duration_us, delta_blue_mhz),
    }
    to_p, to_noise = _two_photon_losses(duration_us, delta_blue_mhz)
    fidelity = 1 - to_p - to_noise
    peak_mhz = _peak_mhz(scenario)
    readings = (
        Reading("Lost to |p⟩", f"{to_p:.1%}"),
        Reading("Lost to noise", f"{to_noise:.1%}"),
        Reading("Fidelity", f"{fidelity:.3f}", fidelity > 0.92),
        Reading("Peak of a laser", f"{peak_mhz:.0f} MHz", peak_mhz <= _MOST_LASER_MHZ),
    )
    return Picture(figures, readings, all(each.holds for each in readings[2:]), scenario)


_ELIMINATION = r"""
The amplitude of $|p\rangle$ obeys $i\dot c_p = \Delta_B c_p + \tfrac12(\Omega_B c_1 + \Omega_R c_r)$. For a large
$\Delta_B$ it follows the other two, so the left side may be dropped:

$$c_p = -\frac{\Omega_B c_1 + \Omega_R c_r}{2\Delta_B}$$

Put this into $i\dot c_1 = \tfrac12\Omega_B c_p$. The term in $c_1$ is the light shift of $|1\rangle$, and the term in
$c_r$ is the coupling $\Omega/2$. The same goes for $|r\rangle$. With both lasers off there is no light shift, so Δ
starts and ends at zero.
"""

TWO_PHOTONS = Lesson(
    slug="two-photons",
    tab="Photons",
    title="Two photons",
    text="Reaching |r⟩ with one photon takes ultraviolet light, so most labs use two. A blue laser (Ω_B) drives |1⟩ "
    "to a short-lived level **|p⟩**, and a red laser (Ω_R) drives |p⟩ to |r⟩. Detuned from |p⟩ by **Δ_B**, they act "
    "as one laser.\n\nEach also causes a **light shift**: blue lowers |1⟩, and red lowers |r⟩. Fading from red to "
    "blue therefore sweeps Δ.\n\nThere are two costs. Some population decays from |p⟩, or is still there at the end. "
    "And noise in either laser now shifts the levels, so a wrong phase builds up with time. With two photons a slow "
    "gate is no longer tolerant, and the gate should be short.",
    equation=r"|\Omega| = \frac{\Omega_B\,\Omega_R}{2\Delta_B}, \quad"
    r"\Delta = \frac{\Omega_B^2 - \Omega_R^2}{4\Delta_B}",
    sliders={
        "duration_us": replace(duration_slider(0.2, 0.03, 0.3), help="How long each of the four pulses takes."),
        "delta_blue_mhz": Spec(
            label="Detuning Δ_B",
            unit="MHz",
            limits=(1000, 4000),
            default=1760.0,
            help="How far the lasers stay from |p⟩.",
        ),
    },
    question=Question(
        "A larger Δ_B keeps |p⟩ emptier. What does it cost, at the same gate time?",
        ("Nothing", "More laser power", "A weaker blockade"),
        1,
        "Ω and Δ both fall as 1/Δ_B, so the lasers must be stronger to make the same pulse. A lab therefore takes the "
        "largest Δ_B that its lasers can afford.",
    ),
    challenge=f"Raise the fidelity above 0.92, with neither laser over {_MOST_LASER_MHZ} MHz.",
    picture=two_photon_picture,
    inks={"blue laser": LASER_COLOURS["blue"], "red laser": LASER_COLOURS["red"], "noise": _NOISE, "|p⟩": _DECAY},
    folded=("Where these formulas come from", _ELIMINATION),
    excitation="quadrupole",
)
