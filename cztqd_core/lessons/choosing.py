"""Which gate to choose: the standard gates at one peak Rabi frequency, in a lab of the student's making."""

import functools

import numpy as np

from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.families import CTQD, family_of
from cztqd_core.families.amplitude_robust import AMPLITUDE_ROBUST
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.time_optimal import TIME_OPTIMAL
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.lessons.lesson import Lesson, Picture, Question, Reading
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies import robustness
from cztqd_core.studies.comparing.comparison import OFFSETS
from cztqd_core.studies.comparing.entrants import matched, standard_families
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import axis, infidelity, line

# Atoms at the beam's centre, so that one slider holds all of the noise in Ω.
_LAB = Scenario({"noise.sampling": "converged", "noise.radial_sigma_um": 0, "noise.axial_sigma_um": 0})
_RABI_ERRORS = robustness.RABI_REACH["dipole"] * OFFSETS


@functools.cache
def _gates() -> list[tuple[Scenario, Reals]]:
    """Each gate, and its fidelity against a steady error in Ω."""
    gates = [matched(_LAB, family) for family in standard_families(_LAB)]
    return [
        (gate, robustness.offset_fidelities(calibrate(gate).on(gate), _RABI_ERRORS, 0 * OFFSETS)[0]) for gate in gates
    ]


def choose_picture(intensity_percent: float, temperature_uk: float) -> Picture:
    noise = {"noise.intensity_sigma": intensity_percent / 100, "noise.temperature_uk": temperature_uk}
    marks = []
    curves = []
    errors = {}
    times_ns = {}
    for gate, against_rabi_error in _gates():
        here = gate.with_values(noise)
        family = family_of(gate)
        system = calibrate(here).on(here)
        errors[here] = 1 - noise_average(here, system, accuracy=FOR_CURVES).bell.mean
        times_ns[here] = system.schedule.duration_us * NS_PER_US
        marks.append(style.dots([times_ns[here]], [errors[here]], family.label, family.colour, size=14))
        curves.append(line(100 * _RABI_ERRORS, infidelity(against_rabi_error), "", family.colour, meta=family.label))
    error_axis = style.log_axis("Error 1 − F", 2e-5, 0.1)
    time_axis = style.log_axis("Gate time (ns)", 35, 450, tickvals=[50, 100, 200, 400], tickformat="~g")
    spread_percent = np.array([-0.5, 0.5]) * intensity_percent  # Ω goes as the root of the intensity
    figures = {
        "gates": style.figure(
            "In your lab",
            marks,
            note="At one peak Ω, with the atoms at the beam's centre.",
            xaxis=time_axis,
            yaxis=error_axis,
        ),
        "robustness": style.figure(
            "When Ω is wrong",
            [style.band(spread_percent, np.full(2, 1e-6), np.ones(2), "", style.MUTED), *curves],
            note="Without motion. Shaded: the spread of Ω in your lab.",
            xaxis=axis("Error in Ω (%)", (100 * _RABI_ERRORS[0], 100 * _RABI_ERRORS[-1])),
            yaxis=dict(error_axis),
        ),
    }
    ranked = sorted(errors, key=errors.__getitem__)
    winner = ranked[0]
    shortest = min(times_ns, key=times_ns.__getitem__)
    readings = (
        Reading("Least error", family_of(winner).label),
        Reading("Shortest", family_of(shortest).label),
        Reading("cTQD's place", f"{[family_of(each) for each in ranked].index(CTQD) + 1} of {len(ranked)}"),
    )
    return Picture(figures, readings, winner is shortest, winner, "Open the winner in Explorer")


CHOOSE = Lesson(
    slug="choose",
    tab="Choose",
    title="Which gate to choose",
    text="**What cTQD offers.** Its pulse is a formula, with only two phase steps to set. It is quicker than the "
    "adiabatic gate, and keeps part of a sweep's tolerance. Levine–Pichler, **π–2π–π** and the **time-optimal** gate "
    "need an exact Ω, so cTQD beats them when Ω is noisy.\n\n**Where it loses.** With a steady laser the shortest "
    "gate wins, and warm atoms push cTQD down the list. The **amplitude-robust** gate beats cTQD in every lab here. A "
    "computer shaped that gate's phase so that an error in Ω cancels. With two photons cTQD falls far behind, as the "
    "Compare page shows, because it sweeps by light shifts, which noise disturbs.",
    equation=r"\Omega \propto \sqrt{I}, \quad \text{so} \quad \delta\Omega/\Omega = \tfrac12\,\delta I/I",
    sliders={
        "intensity_percent": Spec(
            label="Intensity noise",
            unit="%",
            limits=(0, 10),
            default=5.0,
            help="The spread of the intensity I from run to run. Ω varies half as much.",
        ),
        "temperature_uk": Spec(
            label="Temperature",
            unit="µK",
            limits=(1, 300),
            logarithmic=True,
            default=5.0,
            help="Warmer atoms have a larger Doppler shift.",
        ),
    },
    question=Question(
        "You take the intensity noise down to 0. What happens to cTQD's place?",
        ("It rises to first", "It stays the same", "It falls"),
        2,
        "Its tolerance is then worth nothing, and its length still costs. In these labs cTQD is never first. "
        "Choose it when you drive with one photon, noise in Ω is your largest error, and you want a pulse that you can "
        "derive on paper. For the least error, design a pulse for your lab on the Tune page.",
    ),
    challenge="Build a lab in which the shortest gate has the least error.",
    picture=choose_picture,
    inks={
        "time-optimal": TIME_OPTIMAL.colour,
        "cTQD": CTQD.colour,
        "amplitude-robust": AMPLITUDE_ROBUST.colour,
    },
)
