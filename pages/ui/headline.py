"""The row of headline figures. Those that need an average over noise follow from the background."""

import functools
from dataclasses import dataclass, replace

from cztqd_core import Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import System
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.fidelity.averages.average import Average, check_average, noise_average
from cztqd_core.fidelity.averages.monte_carlo import Estimate, check_work
from cztqd_core.fidelity.measures import Fidelities, error_name
from cztqd_core.fidelity.noise_free import noise_free_fidelities
from cztqd_core.studies import validity
from cztqd_core.studies.descriptions import describe_sampling
from cztqd_core.studies.dynamics import final_amplitudes
from cztqd_core.studies.result import Intrinsic, intrinsic_error, intrinsic_figures, probability, realistic_error
from pages.ui import display, jobs, session
from pages.ui.display import Tile
from pages.ui.field_names import in_page_words

_AT_ONCE_STEPS = 1e5  # decay that would cost more than some 40 ms waits for the background too
_ENGINE = FastEngine()
_NOTICEABLE_SHARE = 0.002
_NOISE_HELPS = (
    "Noise lowers the error here only because the gate is broken. Without noise every shot goes wrong in the same way, "
    "and noise scatters some of them closer to the right state."
)
_ABOUT = {
    "bell": "It says how far the gate falls short of making a perfect entangled pair, a Bell state.",
    "gate": "It is the mean over all input states, which labs quote.",
}


@functools.lru_cache(maxsize=64)
def _with_decay(system: System) -> Fidelities:
    return noise_free_fidelities(system)


@dataclass(frozen=True)
class Headline:
    """As much as is known so far."""

    intrinsic: Intrinsic
    with_decay: Fidelities | None
    average: Average | None
    job: jobs.Progress[tuple[Fidelities, Average | None]]
    has_noise: bool

    def errors(self, measure: str) -> tuple[Estimate, Estimate | None, Estimate | None]:
        """Intrinsic, with decay, and realistic."""
        with_decay = Estimate(1 - probability(self.with_decay.of(measure)), None) if self.with_decay else None
        return (
            Estimate(intrinsic_error(self.intrinsic, measure), None),
            with_decay,
            realistic_error(self.average, measure),
        )

    @property
    def warnings(self) -> list[str]:
        """Why the realistic figure is missing, or rougher than it should be."""
        return [in_page_words(self.job.error)] if self.job.error else self.average.warnings if self.average else []

    def why_noise_helps(self, measure: str) -> str:
        _, with_decay, realistic = self.errors(measure)
        if not (with_decay and realistic):
            return ""
        margin = max(2 * (realistic.standard_error or 0.0), _NOTICEABLE_SHARE * with_decay.mean)
        return _NOISE_HELPS if realistic.mean < with_decay.mean - margin else ""


def watch(scenario: Scenario, gate: Gate, slot: str = "headline") -> Headline:
    system = gate.on(scenario)
    steps, shots = _ENGINE.work(system), scenario.noise.shots

    def work(report: jobs.Report[tuple[Fidelities, Average | None]]) -> None:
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


def intrinsic_only(scenario: Scenario, gate: Gate) -> Headline:
    """For a step of a drag that has no time for more. The other figures show as pending."""
    jobs.cancel("headline")
    intrinsic = intrinsic_figures(gate, final_amplitudes(gate.on(scenario)))
    return Headline(intrinsic, None, None, jobs.Progress(), scenario.noise.shots > 0)


def _error_tiles(scenario: Scenario, known: Headline, measure: str) -> list[Tile]:
    intrinsic, with_decay, realistic = known.errors(measure)
    sampling = describe_sampling(scenario)
    pulse = display.error_tile(
        "intrinsic",
        "Intrinsic error",
        intrinsic,
        measure,
        help=f"The {error_name(measure)} 1 − F₀ with no decay and no noise, which is the pulse's own. "
        f"{_ABOUT[measure]} The menu at the top of the page changes the measure.",
        width=1.35,
    )
    decay = display.error_tile(
        "decay",
        "With decay",
        with_decay,
        measure,
        help="The error when the excited atoms can decay by spontaneous emission, still with no noise.",
        width=1.25,
    )
    whole = display.error_tile(
        "wide-realistic",
        f"Realistic {error_name(measure)}",
        realistic,
        measure,
        help="The error to expect in a lab, with decay and with noise: moving atoms, and unsteady lasers and fields. "
        f"It is the mean over the noise ({sampling}; {scenario.noise.model} noise). Its standard error is shown if it "
        "is large enough to change these digits.",
        width=1.85,
    )
    if known.average:
        whole = replace(
            whole, detail=f"{whole.detail}, {'stopped short' if known.average.is_stopped_short else sampling}"
        )
    elif not known.has_noise:
        whole = replace(whole, detail="The noise is off")
    elif known.job.is_running:
        whole = display.waiting(whole)
    return [pulse, display.waiting(decay) if with_decay is None and known.job.is_running else decay, whole]


def _conditions_tile(summary: Intrinsic) -> Tile:
    met = summary.conditions
    c1, c2, c3 = ("✓" if holds else "✗" for holds in (met.c1, met.c2, met.c3))
    return Tile(
        "wide-conditions",
        "Is it a CZ gate?",
        "Yes" if met.all_hold else "No",
        f"|11⟩ {c1}\u2002|10⟩ {c2}\u2002phase {c3}",
        "good" if met.all_hold else "bad",
        "A CZ gate brings both atoms back to where they began, and flips the sign of |11⟩ alone.\n"
        f"{c1} |11⟩ returns: {summary.population_11:.2%} (needs {validity.RETURN_THRESHOLD:.0%}).\n"
        f"{c2} |10⟩ returns: {summary.population_10:.2%} (needs {validity.RETURN_THRESHOLD:.0%}).\n"
        f"{c3} The entangling phase φ_11 − 2φ_10 is {summary.entangling_phase_pi:+.3f}π "
        f"(needs ±π, within {validity.PHASE_TOLERANCE_PI}π).",
        width=1.4,
    )


def tiles(scenario: Scenario, known: Headline, pinned: Scenario | None = None) -> display.Block:
    """The errors of a `pinned` gate stand under the present ones."""
    measure = session.current().measure
    errors = _error_tiles(scenario, known, measure)
    if pinned is None:
        jobs.cancel("pinned")
    else:
        others = _error_tiles(pinned, watch(pinned, calibrate(pinned), "pinned"), measure)
        errors = [replace(tile, pinned=other.value) for tile, other in zip(errors, others, strict=True)]
    summary = known.intrinsic
    phases = "" if summary.inner_pi is None else f"φ: {summary.inner_pi:.2f}π, {summary.outer_pi:.2f}π"
    effective = f"effective {summary.peak_effective_rabi_mhz:.3g}" if scenario.excitation == "quadrupole" else "Ω/2π"
    return display.tiles(
        _conditions_tile(summary),
        *errors,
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
