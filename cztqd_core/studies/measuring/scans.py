"""The scans by which a lab finds the best setting of its knobs, and the directions in which to run them.

A scan reads the return probability after N gates of the circuit with an echo, which is blind to the one-qubit phase.
That phase is scanned last, without the echo. Near a working gate the echo loses, per gate,

    (|l01|² + |l10|²)/6 + |l11|²/3 + θ²/10,

where l are the amplitudes that leak from each qubit state and θ is the error of the entangling phase. That is a sum of
squares, so its Hessian is JᵀJ for the Jacobian J of those terms (Gauss–Newton). Scans along its eigenvectors do not
disturb each other. Under a strong blockade one atom and the pair each leak into one state, so the rank is 2 + 2 + 1 =
5.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Reals
from cztqd_core.studies.measuring import circuits
from cztqd_core.studies.measuring.channels import ensemble_of
from cztqd_core.studies.measuring.knobs import TOLERATED_ERROR, Bench, Offsets

POINTS = 13
_MOST_GATES = 20  # as in Evered et al.
_DECAY_AT_THE_ENDS = 1.0  # a scan reaches as far as lowers ln P by this
_WIDEST_TOLERANCES = 7  # but no farther than this, beyond which the peak is lopsided
_STEPS_IN_REACH = 12  # a knob with a wider tolerance than that takes this share of its reach as its unit
_PROBE_TOLERANCES = 0.3  # the step of the finite differences
_LEAST_CURVATURE = 0.005  # in the tolerated error per tolerance²; a flatter direction is not worth a scan
_COUPLED = 0.3  # the correlation between two knobs above which they are scanned together
_WAVE_PROBE_RAD = 0.01


@dataclass(frozen=True, eq=False)
class Scan:
    """One scan about the calibrated gate.

    Attributes:
        label: What is scanned, in words.
        direction: The offset of each knob at the end of the range. A point's offsets are its `positions` times these.
        method, gates: The circuit, as for `benchmark`, and the suggested number of gates.
        positions, return_probability: From −1 to 1, and what the lab would see there.
    """

    label: str
    direction: dict[str, float]
    method: str
    gates: int
    positions: Reals = field(default_factory=lambda: np.linspace(-1, 1, POINTS))
    return_probability: Reals = field(default_factory=lambda: np.zeros(0))

    def offsets_at(self, position: float, centre: Offsets | None = None) -> dict[str, float]:
        moved = dict(centre or {})
        for name, size in self.direction.items():
            moved[name] = moved.get(name, 0.0) + position * size
        return moved


class Readout:
    """What the scans read. Decay and noise lower every point by the factor that they cost the calibrated gate."""

    def __init__(self, bench: Bench, max_steps: float) -> None:
        self.bench = bench
        ensemble = ensemble_of(bench.scenario, bench.gate.on(bench.scenario), max_steps).averaged()
        self.calibrated_error = ensemble.average_gate_error
        # An even number, at which the calibrated gate still returns about e^(−1/2) of the time.
        self.gates = int(np.clip(2 * round(0.25 / max(self.calibrated_error, 1e-6)), 2, _MOST_GATES))
        self._factors = {}
        for method in ("echo", "global"):
            noisy = circuits.CIRCUITS[method](ensemble.channels, ensemble.weights, [self.gates]).returned[0]
            self._factors[method] = min(noisy / max(self._clean(method, {}), 1e-9), 1.0)

    def _clean(self, method: str, offsets: Offsets) -> float:
        channel = circuits.channels_of(self.bench.amplitudes(offsets))
        return float(circuits.CIRCUITS[method](channel, np.ones(1), [self.gates]).returned[0])

    def read(self, scan: Scan, centre: Offsets | None = None) -> Reals:
        points = [scan.offsets_at(position, centre) for position in scan.positions.tolist()]
        clean = parallel.imap(lambda offsets: self._clean(scan.method, offsets), points)
        return (self._factors[scan.method] * np.array(list(clean))).clip(0, 1)

    def scan_along(self, label: str, unit_step: Offsets, curvature: float) -> Scan:
        """With the echo. `curvature` is the error per gate of one unit step, in tolerated errors."""
        reach = math.sqrt(_DECAY_AT_THE_ENDS / (self.gates * TOLERATED_ERROR * max(curvature, 1e-12)))
        direction = {name: min(reach, _WIDEST_TOLERANCES) * step for name, step in unit_step.items()}
        return Scan(label, direction, "echo", self.gates)

    def error(self, offsets: Offsets) -> float:
        """The average gate error, with the calibrated gate's decay and noise."""
        return min(self.calibrated_error + self.bench.error(offsets) - self.bench.calibrated_error, 1.0)


def _residuals(bench: Bench, offsets: Offsets) -> Reals:
    """The terms whose squares the echo loses. Each leak is taken relative to its own return amplitude's phase."""
    kets = bench.kets(offsets)
    finals = kets.target[0], kets.control[0], kets.pair[0]
    turns = [np.exp(-1j * np.angle(final[0])) for final in finals]
    leaks = np.concatenate(
        [final[1:] * turn / math.sqrt(n) for final, turn, n in zip(finals, turns, (6, 6, 3), strict=True)]
    )
    phase_rad = np.angle(-turns[0] * turns[1] / turns[2])
    return np.concatenate([leaks.real, leaks.imag, [phase_rad / math.sqrt(10)]])


def hessian(bench: Bench, steps: Offsets) -> Reals:
    """Half the Hessian of the echo's error per gate, over these knobs in units of their steps, in tolerated errors."""

    def slope(name: str) -> Reals:
        up, down = (_residuals(bench, {name: sign * _PROBE_TOLERANCES * steps[name]}) for sign in (1, -1))
        return (up - down) / (2 * _PROBE_TOLERANCES)

    jacobian = np.array(list(parallel.imap(slope, list(steps))))
    return jacobian @ jacobian.T / TOLERATED_ERROR


def steps_of(bench: Bench, tolerances: Offsets) -> dict[str, float]:
    """A unit for each knob: its tolerance. The waves of the phase share the one that suits the most sensitive."""
    steps = {name: min(each, bench.specs[name].reach / _STEPS_IN_REACH) for name, each in tolerances.items()}
    if bench.waves:
        curvature = hessian(bench, dict.fromkeys(bench.waves, _WAVE_PROBE_RAD)).diagonal().max()
        steps |= dict.fromkeys(bench.waves, min(_WAVE_PROBE_RAD / math.sqrt(curvature + 1e-12), 0.2))
    return steps


def order_of(lab: Readout, steps: Offsets, curvature: Reals, alone: dict[str, Scan]) -> list[Scan]:
    """The knobs themselves if they are independent, and otherwise the eigenvectors.

    The least sensitive comes first. It moves the knobs farthest, and the later scans mend what that does to them.
    """
    names, sizes = list(steps), np.sqrt(curvature.diagonal() + 1e-12)
    matter = [index for index in np.argsort(sizes) if sizes[index] ** 2 > _LEAST_CURVATURE]
    correlations = (curvature / np.outer(sizes, sizes) - np.eye(len(names)))[np.ix_(matter, matter)]
    if not lab.bench.waves and np.abs(correlations).max(initial=0) < _COUPLED:
        return [alone[names[index]] for index in matter]
    scans: list[Scan] = []
    values, vectors = np.linalg.eigh(curvature)
    for value, vector in zip(values, vectors.T, strict=True):
        if value > _LEAST_CURVATURE:
            signed = vector * np.sign(vector[np.abs(vector).argmax()])
            unit_step = {name: float(share * steps[name]) for name, share in zip(names, signed, strict=True)}
            scans.append(lab.scan_along(f"Direction {len(scans) + 1}", unit_step, value))
    return scans
