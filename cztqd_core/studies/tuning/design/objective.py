"""The mean Bell infidelity of a pulse over the training shots, and its exact gradient by the adjoint method.

As in GRAPE, the Hamiltonian is constant over each step: ψ_{n+1} = exp(−i H_n dt) ψ_n. One pass forwards gives the loss,
and one pass backwards gives its derivative by every H_n, which the chain rule takes to the pulse's parameters. The
model eliminates |p⟩ and is non-Hermitian, so every decay counts as loss. A `Correction` makes the model agree with the
full engine at one point (space mapping), so that the optimiser polishes the real gate. Below, `by_z` is the adjoint of
z: a change dz changes the loss by Re(by_z dz).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Complexes, Reals, from_mhz
from cztqd_core.engine.fast import FastEngine, launch
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import bell_components
from cztqd_core.studies.tuning.design.ansatz import Ansatz, Fields
from cztqd_core.studies.tuning.design.training import Training

# A state has eight amplitudes in three blocks: (10, r0), (01, 0r) and (11, 1r, r1, rr).
_RETURNS = np.array([0, 2, 4])  # the first of each block, which is its return amplitude
_BLOCK_OF = np.array([0, 0, 1, 1, 2, 2, 2, 2])
_RYDBERG_COUNT = np.array([0, 1, 0, 1, 0, 1, 1, 2])
_TINY = 1e-30
_ROUNDING_HEADROOM = 1 + 1e-6


@dataclass(frozen=True)
class Correction:
    """Takes the model's final states ψ to the engine's: ψ × turn + offset, rescaled to share × ‖ψ‖² in each block."""

    turn: Complexes | float = 1.0
    offset: Complexes | float = 0.0
    share: Reals | float = 1.0


UNCORRECTED = Correction()


def _block_norms(states: Complexes) -> Reals:
    return np.add.reduceat(np.abs(states) ** 2, _RETURNS, axis=1)


def _bell_loss(returned: Complexes, weights: Reals, is_lab: bool) -> tuple[float, Complexes]:
    """The loss and its adjoint, from (shot, 3) return amplitudes. In a lab the first, noise-free shot sets the phases.

    Each atom takes each role in the Bell circuit, so a shot also stands for the one with its atoms exchanged. The Bell
    fidelity of `measures.Fidelities` is restated as F = |u + e^{−iθ}v|²/16 because the gradient needs that sum. The
    phase θ of the coherence maximises F, so a change of θ adds nothing to the gradient.
    """
    reference = returned[:1, :2] if is_lab else returned[:, :2]
    undo = reference.conj() / (np.abs(reference) + _TINY)  # removes the one-qubit phases
    undo = np.column_stack([undo, undo[:, 0] * undo[:, 1]])
    corrected = returned * undo

    u, v = bell_components(corrected[:, [1, 0]], corrected[:, :2], corrected[:, 2:])  # (shot, which atom is control)
    coherence = v * u.conj()
    if is_lab:  # the state is averaged first
        coherence = (weights @ coherence).sum()
    turn = np.exp(-1j * np.angle(coherence))
    total = u + turn * v
    fidelity = (weights @ np.abs(total) ** 2).sum() / 32  # the mean of the two roles

    by_u = -weights[:, None] * total.conj() / 16
    by_v = turn * by_u
    by_corrected = np.column_stack([by_u[:, ::-1] + by_v, -by_v.sum(axis=1)])
    by_undone_phase = (by_corrected * corrected).imag
    by_qubit_phase = by_undone_phase[:, :2] + by_undone_phase[:, 2:]
    if is_lab:
        by_qubit_phase = by_qubit_phase.sum(axis=0)
    by_returned = by_corrected * undo
    by_returned[: len(reference), :2] -= 1j * by_qubit_phase / (reference + _TINY)
    return float(weights.sum() - fidelity), by_returned


class Model:
    """In its methods, `atoms` is each atom's Hamiltonian on |1⟩ and |r⟩, as (shot, step, atom, 2, 2)."""

    def __init__(self, ansatz: Ansatz, training: Training) -> None:
        self.ansatz = ansatz
        self.training = training
        scenario = ansatz.scenario
        blockades = from_mhz(scenario.atoms.blockade_mhz) / training.blockade_divisor
        self._blockades_rad = blockades * ansatz.step_us
        self._rr_follows = np.abs(blockades) > ansatz.resolved_blockade * _ROUNDING_HEADROOM
        self._rydberg_energy = training.shift - 0.5j / scenario.atoms.rydberg_lifetime_us
        self._p_decay_rate = 1 / scenario.atoms.intermediate_lifetime_us
        self._splitting = from_mhz(scenario.apparatus.qubit_splitting_mhz) * ansatz.is_two_photon

    def _one_photon(self, fields: Fields, atoms: Complexes) -> Callable[[Complexes], Fields]:
        """Fill in ⟨1|H|r⟩ = Ω e^{iφ}/2. Returns the function from the adjoint of `atoms` to that of the fields."""
        half_scale = self.training.rabi_scale / 2
        atoms[..., 0, 1] = half_scale * fields.field[:, None]
        atoms[..., 1, 0] = atoms[..., 0, 1].conj()
        return lambda adjoint: Fields(
            (half_scale * (adjoint[..., 0, 1] + adjoint[..., 1, 0].conj())).sum(axis=(0, 2)), np.zeros(0), 0.0
        )

    def _two_photon(self, fields: Fields, atoms: Complexes) -> Callable[[Complexes], Fields]:
        """The same with |p⟩ eliminated: H = −κ|b⟩⟨b|, since only the bright state b = Ω_B|1⟩ + Ω_R*|r⟩ couples to |p⟩.

        The form κ = 1/[2(Δ_B − iΓ_p/2)(1 + √(1 + ⟨b|b⟩/Δ_B²))] holds at any power, and tends to 1/4Δ_B.
        """
        red = self.training.rabi_scale * fields.field[:, None]
        blue = self.training.blue_scale * fields.blue[:, None]
        red_squared = red.real**2 + red.imag**2
        blue_squared = blue**2
        product = blue * red
        delta = fields.delta_blue - 0.5j * self._p_decay_rate
        dressing = np.sqrt(1 + (red_squared + blue_squared) / fields.delta_blue**2)
        kappa = 1 / (2 * delta) / (1 + dressing)
        # The blue laser also shifts |0⟩, by −kappa_0 Ω_B², and energies count from |0⟩.
        kappa_0 = 1 / (4 * (fields.delta_blue + self._splitting)) if self._splitting else 0.0
        atoms[..., 0, 0] = (kappa_0 - kappa) * blue_squared
        atoms[..., 0, 1] = -kappa * product
        atoms[..., 1, 0] = -kappa * product.conj()
        atoms[..., 1, 1] += kappa_0 * blue_squared - kappa * red_squared

        def to_fields(by_atoms: Complexes) -> Fields:
            (by_11, by_1r), (by_r1, by_rr) = np.moveaxis(by_atoms, (-2, -1), (0, 1))  # by_ij belongs to ⟨i|H|j⟩
            across = kappa * by_1r + (kappa * by_r1).conj()  # minus the adjoint of `product`
            through_shifts = kappa * (by_11 * blue_squared + by_rr * red_squared)
            through_coupling = kappa * (by_1r * product + by_r1 * product.conj())
            by_log_kappa = -through_shifts - through_coupling
            by_power = -by_log_kappa.real / (2 * dressing * (1 + dressing) * fields.delta_blue**2)  # power is ⟨b|b⟩
            by_blue = 2 * blue * ((kappa_0 * (by_11 + by_rr) - kappa * by_11).real + by_power) - (across * red).real
            by_red = 2 * red.conj() * (by_power - (kappa * by_rr).real) - across * blue
            by_delta = (
                -(by_log_kappa.sum() / delta).real
                - 2 * (by_power * (red_squared + blue_squared)).sum() / fields.delta_blue
                - 4 * kappa_0**2 * ((by_11 + by_rr).real * blue_squared).sum()
            )
            by_red *= self.training.rabi_scale
            by_blue *= self.training.blue_scale
            return Fields(by_red.sum(axis=(0, 2)), by_blue.sum(axis=(0, 2)), float(by_delta))

        return to_fields

    def _solve(self, point: Reals) -> tuple[Complexes, Callable[[Complexes], Reals]]:
        """The final states, and the function that takes their adjoint to the gradient."""
        ansatz = self.ansatz
        kernels = launch.adjoint_kernels()
        fields, to_gradient = ansatz.fields(point)
        atoms = np.zeros((len(self._blockades_rad), len(ansatz.times_us), 2, 2, 2), dtype=np.complex128)
        atoms[..., 1, 1] = self._rydberg_energy
        to_fields = (self._two_photon if ansatz.is_two_photon else self._one_photon)(fields, atoms)
        atoms *= ansatz.step_us
        states = np.zeros((len(atoms), len(ansatz.times_us) + 1, 8), dtype=np.complex128)
        states[:, 0, _RETURNS] = 1
        kernels.forwards(atoms, self._blockades_rad, self._rr_follows, states)

        def gradient(by_final: Complexes) -> Reals:
            by_atoms = np.zeros_like(atoms)
            scaled = by_final * ansatz.step_us  # the kernel differentiates by H dt
            kernels.backwards(atoms, self._blockades_rad, self._rr_follows, states, scaled, by_atoms)
            return to_gradient(to_fields(by_atoms))

        return states[:, -1], gradient

    def loss(self, point: Reals, correction: Correction = UNCORRECTED) -> tuple[float, Reals]:
        """The mean of 1 − F over the shots, and its gradient."""
        parallel.checkpoint()
        states, gradient = self._solve(point)
        moved = states * correction.turn + correction.offset
        norms = _block_norms(states)
        moved_norms = _block_norms(moved)
        rescale = np.sqrt(correction.share * norms / moved_norms)
        returned = moved[:, _RETURNS] * rescale
        loss, by_returned = _bell_loss(returned, self.training.weights, self.ansatz.scenario.noise.model == "lab")

        by_log_rescale = (by_returned * returned).real
        by_moved = -(by_log_rescale / moved_norms)[:, _BLOCK_OF] * moved.conj()
        by_moved[:, _RETURNS] += by_returned * rescale
        by_states = by_moved * correction.turn + (by_log_rescale / norms)[:, _BLOCK_OF] * states.conj()
        return loss, gradient(by_states)

    def correction_at(self, point: Reals) -> Correction:
        """Compare the model with the engine, both without laser noise, since the engine's errors are steady."""
        scenario = self.ansatz.scenario_at(point)
        solved = FastEngine().without_jumps(calibrate(scenario).on(scenario), self.training.steady)
        levels = solved.control.shape[1]
        ends = [0, -1]  # |1⟩ and |r⟩
        pair = solved.pair.reshape(-1, levels, levels)[:, ends][:, :, ends].reshape(-1, 4)
        exact = np.hstack([solved.control[:, ends], solved.target[:, ends], pair])
        exact *= np.exp(1j * self.ansatz.carrier_rad(point) * _RYDBERG_COUNT)

        modelled = Model(self.ansatz, self.training.without_laser_noise())._solve(point)[0]
        turn = np.exp(1j * np.angle(exact[:, _RETURNS] * modelled[:, _RETURNS].conj()))[:, _BLOCK_OF]
        return Correction(turn, exact - modelled * turn, _block_norms(exact) / _block_norms(modelled))
