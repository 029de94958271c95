"""What a lab would measure of a gate: the return probability against the number of gates, and its fitted error."""

import itertools
import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import scipy

from cztqd_core.base import blas
from cztqd_core.base.errors import InputError, not_allowed
from cztqd_core.base.numbers import loss_text
from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Integers, Reals
from cztqd_core.families.calibration.gate import gate_of
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import Scenario
from cztqd_core.studies.measuring import circuits
from cztqd_core.studies.measuring.channels import Ensemble, ensemble_of

METHODS = {"echo": "Randomized, with an echo", "global": "Randomized, without an echo", "bell": "Train of gates"}
DRAWS = {"frozen": "the same through a circuit", "redrawn": "drawn anew for each gate"}
USUAL_GATES = {"echo": range(0, 21, 4), "global": range(0, 21, 4), "bell": range(1, 14, 4)}
IDEAL = "One-qubit rotations, preparation and readout are taken as ideal."
_REMAINDERS = {"echo": (0, "even, since an echo takes two"), "bell": (1, "odd, since an even number does not entangle")}
_MOST_GATES, _MOST_LENGTHS = 1000, 100
_PARITY_PHASES_PI = np.linspace(0, 2, 97)


@dataclass(frozen=True, repr=False, eq=False)
class Benchmark:
    """What `benchmark` found. It prints as a table.

    Attributes:
        method, draws, gates: As asked for.
        return_probability: For each number of gates, with a lost atom counted as a failure. For "bell" it is the Bell
            fidelity from the populations and the parity scan.
        error_per_gate: 1 − p, from a least-squares fit of A·p^N with no offset.
        return_probability_no_loss, error_per_gate_no_loss: The same, given that no atom was lost.
        average_gate_error: Of the same gate, for comparison.
        parity_phases_pi, parity: For "bell", the fringe after each number of gates, as (gates, phase); else None.
        warnings: Where laser noise is too strong for first order.
    """

    method: str
    draws: str
    gates: Integers
    return_probability: Reals
    error_per_gate: float
    return_probability_no_loss: Reals
    error_per_gate_no_loss: float
    average_gate_error: float
    parity_phases_pi: Reals | None = None
    parity: Reals | None = None
    warnings: list[str] = field(default_factory=list)

    def _table(self) -> Table:
        both = zip(self.gates, self.return_probability, self.return_probability_no_loss, strict=True)
        rows = [[str(count), f"{raw:.5f}", f"{kept:.5f}"] for count, raw, kept in both]
        rows.append(["Error per gate", loss_text(self.error_per_gate), loss_text(self.error_per_gate_no_loss)])
        return Table(
            ["Gates", "Bell fidelity" if self.method == "bell" else "Return probability", "Given no loss"], rows
        )

    def _around_table(self) -> tuple[str, list[str]]:
        below = [f"The average gate error is {loss_text(self.average_gate_error)}. {IDEAL}", *self.warnings]
        return f"{METHODS[self.method]}; slow noise is {DRAWS[self.draws]}", below

    def __repr__(self) -> str:
        return self._table().to_text(*self._around_table())

    def _repr_html_(self) -> str:
        return self._table().to_html(*self._around_table())


def fitted_error(gates: Integers, probabilities: Reals) -> float:
    """1 − p in A·p^N. With only one number of gates, A is taken as 1."""
    if len(set(gates.tolist())) == 1:
        return float(1 - probabilities[0] ** (1 / gates[0]))
    slope, intercept = np.polyfit(gates, np.log(probabilities.clip(1e-6)), 1)
    start = np.exp(np.clip([intercept, slope], -10, 0.1))
    fit = scipy.optimize.least_squares(
        lambda point: point[0] * point[1] ** gates - probabilities, start, bounds=(0, [np.inf, 1.2]), gtol=1e-14
    )
    return float(1 - fit.x[1])


def _checked_gates(gates: Iterable[int] | None, method: str) -> Integers:
    allowed = f"a list of up to {_MOST_LENGTHS} whole numbers from 0 to {_MOST_GATES}, not all 0"
    if gates is not None and (isinstance(gates, str) or not isinstance(gates, Iterable)):
        raise not_allowed("gates", gates, allowed)
    counts = list(itertools.islice(USUAL_GATES[method] if gates is None else gates, _MOST_LENGTHS + 1))
    are_whole = all(isinstance(each, numbers.Integral) and 0 <= each <= _MOST_GATES for each in counts)
    if not are_whole or not any(counts) or len(counts) > _MOST_LENGTHS:
        raise not_allowed("gates", counts, allowed)
    remainder, parity = _REMAINDERS.get(method, (None, ""))
    if remainder is not None and (wrong := [each for each in counts if each % 2 != remainder]):
        raise InputError(f"gates = {wrong[0]} is not allowed with method {method}: each number must be {parity}")
    return np.array(counts, dtype=np.int64)


def benchmark_of(ensemble: Ensemble, method: str, draws: str, gates: Integers) -> Benchmark:
    drawn = ensemble if draws == "frozen" else ensemble.averaged()
    with blas.one_thread():
        found = circuits.CIRCUITS[method](drawn.channels, drawn.weights, gates.tolist())
    raw = found.returned.clip(0, 1)
    kept = (raw / found.kept.clip(1e-12)).clip(0, 1)
    fringes = None
    if found.states is not None:
        fringes = np.array([circuits.parity(state, np.pi * _PARITY_PHASES_PI) for state in found.states])
    return Benchmark(
        method=method,
        draws=draws,
        gates=gates,
        return_probability=raw,
        error_per_gate=fitted_error(gates, raw),
        return_probability_no_loss=kept,
        error_per_gate_no_loss=fitted_error(gates, kept),
        average_gate_error=ensemble.average_gate_error,
        parity_phases_pi=None if fringes is None else _PARITY_PHASES_PI.copy(),
        parity=fringes,
        warnings=list(ensemble.warnings),
    )


def all_benchmarks(ensemble: Ensemble) -> dict[tuple[str, str], Benchmark]:
    """By method and draws, at the usual numbers of gates."""
    return {
        (method, draws): benchmark_of(ensemble, method, draws, np.array(USUAL_GATES[method]))
        for method in METHODS
        for draws in DRAWS
    }


def benchmark(
    scenario: Scenario,
    method: str = "echo",
    gates: Iterable[int] | None = None,
    draws: str = "frozen",
    *,
    waveform: Waveform | None = None,
) -> Benchmark:
    """The decay curve that a lab would measure for this gate, and the error per gate that it would fit.

    One-qubit rotations, preparation and readout are ideal. The average over noise is always the converged one, and is
    left out with `noise.shots = 0`. docs/measuring.md has the circuits.

    Args:
        scenario: The gate, its atoms and its noise.
        method: "echo" or "global" for randomized circuits with and without an echo; or "bell" for a train of gates
            that ends in a parity scan.
        gates: The numbers of gates: even for "echo", and odd for "bell". By default 0 to 20, or 1 to 13, in fours.
        draws: "frozen" keeps the slow noise the same through a circuit, and "redrawn" draws it anew for each gate.
        waveform: From `read_waveform`; takes the place of the pulse.

    Returns:
        `.gates`, `.return_probability` and `.error_per_gate`, with the same given no loss, and `.average_gate_error`.

    Example:
        >>> dephased = Scenario({"protocol": "time-optimal", "pulse.omega0_mhz": 4.6, "noise.t2_star_us": 1})
        >>> found = benchmark(dephased, method="echo")
        >>> found.error_per_gate < found.average_gate_error
        True
    """
    for name, value, choices in (("method", method, METHODS), ("draws", draws, DRAWS)):
        if not isinstance(value, str) or value not in choices:
            raise not_allowed(name, value, f"one of {', '.join(choices)}")
    counts = _checked_gates(gates, method)
    return benchmark_of(ensemble_of(scenario, gate_of(scenario, waveform).on(scenario)), method, draws, counts)
