"""The row of headline figures. Those that need an average over noise follow from the background."""

import functools
from dataclasses import dataclass, replace

from cztqd_core import Scenario
from cztqd_core.base.numbers import fidelity_text
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import System
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.fidelity.averages.average import Average, check_average, noise_average
from cztqd_core.fidelity.averages.monte_carlo import Estimate, check_work
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.studies import validity
from cztqd_core.studies.descriptions import describe_sampling
from cztqd_core.studies.dynamics import final_amplitudes
from cztqd_core.studies.result import Intrinsic, intrinsic_figures, probability
from pages.ui import display, jobs
from pages.ui.display import Tile

_AT_ONCE_STEPS = 1e5  # decay that would cost more than some 40 ms waits for the background too
_ENGINE = FastEngine()


@functools.lru_cache(maxsize=64)
def _with_decay(system: System) -> float:
    return probability(noise_free_fidelity(system))


@dataclass(frozen=True)
class Headline:
    """As much as is known so far."""

    intrinsic: Intrinsic
    with_decay: float | None
    average: Average | None
    job: jobs.Progress[tuple[float, Average | None]]
    has_noise: bool

    @property
    def realistic(self) -> Estimate | None:
        return self.average.bell if self.average else None

    @property
    def warnings(self) -> list[str]:
        """Why the realistic figure is missing, or rougher than it should be."""
        return [self.job.error] if self.job.error else self.average.warnings if self.average else []


def watch(scenario: Scenario, gate: Gate, slot: str = "headline") -> Headline:
    system = gate.on(scenario)
    steps, shots = _ENGINE.work(system), scenario.noise.shots

    def work(report: jobs.Report[tuple[float, Average | None]]) -> None:
        check_work(steps, 0, jobs.MAX_STEPS)
        report(0.0, known := (_with_decay(system), None))
        if shots:
            check_average(scenario, steps, jobs.MAX_STEPS)
            average = noise_average(
                scenario, system, _ENGINE, max_steps=jobs.MAX_STEPS, progress=lambda fraction: report(fraction, known)
            )
            report(1.0, (known[0], average))

    job = jobs.watch(slot, (scenario, gate), work)
    with_decay, average = job.value or (_with_decay(system) if steps <= _AT_ONCE_STEPS else None, None)
    return Headline(intrinsic_figures(gate, final_amplitudes(system)), with_decay, average, job, shots > 0)


def _fidelities(known: Headline) -> tuple[str, str, str]:
    """Ideal, with decay, and realistic."""
    missing = display.WAITING if known.job.is_running else fidelity_text(None)
    no_average = missing if known.has_noise else fidelity_text(None)
    return (
        fidelity_text(known.intrinsic.fidelity_intrinsic),
        missing if known.with_decay is None else fidelity_text(known.with_decay),
        fidelity_text(known.realistic.mean, known.realistic.standard_error) if known.realistic else no_average,
    )


def _fidelity_tiles(scenario: Scenario, known: Headline, pinned: Headline | None) -> list[Tile]:
    sampling = describe_sampling(scenario)
    detail = "" if scenario.noise.shots else sampling
    if known.realistic:
        is_short = known.average and known.average.is_stopped_short
        detail = f"{display.error_text(known.realistic.mean)}, {'stopped short' if is_short else sampling}"
    blank = [
        Tile(
            "intrinsic",
            "Ideal fidelity",
            "",
            display.error_text(known.intrinsic.fidelity_intrinsic),
            help="How close the gate comes to making a perfect entangled pair (a Bell state), where 1 is perfect. "
            "This is the intrinsic fidelity F₀: no decay and no noise, so any error is the pulse's own.",
            width=1.05,
        ),
        Tile(
            "decay",
            "With decay",
            "",
            display.error_text(known.with_decay),
            help="The fidelity when the excited atoms can decay by spontaneous emission, still with no noise.",
        ),
        Tile(
            "wide-realistic",
            "Realistic fidelity",
            "",
            detail,
            help="The fidelity to expect in a lab, with decay and with noise: moving atoms, and unsteady lasers and "
            f"fields. It is the mean over the noise ± its standard error ({sampling}; {scenario.noise.model} noise).",
            width=2.1,
        ),
    ]
    return [
        replace(tile, value=value, tone="waiting" * (value == display.WAITING), pinned=other)
        for tile, value, other in zip(
            blank, _fidelities(known), _fidelities(pinned) if pinned else [""] * 3, strict=True
        )
    ]


def _conditions_tile(summary: Intrinsic) -> Tile:
    met = summary.conditions
    c1, c2, c3 = ("✓" if holds else "✗" for holds in (met.c1, met.c2, met.c3))
    return Tile(
        "wide-conditions",
        "Works as a CZ gate?",
        "Yes" if met.all_hold else "No",
        f"|11⟩ {c1}\u2002|10⟩ {c2}\u2002phase {c3}",
        "good" if met.all_hold else "bad",
        "A CZ gate brings both atoms back to where they began, and flips the sign of |11⟩ alone.\n"
        f"{c1} C1: |11⟩ returns: {summary.population_11:.2%} (needs {validity.RETURN_THRESHOLD:.0%}).\n"
        f"{c2} C2: |10⟩ returns: {summary.population_10:.2%} (needs {validity.RETURN_THRESHOLD:.0%}).\n"
        f"{c3} C3: the entangling phase φ_11 − 2φ_10 is {summary.entangling_phase_pi:+.3f}π "
        f"(needs ±π, within {validity.PHASE_TOLERANCE_PI}π).",
        width=1.4,
    )


def tiles(scenario: Scenario, known: Headline, pinned: Scenario | None = None) -> display.Block:
    """The fidelities of a `pinned` gate stand under the present ones."""
    if pinned is None:
        jobs.cancel("pinned")
    other = watch(pinned, calibrate(pinned), "pinned") if pinned else None
    summary = known.intrinsic
    phases = "" if summary.inner_pi is None else f"φ: {summary.inner_pi:.2f}π, {summary.outer_pi:.2f}π"
    effective = f"effective {summary.peak_effective_rabi_mhz:.3g}" if scenario.excitation == "quadrupole" else "Ω/2π"
    return display.tiles(
        _conditions_tile(summary),
        *_fidelity_tiles(scenario, known, other),
        Tile(
            "time",
            "Gate time (µs)",
            f"{summary.gate_time_us:.4g}",
            phases,
            help="The length of the whole gate, T_g. A shorter gate leaves less time for decay and noise."
            + " φ: the steps in the laser's phase between the pulses." * bool(phases),
            width=1.1,
        ),
        Tile(
            "peak",
            "Peak drive (MHz)",
            f"{summary.peak_rabi_mhz:.4g}",
            effective,
            help="The highest Rabi frequency Ω/2π: how hard the laser must drive the atoms. Laser power goes as its "
            "square. With two lasers, the effective value is that of both together.",
            width=1.3,
        ),
        Tile(
            "area",
            "Pulse area",
            f"{summary.area:.4g}",
            "× 2π",
            help="The total effort of the pulses, ∫√(Ω² + Δ²) dt over the gate. Less is cheaper.",
            width=0.9,
        ),
    )
