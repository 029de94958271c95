"""The extra field that makes any sweep exact, and the one laser that carries it."""

import math

import numpy as np

from cztqd_core.base.units import to_mhz
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.families.ctqd import minimum_duration_us
from cztqd_core.lessons.lesson import Estimate, Lesson, Picture, Question, Reading
from cztqd_core.lessons.one_atom import duration_slider, rabi_slider
from cztqd_core.lessons.two_level import AtomSweep, Passage, solve_atom
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.views.figures import style
from cztqd_core.views.figures.bloch import Arrow, bloch_sphere
from cztqd_core.views.figures.dynamics import time_axis
from cztqd_core.views.figures.style import INK, MUTED, axis, line

_TQD, _SLOW = CTQD.colour, ADIABATIC.colour
_EXTRA, _STRAY = style.STATE_COLOURS["+"], style.STATE_COLOURS["rr"]
_HALF_TURN_US = 0.01  # in the question


def counterdiabatic_picture(strength: float, duration_us: float) -> Picture:
    passage = Passage.of(AtomSweep(duration_us, strength=strength))
    times_us = passage.times_us
    turning = passage.sweep.counterdiabatic()
    along_y = np.outer([0, 1, 0], turning / (turning.max() * max(strength, 1.0)))  # the longer arrow just fits
    extra = Arrow("Extra field s Ω_c", strength * along_y, _EXTRA, has_trail=False)
    in_the_lab = [Arrow("Sweep's field", passage.field, INK), extra, Arrow("State", passage.state, _TQD, is_state=True)]
    turning_along = [
        Arrow("Sweep's field", passage.turning_with_the_field(passage.field), INK, has_trail=False),
        Arrow("Stray field", -along_y, _STRAY, has_trail=False),
        extra,
        Arrow("State", passage.turning_with_the_field(passage.state), _TQD, is_state=True),
    ]
    figures = {
        "lab": bloch_sphere("Seen from the lab", "The sweep's field turns about y.", times_us, in_the_lab),
        "turning": bloch_sphere(
            "Turning with the sweep",
            "A state that follows stays at the top.",
            times_us,
            turning_along,
            poles=("upper eigenstate", "lower eigenstate"),
            axes=("", "y"),
        ),
    }
    lowest = float(passage.overlap.min())
    peak_mhz = to_mhz(float(turning.max()))
    readings = (
        Reading("Stray field, at its peak", f"{peak_mhz:.1f} MHz"),
        Reading("Extra field, at its peak", f"{strength * peak_mhz:.1f} MHz"),
        Reading("Lowest overlap", f"{lowest:.4f}", lowest >= 0.999),
    )
    return Picture(figures, readings, lowest >= 0.999 and duration_us <= 0.01)


_DERIVATION = r"""
The sweep is a field of size $G = \sqrt{\Omega^2 + \Delta^2}$, tilted by $\Theta$ about y. The Pauli matrices
$\sigma_x$, $\sigma_y$ and $\sigma_z$ stand for the three directions. With $\hbar = 1$, and up to a constant:

$$\hat H = U\,\tfrac{G}{2}\sigma_z\,U^\dagger, \quad U = e^{-i\Theta\sigma_y/2}$$

In the frame that turns with the field, $\psi = U\psi'$. The derivative of $U$ leaves the stray field:

$$i\dot\psi' = \left(\tfrac{G}{2}\sigma_z - \tfrac{\dot\Theta}{2}\sigma_y\right)\psi'$$

Only the stray field mixes the eigenstates.
The counterdiabatic term is its opposite, with $\tan\Theta = -\Omega/\Delta$:

$$\hat H_c = \tfrac{\Omega_c}{2}\sigma_y, \quad
\Omega_c = \dot\Theta = \frac{\Omega\dot\Delta - \Delta\dot\Omega}{G^2}$$
"""

COUNTERDIABATIC = Lesson(
    slug="counterdiabatic",
    tab="TQD",
    title="The counterdiabatic term",
    text="The first sphere shows a fast sweep. The second shows it as seen by someone who turns with the field. The "
    "state drifts backwards, as if a **stray field** along −y were turning it as fast as Θ changes.\n\nAn **extra "
    "field** along +y cancels the stray field. This is the **counterdiabatic term** Ω_c = dΘ/dt, which the slider s "
    "scales. The **laser's phase** ξ turns its field about z, as the Hamiltonian shows. A second laser with ξ = −π/2 "
    "therefore supplies Ω_c. The method is called **transitionless quantum driving** (TQD).",
    equation=r"\begin{gathered}\hat H = \hbar\begin{pmatrix} 0 & e^{i\xi}\,\Omega/2 \\ e^{-i\xi}\,\Omega/2 & \Delta"
    r"\end{pmatrix} \\ \text{field} = (\Omega\cos\xi,\; -\Omega\sin\xi,\; -\Delta)\end{gathered}",
    sliders={
        "strength": Spec(label="Strength s", limits=(0, 2.5), default=0.3, help="The extra field is s Ω_c."),
        "duration_us": duration_slider(0.018, 0.005, 0.2),
    },
    question=Estimate(
        f"A sweep turns steadily through half a circle in {_HALF_TURN_US:g} µs. How strong is the stray field? "
        "(1 MHz is one circle per µs.)",
        "MHz",
        0.5 / _HALF_TURN_US,
        1.0,
        "The stray field equals the rate of turning. How many circles would the sweep make in 1 µs?",
        f"Half a circle in {_HALF_TURN_US:g} µs is {0.5 / _HALF_TURN_US:g} circles in 1 µs. The sweep shown here "
        "turns unevenly, so its peak is higher. Too much extra field is as bad as too little.",
    ),
    challenge="Keep the overlap above 0.999 with T at 0.01 µs or less.",
    picture=counterdiabatic_picture,
    inks={"state": _TQD, "stray field": _STRAY, "extra field": _EXTRA},
    folded=("The derivation, in three lines", _DERIVATION),
    is_playable=True,
)


def one_laser_picture(duration_us: float, omega0_mhz: float) -> Picture:
    pulse = AtomSweep(duration_us, omega0_mhz, one_laser=True)
    fraction = np.linspace(0, 1, 301)
    sweep = pulse.sweep(fraction)
    times_us = fraction * duration_us
    rabi, detuning = (to_mhz(values) for values in sweep.transitionless())
    plain, extra = to_mhz(sweep.rabi), to_mhz(sweep.counterdiabatic())
    traces = [
        line(times_us, rabi, "One TQD laser", _TQD, width=3, meta="Ω"),
        line(times_us, detuning, "One TQD laser", _TQD, width=3, yaxis="y2", meta="Δ"),
        line(times_us, plain, "Plain sweep", _SLOW, width=1.5, meta="Ω"),
        line(times_us, to_mhz(sweep.detuning), "Plain sweep", _SLOW, width=1.5, yaxis="y2", meta="Δ"),
        line(times_us, extra, "Extra field Ω_c", _EXTRA, dash="dot", width=1.5),
    ]
    reach = style.round_up(float(np.abs(detuning).max()))
    rows = axis("Ω (MHz)", (0, style.round_up(rabi.max()))), axis("Δ (MHz)", (-reach, reach))
    shapes = style.figure("The pulse", traces, **style.stacked(time_axis(duration_us), *rows))

    # A blockaded pair at Ω₀/√2 is this very two-level problem, so the gate's T_min serves.
    gate = Scenario({"pulse.duration_us": duration_us, "pulse.omega0_mhz": omega0_mhz / math.sqrt(2)})
    shortest_us = minimum_duration_us(gate)
    durations_us = np.geomspace(0.008, 0.4, 80)
    peaks = np.hypot(plain, np.outer(duration_us / durations_us, extra)).max(axis=1)  # Ω_c grows as 1/T
    price = style.figure(
        "The price of speed",
        [
            line(durations_us, peaks, "Peak of the TQD pulse", _TQD),
            line([shortest_us] * 2, [0, 150], "T_min", MUTED, dash="dash", width=1.5, hoverinfo="skip"),
            style.dots([duration_us], [rabi.max()], "You", INK, symbol="diamond", size=13),
        ],
        xaxis=style.log_axis("Duration T (µs)", 0.008, 0.4, tickvals=[0.01, 0.02, 0.05, 0.1, 0.2], tickformat="~g"),
        yaxis=axis("Peak Rabi frequency (MHz)", (0, 150)),
    )
    readings = (
        Reading("Ends in |r⟩", f"{abs(solve_atom(pulse)[1][-1, 1]) ** 2:.2%}"),
        Reading("Peak Rabi frequency", f"{rabi.max():.1f} MHz"),
        Reading("T_min", f"{shortest_us:.3g} µs"),
    )
    is_solved = duration_us <= 0.02 and bool(rabi.max() < 50)
    return Picture({"shapes": shapes, "price": price}, readings, is_solved)


_PHASE_AS_DETUNING = r"""
With lesson 4's Hamiltonian, the amplitudes of $|1\rangle$ and $|r\rangle$ obey

$$i\dot c_r = \tfrac12\tilde\Omega\,e^{-i\xi}\,c_1 + \Delta\,c_r$$

Write $c_r = e^{-i\xi}\,\tilde c_r$, which changes no population. The derivative brings down $\dot\xi$, and the phase
drops out:

$$i\dot{\tilde c}_r = \tfrac12\tilde\Omega\,c_1 + (\Delta - \dot\xi)\,\tilde c_r$$
"""

ONE_LASER = Lesson(
    slug="one-laser",
    tab="Laser",
    title="One laser instead of two",
    text="The plain sweep's Ω along x and the extra field along y add up to one stronger field, whose phase ξ changes "
    "in time. A changing phase is a shift of the laser's frequency, so it can be absorbed into the detuning. Then "
    "**one TQD laser** does the work of two. The formulas below give its pulse, marked by a tilde, for any plain "
    "sweep.\n\nSpeed costs laser power, because Ω_c grows as 1/T. Below the duration **T_min**, the TQD pulse peaks "
    "more than 10% above the plain sweep. At mid-pulse Ω_c = (dΔ/dt)/Ω₀, so a weak sweep needs a strong extra field.",
    equation=r"\begin{gathered}\tilde\Omega = \sqrt{\Omega^2 + \Omega_c^2}, \quad \tilde\Delta = \Delta - \dot\xi"
    r"\\ \tan\xi = -\Omega_c/\Omega\end{gathered}",
    sliders={"duration_us": duration_slider(0.08, 0.008, 0.4), "omega0_mhz": rabi_slider(12, 10)},
    question=Question(
        "The pulse is very short. You lower Ω₀ to save power. What happens to the peak?",
        ("It always falls", "It can rise", "It stays the same"),
        1,
        "A weaker Ω₀ narrows the gap, so the field turns more abruptly and the extra field must be stronger. The peak "
        "is least when Ω₀ and the extra field are about equally strong.",
    ),
    challenge="Reach T = 0.02 µs or less with a peak under 50 MHz.",
    picture=one_laser_picture,
    inks={"one TQD laser": _TQD, "plain sweep": _SLOW, "extra field": _EXTRA},
    folded=("How a phase becomes a detuning", _PHASE_AS_DETUNING),
)
