"""Nothing that changes the gate is dropped, or assumed in silence."""

import math

import numpy as np
import pytest
import scipy

from cztqd_core import InputError, simulate
from cztqd_core.readers.waveforms import parse_waveform
from tests.readers.waveforms.samples import CLEAN, DETUNING, HEADER, OMEGA, PHASE, QUIET, TIME, figures, table

BODY = CLEAN.partition("\n")[2]


def solved(content, **how):
    return simulate(QUIET, waveform=parse_waveform(content.encode(), **how))


def return_of_10(steps):
    """The amplitude, from (ns, MHz, MHz, rad) for each constant step."""
    state = np.array([1, 0j])
    for duration_ns, omega, detuning, phase in steps:
        coupling = omega / 2 * np.exp(1j * phase)
        hamiltonian = math.tau * np.array([[0, coupling], [coupling.conjugate(), detuning]])
        state = scipy.linalg.expm(-1e-3j * duration_ns * hamiltonian) @ state
    return abs(state[0]) ** 2


@pytest.mark.parametrize(
    "header",
    [
        "t_ns,amp_MHz,det_MHz,xi_rad",
        "TIME [NS],RABI FREQ [MHZ],TWO-PHOTON DETUNING [MHZ],LASER PHASE [RAD]",
        r"$t$ (ns),$\frac{\Omega}{2\pi}$ ($\mathrm{MHz}$),$\Delta(t)/2\pi$ (MHz),$\varphi$ (rad)",
        "t_ns,omega_over_2pi_MHz,delta_over_2pi_MHz,theta_rad",
        "t/ns,Ω/(2π) in MHz,∆/2π in MHz,ϕ/rad",
        "TimeNs,OmegaMHz,DetuningMHz,PhaseRad",
        "time,omega,detuning,θ\nnsec,MHz,MHz,radians",
        "time_ns,omega_mhz,detuning_mhz,phase_rad\nns,MHz,MHz,rad",
        "time_ns,omega_mhz,detuning_mhz,phase_rad\n# taken on a Monday, at 9, in room 4, by hand",
    ],
)
def test_the_usual_names(header):
    assert figures(f"{header}\n{BODY}") == figures(CLEAN)
    assert parse_waveform(f"{header}\n{BODY}".encode()).description[3].startswith("Detuning: column")


@pytest.mark.parametrize(
    "header",
    [
        "# time (ns) PD signal (V) Rabi frequency (MHz) detuning (MHz) phase (rad)",
        "time_ns PD signal Rabi frequency (MHz) detuning_mhz phase_rad",
        "time_ns  beam monitor  omega_mhz  detuning_mhz  phase_rad",
        'time_ns "beam monitor" omega_mhz detuning_mhz phase_rad',
    ],
)
def test_a_name_with_spaces_shifts_nothing(header):
    content = table(header, TIME, OMEGA**2, OMEGA, DETUNING, PHASE, separator=" ")
    assert figures(content) == pytest.approx(figures(CLEAN))
    assert solved(content).warnings[0].startswith("Left out: column")


@pytest.mark.parametrize("name", ["alpha", "chi (rad)", "ch2", "phase (V)", "", "offset/2pi"])
def test_a_column_that_could_be_the_phase_is_asked_about(name):
    content = CLEAN.replace("phase_rad", name)
    with pytest.raises(InputError, match="--columns "):
        solved(content)
    assert solved(content, columns=HEADER).fidelity_intrinsic == figures(CLEAN)[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("time_ns,omega_mhz,phase_rad\n0,5,0\n1,5,pi/2\n2,5,pi/2\n3,5,pi", "'phase_rad' does not have a number"),
        ("time_ns,omega_mhz,alpha_rad\n0,5,0.3\n1,5,\n2,5,\n3,5,", "'alpha_rad' does not have a number"),
        ("time_ns beam monitor omega_mhz\n0 1 5\n9 1 5", "no header"),
        ("t_ns omega_mhz det_mhz phi_rad\n9 7 5 1 0\n0 8 5 1 0", "fewer names"),
        ("time_ns,i_mhz\n0,5\n9,5", "both i and q"),
        ("time_ns,omega_mhz,phase_rad\n0,5+1j,0\n9,5-1j,1", "both give the phase"),
        ("duration_ns,omega_mhz\n10,5\n20,5", "'duration_ns' holds the lengths of steps"),
        ("time_ns,omega_red_mhz,omega_blue_mhz\n0,5,5\n9,5,5", "needs both"),
    ],
)
def test_what_would_be_a_guess_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        solved(content)


STEPS = [(30, 10, 3, 0), (30, 8, -2, -3.9), (30, 10, 3, 1)]


@pytest.mark.parametrize(
    ("rows", "how"),
    [
        ("0,10,3,0\n30,8,-2,-3.9\n60,10,3,1", {"hold": True}),
        ("0,10,3,0\n30,8,-2,-3.9\n60,10,3,1\n90,10,3,1", {"hold": True}),
        ("0,10,3,0\n10,10,3,0\n30,8,-2,-3.9\n60,10,3,1\n90,0,0,0", {"hold": True}),
        ("0,10,-3,0\n30,8,2,3.9\n60,10,-3,-1", {"hold": True, "signs": "pulser"}),
        ("0,10,3,0\n30,8,-2,-3.9\n60,10,3,1\n90,,,", {}),
        ("0,10,3,0\n30,8,-2,-3.9\n60,10,3,1\n90", {}),
        ("0,10,3,0\n30,10,3,0\n30,8,-2,-3.9\n60,8,-2,-3.9\n60,10,3,1\n90,10,3,1", {}),
    ],
)
def test_held_steps_and_jumps(rows, how):
    found = solved(f"{HEADER}\n{rows}", **how)
    assert (found.population_10, found.gate_time_us) == pytest.approx((return_of_10(STEPS), 0.09), abs=1e-8)


def test_an_end_row_among_whole_numbers():
    assert solved("time_ns,omega_mhz\n0,10\n20,").population_10 == pytest.approx(return_of_10([(20, 10, 0, 0)]))


def test_signs_and_interpolation_are_stated_and_the_signs_matter():
    opposite = table(HEADER, TIME, OMEGA, -DETUNING, -PHASE)
    assert solved(opposite, signs="pulser").entangling_phase_pi == pytest.approx(figures(CLEAN)[3], abs=1e-9)
    assert solved(opposite).entangling_phase_pi != pytest.approx(figures(CLEAN)[3], abs=1e-4)
    assert [line.split(":")[0] for line in parse_waveform(CLEAN.encode()).description[-2:]] == [
        "Interpolation",
        "Signs",
    ]


@pytest.mark.parametrize("pattern", ["{0.real},{0.imag}", "{0}", "{0.real:.15g} + {0.imag:.15g}i"])
def test_a_complex_field(pattern):
    fields = [complex(omega * np.exp(1j * phase)) for _, omega, _, phase in STEPS]
    header = "t (ns),Detuning (MHz)," + ("Re Ω (MHz),Im Ω (MHz)" if "," in pattern else "Ω (MHz)")
    rows = [f"{30 * n},{STEPS[n][2]},{pattern.format(field)}" for n, field in enumerate(fields)]
    assert solved("\n".join([header, *rows]), hold=True).population_10 == pytest.approx(return_of_10(STEPS))


def test_the_short_way_round_is_warned_of_unless_the_phase_is_only_wrapped():
    assert "short way round, by -0.5π" in solved(f"{HEADER}\n0,10,0,0\n100,10,0,{3.5 * math.pi}").warnings[0]
    assert not solved(table(HEADER, TIME, OMEGA, DETUNING, (TIME / 5) % math.tau)).warnings


@pytest.mark.parametrize("step_ns", [0.1, 0.4, 0.8, 1.25])
def test_rounded_times_are_made_even(step_ns):
    times_ns = np.arange(0, 200.01, step_ns)
    omega = 7 * np.sin(np.pi * times_ns / 200) ** 2
    found = solved(table("time_ns,omega_mhz", np.round(times_ns + 19980.03), omega))
    assert found.population_10 == pytest.approx(math.cos(math.pi * 0.7) ** 2, abs=1e-7)
    assert "rounded" in found.warnings[0]


def test_a_staircase_is_not_taken_for_rounding():
    levels = np.random.default_rng(0).uniform(0, 20, 40)
    found = solved(table("time_ns,omega_mhz", np.repeat(np.arange(41), 2)[1:-1], np.repeat(levels, 2)))
    assert found.population_10 == pytest.approx(math.cos(math.pi * levels.sum() / 1000) ** 2)
    assert not found.warnings


@pytest.mark.parametrize(("idle_rows", "floor_mhz"), [(30, 0), (3000, 0), (30_000, 0), (30_000, 1e-6)])
@pytest.mark.parametrize("is_cropped", [True, False])
def test_idle_time_costs_no_accuracy(idle_rows, floor_mhz, is_cropped):
    idle_ns = np.linspace(1e-6, 9000, idle_rows)
    dark = floor_mhz * np.random.default_rng(0).normal(size=idle_rows)
    dark[-2] = 0 if is_cropped else 1e-5  # a trace of light at both ends, so that nothing can be cut
    times = np.concatenate([-idle_ns[::-1], TIME, TIME[-1] + idle_ns])
    padded = (np.concatenate([dark[::-1], column, dark]) for column in (OMEGA, DETUNING, PHASE))
    found = solved(table(HEADER, times, *padded))
    assert found.fidelity_intrinsic == pytest.approx(figures(CLEAN)[1], abs=2e-6)


def test_a_record_over_the_limit_is_cropped_to_its_pulse():
    found = solved("time_us,omega_mhz\n-40,0\n0,0\n0,10\n0.02,10\n0.02,0\n40,0")
    assert (found.gate_time_us, found.population_10) == pytest.approx((0.02, math.cos(math.pi * 0.2) ** 2))
    assert "cropped" in found.warnings[0]


def test_a_flag_without_a_waveform_is_refused(refusal):
    assert "needs --waveform" in refusal("simulate", "--hold")
