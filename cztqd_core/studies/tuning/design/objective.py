"""The loss of Bell fidelity of a designed pulse over a set of shots, and its exact gradient.

The model eliminates |p⟩, holds the lasers over each step, and counts every decay as loss. A `Correction` then makes it
agree with the full engine at one point, so that the optimiser polishes the real gate. An adjoint z̄ means that the loss
changes by Re(z̄ dz).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Complexes, Reals, from_mhz
from cztqd_core.engine.fast import FastEngine, launch
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.studies.tuning.design.ansatz import Ansatz, Fields
from cztqd_core.studies.tuning.design.training import Training

_RETURNS = np.array([0, 2, 4])  # among the eight amplitudes: |10⟩, |01⟩ and |11⟩
_BLOCK_OF = np.array([0, 0, 1, 1, 2, 2, 2, 2])
_RYDBERG_COUNT = np.array([0, 1, 0, 1, 0, 1, 1, 2])
_TINY = 1e-30
_ROUNDING_HEADROOM = 1 + 1e-6


@dataclass(frozen=True)
class Correction:
    """Takes the model's final states ψ to the engine's: ψ × turn + offset, with each block's norm × share."""

    turn: Complexes | float = 1.0
    offset: Complexes | float = 0.0
    share: Reals | float = 1.0


UNCORRECTED = Correction()


def _block_norms(states: Complexes) -> Reals:
    return np.add.reduceat(np.abs(states) ** 2, _RETURNS, axis=1)


def _bell_loss(returned: Complexes, weights: Reals, is_lab: bool) -> tuple[float, Complexes]:
    """From (shot, 3) return amplitudes, with their adjoint. In a lab the first shot, without noise, sets the phases.

    Each atom takes each role in the Bell circuit, so that a shot also stands for the one with its atoms exchanged.
    With the Bell state's two components as in `fidelities_without_jumps`, F = |first + e^{−iθ}·second|²/16. The phase θ
    of the coherence makes F largest, so its change adds nothing to the gradient.
    """
    reference = returned[:1, :2] if is_lab else returned[:, :2]
    undo = reference.conj() / (np.abs(reference) + _TINY)
    undo = np.column_stack([undo, undo[:, 0] * undo[:, 1]])
    corrected = returned * undo

    first = 1 + corrected[:, [1, 0]]  # (shot, which atom is the control)
    second = corrected[:, :2] - corrected[:, 2:]
    coherence = second * first.conj()
    if is_lab:  # the state is averaged first
        coherence = (weights @ coherence).sum()
    turn = np.exp(-1j * np.angle(coherence))
    total = first + turn * second
    fidelity = (weights @ np.abs(total) ** 2).sum() / 32

    by_first = -weights[:, None] * total.conj() / 16
    by_second = turn * by_first
    adjoint = np.column_stack([by_first[:, ::-1] + by_second, -by_second.sum(axis=1)])
    by_turn = (adjoint * corrected).imag
    by_phase = by_turn[:, :2] + by_turn[:, 2:]
    adjoint *= undo
    adjoint[: len(reference), :2] -= 1j * (by_phase.sum(axis=0) if is_lab else by_phase) / (reference + _TINY)
    return float(weights.sum() - fidelity), adjoint


class Model:
    def __init__(self, ansatz: Ansatz, training: Training) -> None:
        self.ansatz, self.training, scenario = ansatz, training, ansatz.scenario
        blockades = from_mhz(scenario.atoms.blockade_mhz) / training.blockade_divisor
        self._blockades = blockades * ansatz.step_us
        self._rr_follows = np.abs(blockades) > ansatz.resolved_blockade * _ROUNDING_HEADROOM
        self._rydberg_energy = training.shift - 0.5j / scenario.atoms.rydberg_lifetime_us
        self._p_decay = 1 / scenario.atoms.intermediate_lifetime_us
        self._splitting = from_mhz(scenario.apparatus.qubit_splitting_mhz) * ansatz.is_two_photon

    def _one_photon(self, fields: Fields, atoms: Complexes) -> Callable[[Complexes], Fields]:
        """Fill in the drive of `atoms`. Returns the function that takes their adjoint to that of the fields."""
        half_scale = self.training.rabi_scale / 2
        atoms[..., 0, 1] = half_scale * fields.field[:, None]
        atoms[..., 1, 0] = atoms[..., 0, 1].conj()
        return lambda adjoint: Fields(
            (half_scale * (adjoint[..., 0, 1] + adjoint[..., 1, 0].conj())).sum(axis=(0, 2)), np.zeros(0), 0.0
        )

    def _two_photon(self, fields: Fields, atoms: Complexes) -> Callable[[Complexes], Fields]:
        """Only the bright state Ω_B|1⟩ + Ω_R|r⟩ couples to |p⟩. It gets its exact light shift, −κ(Ω_B² + Ω_R²)."""
        red, blue = self.training.rabi_scale * fields.field[:, None], self.training.blue_scale * fields.blue[:, None]
        red_squared, blue_squared, product = red.real**2 + red.imag**2, blue**2, blue * red
        delta = fields.delta_blue - 0.5j * self._p_decay
        dressing = np.sqrt(1 + (red_squared + blue_squared) / fields.delta_blue**2)
        kappa = 1 / (2 * delta) / (1 + dressing)
        zero_shift = (
            1 / (4 * (fields.delta_blue + self._splitting)) if self._splitting else 0.0
        )  # energies count from |0⟩
        atoms[..., 0, 0] = (zero_shift - kappa) * blue_squared
        atoms[..., 0, 1], atoms[..., 1, 0] = -kappa * product, -kappa * product.conj()
        atoms[..., 1, 1] += zero_shift * blue_squared - kappa * red_squared

        def to_fields(adjoint: Complexes) -> Fields:
            on_1, up, down, on_r = (adjoint[..., row, column] for row in (0, 1) for column in (0, 1))
            across = kappa * up + (kappa * down).conj()
            by_log_kappa = -(kappa * (on_1 * blue_squared + on_r * red_squared)) - kappa * (
                up * product + down * product.conj()
            )
            by_power = -by_log_kappa.real / (2 * dressing * (1 + dressing) * fields.delta_blue**2)
            by_blue = 2 * blue * ((zero_shift * (on_1 + on_r) - kappa * on_1).real + by_power) - (across * red).real
            by_red = 2 * red.conj() * (by_power - (kappa * on_r).real) - across * blue
            by_delta = (
                -(by_log_kappa.sum() / delta).real
                - 2 * (by_power * (red_squared + blue_squared)).sum() / fields.delta_blue
                - 4 * zero_shift**2 * ((on_1 + on_r).real * blue_squared).sum()
            )
            by_red, by_blue = by_red * self.training.rabi_scale, by_blue * self.training.blue_scale
            return Fields(by_red.sum(axis=(0, 2)), by_blue.sum(axis=(0, 2)), float(by_delta))

        return to_fields

    def _solve(self, point: Reals) -> tuple[Complexes, Callable[[Complexes], Reals]]:
        """The final states, and the function that takes their adjoint to the gradient."""
        ansatz, kernels = self.ansatz, launch.adjoint_kernels()
        fields, to_gradient = ansatz.fields(point)
        atoms = np.zeros((len(self._blockades), len(ansatz.times_us), 2, 2, 2), dtype=np.complex128)
        atoms[..., 1, 1] = self._rydberg_energy
        to_fields = (self._two_photon if ansatz.is_two_photon else self._one_photon)(fields, atoms)
        atoms *= ansatz.step_us
        states = np.zeros((len(atoms), len(ansatz.times_us) + 1, 8), dtype=np.complex128)
        states[:, 0, _RETURNS] = 1
        kernels.forwards(atoms, self._blockades, self._rr_follows, states)

        def gradient(final_adjoint: Complexes) -> Reals:
            adjoint = np.zeros_like(atoms)
            kernels.backwards(atoms, self._blockades, self._rr_follows, states, final_adjoint * ansatz.step_us, adjoint)
            return to_gradient(to_fields(adjoint))

        return states[:, -1], gradient

    def loss(self, point: Reals, correction: Correction = UNCORRECTED) -> tuple[float, Reals]:
        parallel.checkpoint()
        states, gradient = self._solve(point)
        moved = states * correction.turn + correction.offset
        norms, moved_norms = _block_norms(states), _block_norms(moved)
        rescale = np.sqrt(correction.share * norms / moved_norms)
        returned = moved[:, _RETURNS] * rescale
        loss, by_returned = _bell_loss(returned, self.training.weights, self.ansatz.scenario.noise.model == "lab")

        by_log_rescale = (by_returned * returned).real
        by_moved = -(by_log_rescale / moved_norms)[:, _BLOCK_OF] * moved.conj()
        by_moved[:, _RETURNS] += by_returned * rescale
        return loss, gradient(by_moved * correction.turn + (by_log_rescale / norms)[:, _BLOCK_OF] * states.conj())

    def correction_at(self, point: Reals) -> Correction:
        """Laser noise is left out of both sides of the comparison, since the engine's errors are steady."""
        scenario, steady = self.ansatz.scenario_at(point), self.training.steady
        solved = FastEngine().without_jumps(calibrate(scenario).on(scenario), steady)
        ends, levels = [0, -1], solved.control.shape[1]
        pair = solved.pair.reshape(-1, levels, levels)[:, ends][:, :, ends].reshape(-1, 4)
        exact = np.hstack([solved.control[:, ends], solved.target[:, ends], pair])
        exact *= np.exp(1j * self.ansatz.carrier_rad(point) * _RYDBERG_COUNT)

        modelled = Model(self.ansatz, self.training.without_laser_noise())._solve(point)[0]
        turn = np.exp(1j * np.angle(exact[:, _RETURNS] * modelled[:, _RETURNS].conj()))[:, _BLOCK_OF]
        return Correction(turn, exact - modelled * turn, _block_norms(exact) / _block_norms(modelled))
