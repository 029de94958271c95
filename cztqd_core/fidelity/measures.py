"""Figures of merit of a CZ gate. Qubit states are ordered 00, 01, 10, 11, control first; the first axis is shots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base.units import Complexes, Reals, wrap_pi
from cztqd_core.engine.interface import Outcome

BELL, OVERLAP, AVERAGE_GATE, RETAINED = range(4)  # the rows of a table of measures
# The two measures that a figure of merit can be given in, with the names of the fidelity F and of the error 1 − F.
MEASURES = {"bell": "Bell fidelity", "gate": "Average gate fidelity"}
ERROR_NAMES = {"bell": "Bell error", "gate": "Average gate error"}
INPUT_STATE = np.array([1, -1, -1, 1]) / 2  # H⊗H |11⟩
HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
_HADAMARD_ON_TARGET = np.kron(np.eye(2), HADAMARD)
_CZ = np.array([1, 1, 1, -1])


def error_name(measure: str) -> str:
    """As it stands inside a sentence."""
    return ERROR_NAMES[measure].replace("Average", "average")


def qubit_phases(amplitudes: Complexes) -> Reals:
    """φ01 and φ10, as (shots, 2)."""
    return np.angle(amplitudes[:, 1:3])


def entangling_phase_pi(amplitudes: Complexes) -> Reals:
    """φ11 − φ10 − φ01 in (−1, 1]. It is φ11 − 2φ10 when both atoms are driven alike."""
    return wrap_pi(np.angle(amplitudes[:, 3] * np.conj(amplitudes[:, 1] * amplitudes[:, 2])) / np.pi)


def phase_correction(phases: Reals) -> Complexes:
    """The diagonal of R_φ ⊗ R_φ."""
    return np.exp(-1j * phases @ np.array([[0, 1, 0, 1], [0, 0, 1, 1]]))


def bell_state(outcome: Outcome, phases: Reals) -> Complexes:
    """The qubit block of ρ at the end of the Bell circuit, as (shots, 4, 4)."""
    # Decay into |0⟩ removes the same |1⟩ from ket and bra, so the signs of the input state pass through the gate.
    weights = INPUT_STATE * phase_correction(phases)
    corrected = outcome.response * weights[:, :, None] * weights[:, None, :].conj()
    return _HADAMARD_ON_TARGET @ corrected @ _HADAMARD_ON_TARGET


@dataclass(frozen=True)
class Fidelities:
    """What is measured at the end of the gate, with one value per shot.

    The Bell fidelity is F = (ρ0101 + ρ1010)/2 + |ρ1001|. A parity scan needs many shots, so a lab takes the modulus
    after the mean, and a coherence whose phase wanders from shot to shot loses contrast. With θ the phase of the mean
    coherence, |⟨c⟩| = ⟨Re(c·e^{−iθ})⟩. So each shot still has a fidelity, read at the common phase θ, and the mean and
    standard error of those are the lab's. The paper takes the modulus of each shot's own coherence.
    """

    populations: Reals  # (ρ0101 + ρ1010)/2
    coherence: Complexes  # c = −ρ1001, which is 1/2 for a perfect gate
    average_gate: Reals  # over all input states, with leakage counted as error
    retained: Reals  # the probability that both atoms end in the qubit states, over all input states
    bell_phase_rad: float | None = None  # θ; None takes the modulus of each shot

    @property
    def bell(self) -> Reals:
        if self.bell_phase_rad is None:
            return self.populations + np.abs(self.coherence)
        return self.populations + (self.coherence * np.exp(-1j * self.bell_phase_rad)).real

    @property
    def overlap(self) -> Reals:
        """With (|01⟩ − |10⟩)/√2, the state that the circuit makes. Its mean is never above the Bell fidelity."""
        return self.populations + self.coherence.real

    def of(self, measure: str) -> Reals:
        return self.bell if measure == "bell" else self.average_gate

    def read_at(self, bell_phase_rad: float | None) -> "Fidelities":
        return replace(self, bell_phase_rad=bell_phase_rad)

    def averaged_first(self) -> "Fidelities":
        """With the Bell fidelities whose mean is that of the mean state."""
        return self.read_at(float(np.angle(self.coherence.sum())))

    def table(self) -> Reals:
        """(measure, shot). The rows are BELL, OVERLAP, AVERAGE_GATE and RETAINED."""
        return np.array([self.bell, self.overlap, self.average_gate, self.retained])

    @classmethod
    def joined(cls, batches: Sequence["Fidelities"]) -> "Fidelities":
        return cls(
            populations=np.concatenate([each.populations for each in batches]),
            coherence=np.concatenate([each.coherence for each in batches]),
            average_gate=np.concatenate([each.average_gate for each in batches]),
            retained=np.concatenate([each.retained for each in batches]),
        )


def fidelities(outcome: Outcome, phases: Reals) -> Fidelities:
    """`phases` are the single-qubit phases that the circuit undoes: one row, or one per shot."""
    state = bell_state(outcome, phases)
    weights = _CZ * phase_correction(phases)
    process = (outcome.survival * weights[:, :, None] * weights[:, None, :].conj()).sum(axis=(1, 2)).real / 16
    retained = np.trace(outcome.response, axis1=1, axis2=2).real / 4
    return Fidelities(
        populations=(state[:, 1, 1] + state[:, 2, 2]).real / 2,
        coherence=-state[:, 2, 1],
        average_gate=(4 * process + retained) / 5,
        retained=retained,
    )


def bell_components(a01: Complexes, a10: Complexes, a11: Complexes) -> tuple[Complexes, Complexes]:
    """u and v in the circuit's final state (u|01⟩ − v|10⟩)/2√2 + …, from the phase-corrected return amplitudes."""
    return 1 + a01, a10 - a11


def fidelities_without_jumps(corrected: Complexes) -> Fidelities:
    """`fidelities` in closed form, from the return amplitudes of 01, 10 and 11 with the one-qubit phases undone."""
    u, v = bell_components(*corrected.T)
    populations = (np.abs(u) ** 2 + np.abs(v) ** 2) / 16
    coherence = v * u.conj() / 8
    process = populations + coherence.real
    retained = (1 + (np.abs(corrected) ** 2).sum(axis=1)) / 4
    return Fidelities(populations, coherence, (4 * process + retained) / 5, retained)


def intrinsic_fidelity(amplitudes: Complexes) -> Reals:
    """F0, the Bell estimate of a unitary gate, from return amplitudes on the last axis.

    The Bell fidelity is written as (|u| + |v|)²/16 here because the phase search needs no other measure, and calls this
    in its inner loop.
    """
    a01, a10, a11 = amplitudes[..., 1], amplitudes[..., 2], amplitudes[..., 3]
    corrected_11 = a11 * np.exp(-1j * (np.angle(a01) + np.angle(a10)))
    u, v = bell_components(np.abs(a01), np.abs(a10), corrected_11)
    return ((np.abs(u) + np.abs(v)) / 4) ** 2
