"""The row of headline figures. Those that need Monte Carlo follow from the background."""

import functools
from dataclasses import replace
from typing import Any

from cztqd_core import Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots, System
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.calibration import Gate
from cztqd_core.fidelity.monte_carlo import check_work, run_shots
from cztqd_core.scenario.wording import fidelity_text, loss_text
from cztqd_core.studies import simulation, validity
from cztqd_core.units import Complexes
from pages.ui import display, jobs
from pages.ui.display import Tile

Summary = dict[str, Any]
_AT_ONCE_STEPS = 1e5  # decay that would cost more than some 40 ms waits for the background too
_ENGINE = FastEngine()


@functools.lru_cache(maxsize=64)
def _amplitudes(system: System) -> Complexes:
    return _ENGINE.amplitudes(system, Shots.ideal())


@functools.lru_cache(maxsize=64)
def _with_decay(system: System) -> Summary:
    phases = measures.qubit_phases(_amplitudes(replace(system, decays=())))
    return simulation.named_fidelities(measures.fidelities(_ENGINE.outcome(system, Shots.ideal()), phases), "decay")


def watch(scenario: Scenario, gate: Gate) -> jobs.Progress[Summary]:
    """As much of the summary as is known. Its value is never None."""
    system = gate.on(scenario)
    steps, shots = _ENGINE.work(system), scenario.noise.shots
    known = simulation.intrinsic_summary(gate, _amplitudes(replace(system, decays=())))
    if steps <= _AT_ONCE_STEPS:
        known |= _with_decay(system)

    def work(report: jobs.Report[Summary]) -> None:
        check_work(steps, 0, jobs.MAX_STEPS)
        report(0.0, with_decay := _with_decay(system))
        check_work(steps, shots, jobs.MAX_STEPS)
        if shots:
            noisy = run_shots(scenario, system, _ENGINE, lambda fraction: report(fraction, with_decay))
            report(1.0, with_decay | simulation.realistic_summary(noisy))

    job = jobs.watch("headline", (scenario, gate), work)
    return replace(job, value=known | (job.value or {}))


def tiles(scenario: Scenario, job: jobs.Progress[Summary]) -> display.Block:
    summary, noise = job.value or {}, scenario.noise

    def fidelity(name: str, label: str, kind: str, help: str) -> Tile:
        value = summary.get(f"fidelity_{kind}")
        return Tile(
            name, label, fidelity_text(value), "" if value is None else f"error {loss_text(1 - value)}", help=help
        )

    realistic = fidelity_text(summary.get("fidelity_realistic"), summary.get("standard_error"))
    if job.is_running and noise.shots and "fidelity_realistic" not in summary:
        realistic = f"… {job.fraction:.0%}"
    met = summary["conditions"]
    conditions = Tile(
        "wide-conditions",
        "Conditions: P_11, P_10, phase",
        "\u2002".join(f"{name.upper()} {'✓' if holds else '✗'}" for name, holds in met.items()),
        f"{summary['population_11']:.4f}, {summary['population_10']:.4f}, {summary['entangling_phase_pi']:+.3f}π",
        "good" if all(met.values()) else "bad",
        f"C1: |11⟩ returns with probability ≥ {validity.RETURN_THRESHOLD}. C2: so does |10⟩. "
        f"C3: φ11 − 2φ10 is within {validity.PHASE_TOLERANCE_PI}π of ±π.",
    )
    phases = "" if summary["inner_pi"] is None else f"φ: {summary['inner_pi']:.2f}π, {summary['outer_pi']:.2f}π"
    effective = (
        f"effective {summary['peak_effective_rabi_mhz']:.3g}" if scenario.excitation == "quadrupole" else "as Ω/2π"
    )
    return display.tiles(
        Tile("time", "Gate time (µs)", f"{summary['gate_time_us']:.4g}", phases),
        fidelity("intrinsic", "Intrinsic F₀", "intrinsic", "Bell-state fidelity with no decay and no noise."),
        fidelity("decay", "F with decay", "decay", "With spontaneous emission, and no noise."),
        Tile(
            "wide-realistic",
            "Realistic F",
            realistic,
            f"{noise.shots} shots, {noise.model} noise" if noise.shots else "no shots asked for",
            help="With decay and noise: the mean over shots, ± its standard error.",
        ),
        Tile("peak", "Peak Ω (MHz)", f"{summary['peak_rabi_mhz']:.4g}", effective),
        Tile("area", "Area", f"{summary['area']:.4g}", "× 2π", help="∫√(Ω² + Δ²) dt over the gate."),
        conditions,
    )
