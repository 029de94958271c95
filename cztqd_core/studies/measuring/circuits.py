"""The circuits by which labs measure a gate, averaged exactly over their random rotations.

A channel is a 16 × 16 matrix on the entries of ρ over the qubit states, with the one-qubit phase undone. It loses trace
where an atom leaves those states. One-qubit rotations are ideal, and turn both atoms alike.

A randomized circuit ends by undoing its ideal self, so it returns with the probability Tr(ρσ), where σ is the state of
the ideal circuit. That is linear in ρ ⊗ σ, and the mean over a Haar-random rotation U projects ρ ⊗ σ onto the operators
that commute with U ⊗ U ⊗ U ⊗ U. Those are spanned by the permutations of four qubits, and have 14 dimensions
(Schur–Weyl duality). So each round of a circuit is a 14 × 14 transfer matrix, and no rotation need be drawn.
"""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from cztqd_core.base.units import Complexes, Reals

_CZ = np.diag([1, 1, 1, -1]).astype(np.complex128)
_X_ON_BOTH = np.fliplr(np.eye(4)).astype(np.complex128)
_FLIPPED = np.arange(16)[::-1]  # the entries of ρ after X on both atoms
_PARITY = np.array([1, -1, -1, 1])


def channels_of(amplitudes: Complexes) -> Complexes:
    """(shots, 16, 16), for gates without jumps, from the return amplitudes of 01, 10 and 11."""
    four = np.column_stack([np.ones(len(amplitudes)), amplitudes])
    return (four[:, :, None] * four[:, None, :].conj()).reshape(-1, 16, 1) * np.eye(16, dtype=np.complex128)


@functools.cache
def _invariants() -> Reals:
    """An orthonormal basis of the twirled ρ ⊗ σ, as (basis, entry of ρ, entry of σ)."""
    identity = np.eye(16).reshape((2,) * 8)
    permutations = [identity.transpose(*order, 4, 5, 6, 7).ravel() for order in itertools.permutations(range(4))]
    basis = scipy.linalg.orth(np.transpose(permutations)).T
    return basis.reshape(-1, 4, 4, 4, 4).transpose(0, 1, 3, 2, 4).reshape(-1, 16, 16)


def _transfer(channels: Complexes, ideal: Complexes) -> Complexes:
    """(shots, 14, 14) for a round that applies each channel to ρ and the unitary `ideal` to σ."""
    basis = _invariants()
    weights = np.einsum("aks,st,bit->kiab", basis, np.kron(ideal, ideal.conj()), basis, optimize=True).reshape(256, -1)
    flat = channels.reshape(len(channels), 256)
    used = flat.any(axis=0)  # most entries of a gate's channel are zero
    return (flat[:, used] @ weights[used]).reshape(-1, len(basis), len(basis))


@dataclass(frozen=True)
class Returns:
    """Means over the shots, for each number of gates."""

    returned: Reals  # the probability of success; for the train of gates, the Bell fidelity
    kept: Reals  # the probability that no atom is lost
    states: Complexes | None = None  # for the train of gates: ρ, turned so that the ideal is (|00⟩ + |11⟩)/√2


def _randomized(transfers: Complexes, weights: Reals, rounds: Sequence[int]) -> Returns:
    basis = _invariants()
    swap = np.einsum("aijji->a", basis.reshape(-1, 4, 4, 4, 4))  # Tr(ρσ)
    trace = np.einsum("aiijj->a", basis.reshape(-1, 4, 4, 4, 4))
    states: Complexes = np.broadcast_to(
        basis[:, :1, 0].astype(np.complex128), (len(transfers), len(basis), 1)
    )  # ρ = σ = |00⟩⟨00|
    means, done = {}, 0
    for count in sorted(set(rounds)):
        states = _advanced(transfers, states, count - done)
        means[count], done = weights @ states[:, :, 0], count
    ordered = np.array([means[count] for count in rounds])
    return Returns((ordered @ swap).real, (ordered @ trace).real)


def _advanced(matrices: Complexes, vectors: Complexes, count: int) -> Complexes:
    if count > 2 * matrices.shape[-1]:  # then squaring the matrices is the cheaper way
        return np.linalg.matrix_power(matrices, count) @ vectors
    for _ in range(count):
        vectors = matrices @ vectors
    return vectors


def with_echo(channels: Complexes, weights: Reals, gates: Sequence[int]) -> Returns:
    """N/2 rounds of: a random rotation, the gate, X on both atoms, and the gate again."""
    both = channels @ channels[:, _FLIPPED]
    return _randomized(_transfer(both, _CZ @ _X_ON_BOTH @ _CZ), weights, [count // 2 for count in gates])


def without_echo(channels: Complexes, weights: Reals, gates: Sequence[int]) -> Returns:
    """N rounds of: a random rotation, and the gate."""
    return _randomized(_transfer(channels, _CZ), weights, gates)


def _onto_bell_state(ideal: Complexes) -> Complexes:
    """The rotation of both atoms that takes a symmetric, fully entangled ket to (|00⟩ + |11⟩)/√2.

    As a 2 × 2 matrix the ket is W/√2, with W symmetric and unitary. A rotation U gives U W Uᵀ, so U = W^(−1/2).
    """
    rotation = np.linalg.inv(scipy.linalg.sqrtm(np.exp(0.5j) * np.sqrt(2) * ideal.reshape(2, 2)))  # off the root's cut
    return np.asarray(np.kron(rotation, rotation), dtype=np.complex128)


def train(channels: Complexes, weights: Reals, gates: Sequence[int]) -> Returns:
    """From |++⟩, an odd number of gates with X on both atoms between them, and then a parity scan."""
    flip_then_gate = channels[:, :, _FLIPPED]
    states = channels @ np.full((16, 1), 0.25)
    means, done = {}, 1
    for count in sorted(set(gates)):
        states = _advanced(flip_then_gate, states, count - done)
        turn = _onto_bell_state(np.linalg.matrix_power(_CZ @ _X_ON_BOTH, count - 1) @ _CZ @ np.full(4, 0.5))
        means[count], done = turn @ (weights @ states[:, :, 0]).reshape(4, 4) @ turn.conj().T, count
    ordered = np.array([means[count] for count in gates])
    fidelities = (ordered[:, 0, 0] + ordered[:, 3, 3]).real / 2 + np.abs(ordered[:, 0, 3])
    return Returns(fidelities, np.trace(ordered, axis1=1, axis2=2).real, ordered)


def parity(state: Complexes, phases_rad: Reals) -> Reals:
    """P00 + P11 − P01 − P10 after a π/2 pulse of each phase on both atoms."""
    values = []
    for phase_rad in phases_rad:
        pulse = np.array([[1, -1j * np.exp(-1j * phase_rad)], [-1j * np.exp(1j * phase_rad), 1]]) / np.sqrt(2)
        both = np.kron(pulse, pulse)
        values.append(_PARITY @ np.diag(both @ state @ both.conj().T).real)
    return np.array(values)


CIRCUITS = {"echo": with_echo, "global": without_echo, "bell": train}
