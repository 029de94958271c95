"""One scenario, solved."""

from dataclasses import replace

from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Shots
from cztqd_core.families.calibration.gate import Gate, gate_of
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.average import check_average, noise_average
from cztqd_core.fidelity.averages.converged import FULL, Accuracy
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import Scenario, key_warnings
from cztqd_core.studies.result import Result, intrinsic_figures, probability
from cztqd_core.studies.traces.trace_noise import photodiode_uncertainty, uncertainty_warning
from cztqd_core.studies.validity import warnings_for


def simulate(scenario: Scenario, *, engine: str = "fast", waveform: Waveform | None = None) -> Result:
    """Calibrate the scenario's gate, then solve it alone, with decay, and with decay and noise.

    Args:
        scenario: The gate, its atoms and its noise.
        engine: "fast", or "qutip" for a plain 25-level master equation that takes seconds a shot.
        waveform: From `read_waveform`; takes the place of the pulse.

    Returns:
        A `Result`: the fidelities as attributes, with `.dynamics` and `.figures()`.

    Raises:
        InputError: If the work is over the limit.

    Example:
        >>> printed = Scenario({"phases.inner_pi": 0.4, "phases.outer_pi": 1.9})
        >>> round(simulate(printed).fidelity_intrinsic, 5)
        0.99895
    """
    gate = gate_of(scenario, waveform)
    result = simulate_gate(scenario, gate, engine)
    if waveform and waveform.photodiode:
        doubt = uncertainty_warning(photodiode_uncertainty(scenario, gate.schedule, waveform.photodiode))
        return replace(result, warnings=[*result.warnings, doubt])
    return result


def simulate_gate(
    scenario: Scenario, gate: Gate, engine: str = "fast", *, accuracy: Accuracy = FULL, max_steps: float = MAX_STEPS
) -> Result:
    """A converged average aims at `accuracy`, and stops short where it would pass `max_steps`."""
    solver = engine_named(engine)
    system = gate.on(scenario)
    check_average(scenario, solver.work(system), accuracy=accuracy)
    amplitudes = solver.amplitudes(system, Shots.ideal())
    with_decay = measures.fidelities(solver.outcome(system, Shots.ideal()), measures.qubit_phases(amplitudes))
    result = Result(
        **vars(intrinsic_figures(gate, amplitudes)),
        fidelity_decay=probability(with_decay.bell),
        overlap_decay=probability(with_decay.overlap),
        gate_fidelity_decay=probability(with_decay.average_gate),
        gate_fidelity_no_loss_decay=probability(with_decay.average_gate / with_decay.retained),
        warnings=warnings_for(scenario, gate) + key_warnings.about_keys(scenario),
        engine=engine,
        scenario=scenario,
        _gate=gate,
    )
    if not scenario.noise.shots:
        return result
    average = noise_average(scenario, system, solver, accuracy=accuracy, max_steps=max_steps)
    return replace(
        result,
        fidelity_realistic=probability(average.bell.mean),
        overlap_realistic=probability(average.overlap.mean),
        gate_fidelity_realistic=probability(average.average_gate.mean),
        gate_fidelity_no_loss_realistic=probability(average.average_gate.mean / average.retained.mean),
        standard_error=average.bell.standard_error,
        gate_standard_error=average.average_gate.standard_error,
        warnings=result.warnings + average.warnings,
        _average=average,
    )
