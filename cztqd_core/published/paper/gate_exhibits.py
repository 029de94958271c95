"""The paper's three figures for each excitation: one pulse, the whole sequence, and fidelity against gate time."""

from collections import deque

import numpy as np
import scipy

from cztqd_core.base.units import Reals
from cztqd_core.drive import adiabatic_sweep
from cztqd_core.engine.system import system_of
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.ctqd import minimum_duration_us
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.published.claims import Claim, Computed, Exhibit
from cztqd_core.published.paper.cost_of_speed import first_adiabatic_gate
from cztqd_core.published.paper.criteria import FEASIBLE_ABOVE
from cztqd_core.published.paper.model_exhibits import PAPER_SHOTS
from cztqd_core.scenario import Scenario
from cztqd_core.studies import gate_time
from cztqd_core.studies.dynamics import atom_trace, laser_trace
from cztqd_core.studies.result import Result
from cztqd_core.studies.simulation import simulate
from cztqd_core.views.figures import style
from cztqd_core.views.figures.gate_time import infidelity_against_gate_time, standard_error_against_gate_time
from cztqd_core.views.figures.overview import gate_figures

_SEQUENCES = {
    "dipole": Scenario({"pulse.duration_us": 0.06, "phases.inner_pi": 0.4, "phases.outer_pi": 1.9}),
    "quadrupole": Scenario(
        {"excitation": "quadrupole", "pulse.duration_us": 0.2, "phases.inner_pi": 0.6, "phases.outer_pi": 0.0}
    ),
}
_GATE_TIMES_US = {
    "dipole": {CTQD: np.linspace(0.12, 0.48, 37), ADIABATIC: np.linspace(0.12, 0.48, 37)},
    "quadrupole": {CTQD: np.linspace(0.24, 1.62, 24), ADIABATIC: np.linspace(0.24, 1.62, 93)},
}


def _noise_free(scenario: Scenario) -> Result:
    return simulate(scenario.with_values({"noise.shots": 0}))


def one_pulse(excitation: str) -> Exhibit:
    scenario, is_dipole = _SEQUENCES[excitation], excitation == "dipole"
    schedules = [adiabatic_sweep.single_pulse(scenario, transitionless=flag) for flag in (False, True)]
    plain, fast = (atom_trace(system_of(scenario, schedule)) for schedule in schedules)
    durations_us = np.arange(0.1, 1.2, 0.001)
    shortest_us = 2 * first_adiabatic_gate(scenario, "pulse.duration_us", durations_us, FEASIBLE_ABOVE[excitation])
    name = excitation.capitalize()
    claims = [
        Claim(f"{name}: final P_+ of the too-fast adiabatic pulse", "0.75" if is_dipole else "0.80", plain.plus[-1]),
        Claim(
            f"{name}: time at which the TQD pulse has P_+ ≈ 1, taken as 0.99 (µs)",
            "0.05" if is_dipole else "0.16",
            fast.times_us[np.argmax(fast.plus >= 0.99)],
            cause="The paper reads this off a plot, and gives no threshold.",
        ),
        Claim(
            f"{name}: shortest gate that is both feasible and adiabatic (µs)",
            "0.48" if is_dipole else "1.62",
            shortest_us,
            cause="Both tests pass in narrow windows of T; this scan, in steps of 1 ns, takes the first. The paper's "
            "steps, and how it applies its overlap test to two atoms, are not stated.",
        ),
    ]
    if is_dipole:
        energies = [np.trapezoid(laser.rabi_mhz**2, laser.times_us) for laser in map(laser_trace, schedules)]
        claims += [
            Claim(
                'Dipole: energy of the TQD pulse over that of the adiabatic one, "near unity"',
                "1.0",
                float(energies[1] / energies[0]),
                cause="Taken as ∫Ω² dt; the paper does not define it.",
            ),
            Claim("Dipole: T_min (µs)", "0.03", minimum_duration_us(scenario)),
        ]
    figures = gate_figures(scenario, calibrate(scenario), one_pulse=True)
    caption = (
        f"At T = {scenario.pulse.duration_us} µs the adiabatic pulse is too fast to reach |+⟩; its TQD version "
        "gets there."
    )
    panels = {f"{excitation}-pulse-{panel}": figures[panel] for panel in ("pulses", "populations")}
    return Exhibit(
        f"{excitation}_pulse", "One pulse", caption, claims, panels, scenario=scenario, excitation=excitation
    )


def sequence(excitation: str) -> Exhibit:
    scenario = _SEQUENCES[excitation]
    found, calibrated = _noise_free(scenario), _noise_free(scenario.without("phases"))
    label = f"{excitation.capitalize()} sequence at {found.gate_time_us:g} µs, printed phases"
    if excitation == "dipole":
        halved = _noise_free(scenario.with_values({"pulse.duration_us": 0.03}))
        cause = Computed(
            f"The printed phases belong to T_g = 0.12 µs, where they give {halved.fidelity_intrinsic:.5f}. "
            f"Calibrated here, F₀ = {calibrated.fidelity_intrinsic:.6f}."
        )
        printed = ("0.999", "1.00")
    else:
        unrounded = _noise_free(scenario.with_values({"phases.inner_pi": 0.56}))
        cause = Computed(
            "Mostly rounding: φ_r = 0.56π, which would print as 0.6π, gives F₀ = "
            f"{unrounded.fidelity_intrinsic:.3f} "
            f"and {unrounded.entangling_phase_pi:.3f}π. Calibrated, F₀ = {calibrated.fidelity_intrinsic:.3f}."
        )
        printed = ("0.987", "0.909")
    claims = [
        Claim(f"{label}: F₀", printed[0], found.fidelity_intrinsic, True, cause=cause),
        Claim(f"{label}: |φ_11 − 2φ_10| (π)", printed[1], abs(found.entangling_phase_pi), cause=cause),
    ]
    if excitation == "dipole":
        trace = atom_trace(calibrate(scenario).on(scenario))
        halfway_pi = abs(float(np.interp(found.gate_time_us / 2, trace.times_us, trace.phase_pi)))
        claims.append(Claim(f"{label}: phase at half time (π)", "0.50", halfway_pi, cause=cause))
    panels = {
        f"{excitation}-sequence-{name}": each for name, each in gate_figures(scenario, calibrate(scenario)).items()
    }
    caption = "Four TQD pulses, with the gate time and the phases that the paper prints for this figure."
    return Exhibit(
        f"{excitation}_sequence", "The whole gate", caption, claims, panels, scenario=scenario, excitation=excitation
    )


def _with_rounded_phases(scenario: Scenario, gate_times_us: Reals) -> Reals:
    landscape = CTQD.landscape([scenario.with_values({"pulse.duration_us": time_us / 4}) for time_us in gate_times_us])
    return intrinsic_fidelity(landscape.amplitudes(np.round(landscape.best(), 1)[:, None]))[:, 0]


def against_gate_time(excitation: str) -> Exhibit:
    scenario = Scenario({"excitation": excitation, "noise.model": "paper", "noise.shots": PAPER_SHOTS})
    curves = [gate_time.intrinsic_curve(scenario, *grid) for grid in _GATE_TIMES_US[excitation].items()]
    (realistic,) = deque(gate_time.realistic_curves(scenario, curves), maxlen=1)
    ctqd, adiabatic = curves
    means = np.array([realistic["ctqd", index].mean for index in range(len(ctqd.gates))])
    errors = np.array([realistic["adiabatic", index].standard_error for index in range(len(adiabatic.gates))])

    figure = infidelity_against_gate_time(curves, realistic)
    rounded = style.infidelity(_with_rounded_phases(scenario, ctqd.gate_times_us))
    colour = CTQD.colour
    figure["data"].append(
        style.line(ctqd.gate_times_us, rounded, "cTQD intrinsic, phases to 0.1π", colour, dash="dot", width=1.5)
    )
    label = f"{excitation.capitalize()} curves"
    best_us = float(ctqd.gate_times_us[means.argmax()])
    if excitation == "dipole":
        claims = [
            Claim(f"{label}: lowest F₀ of cTQD", "0.99", ctqd.intrinsic.min(), True, True),
            Claim(f"{label}: lowest realistic F of cTQD", "0.988", means.min(), True, True),
            Claim(
                f"{label}: T_g below which the adiabatic gate falls away, taken as F₀ < 0.99 (µs)",
                "0.3",
                adiabatic.gate_times_us[adiabatic.intrinsic < 0.99].max(),
            ),
            Claim(
                f"{label}: T_g of the best realistic cTQD gate (µs)",
                "0.12",
                best_us,
                cause="With calibrated phases a longer gate is less sensitive to Rabi noise. Phases rounded to 0.1π "
                "add an uneven error (dotted) that hides this.",
            ),
        ]
    else:
        troughs_us = adiabatic.gate_times_us[scipy.signal.argrelmin(adiabatic.intrinsic, order=3)]
        ends = len(errors) // 7  # about one period
        claims = [
            Claim(f"{label}: lowest F₀ of cTQD", "0.96", ctqd.intrinsic.min(), True, True),
            Claim(
                f"{label}: period of the adiabatic gate in T_g (µs)",
                "0.16",
                float(np.diff(troughs_us[1:]).mean()),
                cause=Computed(
                    "The mean energy of the state followed fixes it at "
                    f"{ADIABATIC.ripple_period_us(scenario):.3f} µs, "
                    "whatever B is. Why the paper finds less is not known."
                ),
            ),
            Claim(
                f"{label}: adiabatic standard error, longest gates over shortest",
                "10",
                float(errors[-ends:].mean() / errors[:ends].mean()),
                cause="Averaged here over one period at each end. Single points swing several-fold within a period.",
            ),
            Claim(
                f"{label}: T_g of the best realistic cTQD gate (µs)",
                "0.24",
                best_us,
                cause="A beat with |p⟩ moves each point up or down.",
            ),
        ]
    panels = {
        f"{excitation}-infidelity": figure,
        f"{excitation}-error": standard_error_against_gate_time(curves, realistic),
    }
    caption = (
        f"{PAPER_SHOTS} shots a point, with the paper's noise model. The cTQD phases are calibrated at every point."
    )
    return Exhibit(
        f"{excitation}_fidelity", "Fidelity against gate time", caption, claims, panels, excitation=excitation
    )
