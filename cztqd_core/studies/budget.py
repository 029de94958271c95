"""What limits a gate: each source of error alone, on the same random draws."""

from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.calibration import Gate, gate_of
from cztqd_core.fidelity.monte_carlo import Estimate, run_shots
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.sections import NEVER_US
from cztqd_core.scenario.wording import loss_text
from cztqd_core.units import Reals
from cztqd_core.waveforms import Waveform

RUNS = 6  # Monte Carlo runs that one budget takes
_ENGINE = FastEngine()


@dataclass(frozen=True)
class _Source:
    label: str
    remedy: str
    keys: tuple[str, ...]
    is_a_time: bool = False  # then longer is better

    def removed(self) -> dict[str, float]:
        return dict.fromkeys(self.keys, NEVER_US if self.is_a_time else 0.0)

    def halved(self, scenario: Scenario) -> Scenario:
        factor = 2.0 if self.is_a_time else 0.5
        return scenario.with_values({key: min(scenario[key] * factor, SPECS[key].limits[1]) for key in self.keys})


_DECAYS = {
    "rydberg_decay": _Source("Rydberg decay", "Halving the decay rate", ("atoms.rydberg_lifetime_us",), True),
    "scattering": _Source(
        "Scattering from |p⟩", "Halving the decay rate of |p⟩", ("atoms.intermediate_lifetime_us",), True
    ),
}
_NOISES = {
    "doppler": _Source("Doppler shift", "Halving the temperature", ("noise.temperature_uk",)),
    "position": _Source(
        "Atom position", "Halving both position spreads", ("noise.radial_sigma_um", "noise.axial_sigma_um")
    ),
    "intensity": _Source("Laser intensity", "Halving the intensity noise", ("noise.intensity_sigma",)),
    "magnetic": _Source("Magnetic field", "Halving the field noise", ("noise.magnetic_t2_us",), True),
}
LABELS = (
    {"leakage": "Intrinsic: leakage", "phase": "Intrinsic: phase"}
    | {name: source.label for name, source in (_DECAYS | _NOISES).items()}
    | {"remainder": "Remainder"}
)


@dataclass(frozen=True)
class Budget:
    """`terms` are losses of Bell fidelity, largest first, with the remainder last. Their means sum to the total's."""

    terms: dict[str, Estimate]
    total: Estimate
    advice: str


def _bell_fidelities(scenario: Scenario, gate: Gate) -> Reals:
    """Per shot; or one noise-free value if there are no shots."""
    system = gate.on(scenario)
    if scenario.noise.shots:
        return run_shots(scenario, system, _ENGINE).bell
    return np.array([noise_free_fidelity(system)])


def _advice(scenario: Scenario, gate: Gate, name: str, loss: float, realistic: Reals) -> str:
    total = 1 - realistic.mean()
    opening = f"The largest term is “{LABELS[name]}”, at {loss_text(loss)} of a total of {loss_text(total)}"
    if source := (_DECAYS | _NOISES).get(name):
        gain = float((_bell_fidelities(source.halved(scenario), gate) - realistic).mean())
        remedy = source.remedy
    else:  # its cause is an amplitude or an angle, and the loss goes as the square
        gain, remedy = 0.75 * loss, f"Halving the {'leaked amplitude' if name == 'leakage' else 'phase error'}"
    return f"{opening}; {remedy[0].lower()}{remedy[1:]} would take F from {1 - total:.5f} to {1 - total + gain:.5f}."


def budget_of(scenario: Scenario, gate: Gate) -> Budget:
    system = gate.on(scenario)
    amplitudes = _ENGINE.amplitudes(system, Shots.ideal())
    intrinsic = float(measures.intrinsic_fidelity(amplitudes)[0])
    in_phase = float(measures.intrinsic_fidelity(np.abs(amplitudes) * np.array([1, 1, 1, -1 + 0j]))[0])
    exact = {"leakage": 1 - in_phase, "phase": in_phase - intrinsic}
    for (name, source), level in zip(_DECAYS.items(), "rp", strict=True):
        if scenario.uses(source.keys[0]):
            alone = replace(system, decays=tuple(decay for decay in system.decays if decay.source == level))
            exact[name] = intrinsic - noise_free_fidelity(alone, measures.qubit_phases(amplitudes))

    sampled = {}
    for name in _NOISES if scenario.noise.shots else ():
        others = {key: value for other in _NOISES if other != name for key, value in _NOISES[other].removed().items()}
        sampled[name] = intrinsic - run_shots(scenario.with_values(others), replace(system, decays=()), _ENGINE).bell

    realistic = _bell_fidelities(scenario, gate)
    terms = {name: Estimate(loss, 0.0) for name, loss in exact.items()}
    terms |= {name: Estimate.of(losses) for name, losses in sampled.items()}
    terms = dict(sorted(terms.items(), key=lambda term: -term[1].mean))
    largest = next(iter(terms))
    terms["remainder"] = Estimate.of(1 - realistic - sum(exact.values()) - sum(sampled.values()))
    return Budget(terms, Estimate.of(1 - realistic), _advice(scenario, gate, largest, terms[largest].mean, realistic))


def error_budget(scenario: Scenario, *, waveform: Waveform | None = None) -> Budget:
    """Split the realistic infidelity by cause. A term can be negative, where noise happens to undo another error."""
    return budget_of(scenario, gate_of(scenario, waveform))
