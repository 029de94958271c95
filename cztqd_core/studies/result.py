"""The figures of one solved gate."""

import functools
from dataclasses import asdict, astuple, dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from cztqd_core.base.numbers import fidelity_text
from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Complexes, Reals
from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Outcome
from cztqd_core.families.calibration.gate import Gate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.average import Average
from cztqd_core.fidelity.averages.monte_carlo import Estimate, run_shots
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.fidelity.resources import resources
from cztqd_core.scenario import Scenario
from cztqd_core.studies.descriptions import describe
from cztqd_core.studies.dynamics import Dynamics, dynamics_of
from cztqd_core.studies.validity import Conditions

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def probability(value: Reals | float) -> float:
    """Rounding must not take a fidelity past 0 or 1."""
    return float(np.clip(np.mean(value), 0, 1))


@dataclass(frozen=True, kw_only=True)
class Intrinsic:
    """The figures that need neither noise nor decay."""

    gate_time_us: float
    fidelity_intrinsic: float
    overlap_intrinsic: float
    gate_fidelity_intrinsic: float
    population_10: float
    population_11: float
    entangling_phase_pi: float
    qubit_phase_pi: float
    conditions: Conditions
    inner_pi: float | None
    outer_pi: float | None
    peak_rabi_mhz: float
    peak_effective_rabi_mhz: float
    peak_detuning_mhz: float
    area: float


def intrinsic_figures(gate: Gate, amplitudes: Complexes) -> Intrinsic:
    """`amplitudes` is (1, 4)."""
    _, population_01, population_10, population_11 = map(float, np.abs(amplitudes[0]) ** 2)
    phase_pi = float(measures.entangling_phase_pi(amplitudes)[0])
    fidelities = measures.fidelities(Outcome.from_amplitudes(amplitudes), measures.qubit_phases(amplitudes))
    inner_pi, outer_pi = gate.laser_phases_pi or (None, None)
    return Intrinsic(
        gate_time_us=gate.schedule.duration_us,
        fidelity_intrinsic=probability(fidelities.bell),
        overlap_intrinsic=probability(fidelities.overlap),
        gate_fidelity_intrinsic=probability(fidelities.average_gate),
        population_10=population_10,
        population_11=population_11,
        entangling_phase_pi=phase_pi,
        qubit_phase_pi=float(measures.qubit_phases(amplitudes)[0, 1] / np.pi),
        conditions=Conditions.of(population_11, min(population_01, population_10), phase_pi),
        inner_pi=inner_pi,
        outer_pi=outer_pi,
        **vars(resources(gate.schedule)),
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Intrinsic):
    """What `simulate` found. It prints as a table, in a terminal and in a notebook.

    Each fidelity comes in three kinds: intrinsic, with decay, and realistic (decay and noise). The realistic ones are
    None with no shots, and their standard errors with fewer than two.

    Attributes:
        fidelity_intrinsic, fidelity_decay, fidelity_realistic, standard_error: Bell fidelity. Under lab noise the
            realistic one is that of the mean state, as a parity scan finds it.
        overlap_intrinsic, overlap_decay, overlap_realistic: Overlap with the Bell state.
        gate_fidelity_intrinsic, gate_fidelity_decay, gate_fidelity_realistic, gate_standard_error: Average gate
            fidelity, with leakage counted as error.
        gate_fidelity_no_loss_decay, gate_fidelity_no_loss_realistic: The same, given that both atoms end in the qubit
            states, as a lab finds it by discarding the runs in which one is lost. `gate_standard_error` is a fair
            guide to its error too.
        gate_time_us: In µs, with the tails of the hardware's response.
        population_10, population_11: Return probabilities, without noise or decay.
        entangling_phase_pi: φ11 − φ10 − φ01 in units of π, in (−1, 1].
        qubit_phase_pi: φ10 in units of π, the phase that the gate leaves on an atom's |1⟩. The lab must undo it.
        conditions: The paper's three, as `.c1`, `.c2` and `.c3`.
        inner_pi, outer_pi: The laser phases of cTQD in units of π; None for other gates.
        peak_rabi_mhz, peak_effective_rabi_mhz, peak_detuning_mhz: In MHz, meaning Ω/2π.
        area: ∫√(Ω² + Δ²) dt / 2π.
        warnings: Sentences on where the scenario leaves the pulse's design, or may not be what was meant.
        scenario, engine: What was solved, and how.

    Example:
        >>> from cztqd_core import simulate
        >>> result = simulate(Scenario())
        >>> round(result.fidelity_intrinsic, 5), result.conditions.c3
        (0.99997, True)
    """

    fidelity_decay: float
    overlap_decay: float
    gate_fidelity_decay: float
    fidelity_realistic: float | None = None
    overlap_realistic: float | None = None
    gate_fidelity_realistic: float | None = None
    standard_error: float | None = None
    gate_standard_error: float | None = None
    gate_fidelity_no_loss_decay: float
    gate_fidelity_no_loss_realistic: float | None = None
    warnings: list[str]
    engine: str
    scenario: Scenario
    _gate: Gate
    _average: Average | None = field(default=None, compare=False)

    @property
    def shot_fidelities(self) -> Reals:
        """The Bell fidelity of each of `noise.shots` random shots, as an array, whatever the sampling.

        Under lab noise each is read at the phase of their mean coherence, so their mean is that of the mean state.

        >>> from cztqd_core import simulate
        >>> simulate(Scenario({"noise.shots": 8})).shot_fidelities.shape
        (8,)
        """
        if self._average is None:
            return np.zeros(0)
        if self._average.shots is None:
            system = self._gate.on(self.scenario)
            shots = run_shots(self.scenario, system, engine_named(self.engine))
            return laser_loss(self.scenario, system).taken_from_bell(shots.bell)
        return self._average.shots.copy()

    @functools.cached_property
    def dynamics(self) -> Dynamics:
        """Populations, phase and controls against time, without noise or decay. `help(result.dynamics)` lists them.

        >>> from cztqd_core import simulate
        >>> dynamics = simulate(Scenario()).dynamics
        >>> print(f"{dynamics.p_plus.max():.3f} at most; {dynamics.p11[-1]:.3f} back at {dynamics.times_us[-1]:.2f} µs")
        1.000 at most; 1.000 back at 0.12 µs
        """
        return dynamics_of(self._gate.on(self.scenario))

    def figures(self) -> dict[str, "Figure"]:
        """The Explorer's charts, as Plotly figures by name. A waveform has no curve against gate time.

        >>> from cztqd_core import simulate
        >>> list(simulate(Scenario()).figures())
        ['pulses', 'populations', 'phase', 'infidelity']
        """
        from cztqd_core.views.figures.notebook import plotly_figures  # noqa: PLC0415 - charts are built on results

        return plotly_figures(self, self._gate)

    def summary(self) -> dict[str, Any]:
        """The attributes as plain values, ready for JSON.

        >>> from cztqd_core import simulate
        >>> simulate(Scenario()).summary()["gate_time_us"]
        0.12
        """
        public = {each.name: getattr(self, each.name) for each in fields(self) if not each.name.startswith("_")}
        plain = {
            "conditions": asdict(self.conditions),
            "warnings": [*self.warnings],
            "scenario": self.scenario.to_dict(),
        }
        return public | plain

    def _around_table(self) -> tuple[str, list[str]]:
        title = describe(self.scenario) if self._gate.is_built_in else "Your waveform"
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        if self.fidelity_realistic is None:
            return title, warnings
        noise = self.scenario.noise
        if noise.sampling == "converged":
            sampling = "the converged average over noise"
        else:
            sampling = f"{noise.shots} random {'shot' if noise.shots == 1 else 'shots'} with seed {noise.seed}"
        return title, [f"The realistic figures come from {sampling}.", *warnings]

    def __repr__(self) -> str:
        return result_table(self).to_text(*self._around_table())

    def _repr_html_(self) -> str:
        return result_table(self).to_html(*self._around_table())


def average_of(result: Result) -> Average | None:
    """The average over noise behind the realistic figures. Pages and studies use it, but it is not public."""
    return result._average


@dataclass(frozen=True)
class Errors:
    """The errors 1 − F of one gate, in one measure."""

    intrinsic: float
    with_decay: float
    realistic: Estimate | None  # None if the noise is off

    @property
    def whole(self) -> Estimate:
        """With decay, and with noise unless that is off."""
        return self.realistic or Estimate(self.with_decay, None)


def intrinsic_error(figures: Intrinsic, measure: str) -> float:
    return 1 - (figures.fidelity_intrinsic if measure == "bell" else figures.gate_fidelity_intrinsic)


def realistic_error(average: Average | None, measure: str) -> Estimate | None:
    if average is None:
        return None
    fidelity = average.of(measure)
    return Estimate(1 - probability(fidelity.mean), fidelity.standard_error)


def errors_of(result: Result, measure: str) -> Errors:
    with_decay = result.fidelity_decay if measure == "bell" else result.gate_fidelity_decay
    return Errors(intrinsic_error(result, measure), 1 - with_decay, realistic_error(result._average, measure))


def no_loss_error(result: Result) -> Estimate:
    """The average gate error given that no atom is lost: with decay, and with noise unless that is off."""
    if result.gate_fidelity_no_loss_realistic is None:
        return Estimate(1 - result.gate_fidelity_no_loss_decay, None)
    return Estimate(1 - result.gate_fidelity_no_loss_realistic, no_loss_standard_error(result))


def no_loss_standard_error(result: Result) -> float | None:
    return result._average.no_loss_error if result._average else None


def no_loss_text(result: Result) -> str:
    return fidelity_text(result.gate_fidelity_no_loss_realistic, no_loss_standard_error(result))


def result_table(result: Result) -> Table:
    names = "|11⟩ returns", "|10⟩ returns", "entangling phase is π"
    conditions = (
        f"{name}: {'yes' if met else 'no'}" for name, met in zip(names, astuple(result.conditions), strict=True)
    )
    rows = [
        ("Gate time", f"{result.gate_time_us:.5g} µs"),
        ("Bell fidelity, intrinsic", fidelity_text(result.fidelity_intrinsic)),
        ("Bell fidelity, with decay", fidelity_text(result.fidelity_decay)),
        ("Bell fidelity, realistic", fidelity_text(result.fidelity_realistic, result.standard_error)),
        ("Average gate fidelity, realistic", fidelity_text(result.gate_fidelity_realistic, result.gate_standard_error)),
        ("The same, if no atom is lost", no_loss_text(result)),
        ("Return of |10⟩, |11⟩", f"{result.population_10:.6f}, {result.population_11:.6f}"),
        ("φ11 − 2φ10", f"{result.entangling_phase_pi:+.5f} π"),
        ("One-qubit phase φ10", f"{result.qubit_phase_pi:+.5f} π"),
        ("Conditions", ", ".join(conditions)),
        ("Peak Rabi frequency", f"{result.peak_rabi_mhz:.5g} MHz"),
        ("Area / 2π", f"{result.area:.4g}"),
    ]
    if result.inner_pi is not None:
        rows.append(("Phases φr, φR", f"{result.inner_pi:.4f} π, {result.outer_pi:.4f} π"))
    return Table(["Figure", "Value"], rows)
