"""The mean Bell infidelity of a pulse over the training shots, and its exact gradient by the adjoint method.

As in GRAPE, the Hamiltonian is constant over each step: ψ_{n+1} = exp(−i H_n dt) ψ_n. One pass forwards gives the loss,
and one pass backwards gives its derivative by every H_n, which the chain rule takes to the pulse's parameters. The
model eliminates |p⟩ and is non-Hermitian, so every decay counts as loss. A `Correction` makes the model agree with the
full engine at one point (space mapping), so that the optimiser polishes the real gate. Below, `by_z` is the adjoint of
z: a change dz changes the loss by Re(by_z dz).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.units import Complexes, Reals, from_mhz
from cztqd_core.engine.atom import RABI, rydberg_count
from cztqd_core.engine.fast import launch, reduction
from cztqd_core.engine.fast.lanes import CELL_FLOATS, LANES
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import bell_components
from cztqd_core.studies.tuning.design.ansatz import Ansatz, Fields
from cztqd_core.studies.tuning.design.training import Training

_TINY = 1e-30
_ROUNDING_HEADROOM = 1 + 1e-6


@dataclass(frozen=True)
class Correction:
    """Takes the model's final states ψ to the engine's: ψ × turn + offset, rescaled to share × ‖ψ‖² in each block."""

    turn: Complexes | float = 1.0
    offset: Complexes | float = 0.0
    share: Reals | float = 1.0


UNCORRECTED = Correction()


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
    """In its methods, `atoms` is each atom's Hamiltonian on `levels`, as (shot, step, atom, level, level).

    A state has three blocks of amplitudes: the control atom alone, the target alone, and both.
    """

    def __init__(self, ansatz: Ansatz, training: Training) -> None:
        self.ansatz = ansatz
        self.training = training
        scenario, atom = ansatz.scenario, ansatz.atom
        self.levels = ansatz.levels
        d = len(self.levels)
        self._returns = np.array([0, d, 2 * d])  # the first of each block, which is its return amplitude
        self._block_of = np.repeat(np.arange(3), [d, d, d * d])
        self._offsets = np.array([atom.energies[atom.levels.index(level)] for level in self.levels])
        # For each ladder: the index of its Rydberg level, or None if the model leaves that out; and its strength.
        self._ladders = [
            (self.levels.index(each.upper) if each.upper in self.levels else None, each.strength)
            for each in atom.couplings
            if each.laser == RABI
        ]
        self._pairs = self._pair_table(from_mhz(scenario.atoms.blockade_mhz) / training.blockade_divisor)
        self._rydberg_energy = training.shift - 0.5j / scenario.atoms.rydberg_lifetime_us
        self._p_decay_rate = 1 / scenario.atoms.intermediate_lifetime_us
        self._splitting = from_mhz(scenario.apparatus.qubit_splitting_mhz) * ansatz.is_two_photon

    def _pair_table(self, blockades: Reals) -> Complexes:
        """What the kernel needs of each shot's blockade; engine/fast/adjoint.py has its columns."""
        follows = np.abs(blockades) > self.ansatz.resolved_blockade * _ROUNDING_HEADROOM
        energies = blockades[:, None] + np.add.outer(self._offsets, self._offsets).ravel()
        following = np.divide(-1, energies * self.ansatz.step_us, np.zeros_like(energies), where=follows[:, None])
        return np.column_stack([blockades * self.ansatz.step_us, ~follows, following]).astype(np.complex128)

    def _block_norms(self, states: Complexes) -> Reals:
        return np.add.reduceat(np.abs(states) ** 2, self._returns, axis=1)

    def _one_photon(self, fields: Fields, atoms: Complexes) -> Callable[[Complexes], Fields]:
        """Fill in ⟨1|H|r⟩ = Ω e^{iφ}/2. Returns the function from the adjoint of `atoms` to that of the fields."""
        half_scale = self.training.rabi_scale / 2
        ladders = [(level, strength) for level, strength in self._ladders if level]
        for level, strength in ladders:
            atoms[..., 0, level] = strength * half_scale * fields.field[:, None]
            atoms[..., level, 0] = atoms[..., 0, level].conj()

        def to_fields(by_atoms: Complexes) -> Fields:
            across = sum(each * (by_atoms[..., 0, level] + by_atoms[..., level, 0].conj()) for level, each in ladders)
            return Fields((half_scale * across).sum(axis=(0, 2)), np.zeros(0), 0.0)

        return to_fields

    def _two_photon(self, fields: Fields, atoms: Complexes) -> Callable[[Complexes], Fields]:
        """The same for two photons, where the ladders add."""
        ladders = [self._ladder(fields, atoms, level, strength) for level, strength in self._ladders]

        def to_fields(by_atoms: Complexes) -> Fields:
            total, *others = (each(by_atoms) for each in ladders)
            for other in others:
                total = Fields(total.field + other.field, total.blue + other.blue, total.delta_blue + other.delta_blue)
            return total

        return to_fields

    def _ladder(
        self, fields: Fields, atoms: Complexes, level: int | None, strength: float
    ) -> Callable[[Complexes], Fields]:
        """Add one ladder with |p⟩ eliminated: H = −κ|b⟩⟨b|, since only the state b = Ω_B|1⟩ + Ω_R*|r⟩ couples to |p⟩.

        The form κ = 1/[2(Δ_B − iΓ_p/2)(1 + √(1 + ⟨b|b⟩/Δ_B²))] holds at any power, and tends to 1/4Δ_B. A ladder whose
        Rydberg level is left out has no red laser, and only shifts the qubit.
        """
        red_scale = self.training.rabi_scale * (strength if level else 0.0)
        blue_scale = self.training.blue_scale * strength
        r = level or -1
        red = red_scale * fields.field[:, None]
        blue = blue_scale * fields.blue[:, None]
        red_squared = red.real**2 + red.imag**2
        blue_squared = blue**2
        product = blue * red
        delta = fields.delta_blue - 0.5j * self._p_decay_rate
        dressing = np.sqrt(1 + (red_squared + blue_squared) / fields.delta_blue**2)
        kappa = 1 / (2 * delta) / (1 + dressing)
        atoms[..., 0, 0] -= kappa * blue_squared
        atoms[..., 0, r] -= kappa * product
        atoms[..., r, 0] -= kappa * product.conj()
        atoms[..., r, r] -= kappa * red_squared
        # The blue laser also shifts |0⟩, by −kappa_0 Ω_B², and energies count from |0⟩.
        kappa_0 = 1 / (4 * (fields.delta_blue + self._splitting)) if self._splitting else 0.0
        shifted = range(len(self.levels) if kappa_0 else 0)
        for each in shifted:
            atoms[..., each, each] += kappa_0 * blue_squared

        def to_fields(by_atoms: Complexes) -> Fields:
            by_11, by_1r, by_r1, by_rr = (by_atoms[..., row, column] for row in (0, r) for column in (0, r))
            by_zero_shift = sum(by_atoms[..., each, each].real for each in shifted)
            across = kappa * by_1r + (kappa * by_r1).conj()  # minus the adjoint of `product`
            through_shifts = kappa * (by_11 * blue_squared + by_rr * red_squared)
            through_coupling = kappa * (by_1r * product + by_r1 * product.conj())
            by_log_kappa = -through_shifts - through_coupling
            by_power = -by_log_kappa.real / (2 * dressing * (1 + dressing) * fields.delta_blue**2)  # power is ⟨b|b⟩
            by_blue = 2 * blue * (kappa_0 * by_zero_shift - (kappa * by_11).real + by_power) - (across * red).real
            by_red = 2 * red.conj() * (by_power - (kappa * by_rr).real) - across * blue
            by_delta = (
                -(by_log_kappa.sum() / delta).real
                - 2 * (by_power * (red_squared + blue_squared)).sum() / fields.delta_blue
                - 4 * kappa_0**2 * (by_zero_shift * blue_squared).sum()
            )
            by_red *= red_scale
            by_blue *= blue_scale
            return Fields(by_red.sum(axis=(0, 2)), by_blue.sum(axis=(0, 2)), float(by_delta))

        return to_fields

    def _solve(self, point: Reals) -> tuple[Complexes, Callable[[Complexes], Reals]]:
        """The final states, and the function that takes their adjoint to the gradient."""
        ansatz = self.ansatz
        kernels = launch.adjoint_kernels()
        fields, to_gradient = ansatz.fields(point)
        shots, steps, d = len(self._pairs), len(ansatz.times_us), len(self.levels)
        atoms = np.zeros((shots, steps, 2, d, d), dtype=np.complex128)
        for level in range(1, d):
            atoms[..., level, level] = self._rydberg_energy + self._offsets[level]
        to_fields = (self._two_photon if ansatz.is_two_photon else self._one_photon)(fields, atoms)
        atoms *= ansatz.step_us
        final = np.empty((shots, len(self._block_of)), dtype=np.complex128)
        history = np.empty((math.ceil(shots / LANES), steps, final.shape[1] * CELL_FLOATS))
        problem = (0,) * d, atoms.reshape(shots, -1), self._pairs, history
        kernels.forwards(*problem, final)

        def gradient(by_final: Complexes) -> Reals:
            by_atoms = np.empty_like(atoms)
            scaled = np.ascontiguousarray(by_final * ansatz.step_us)  # the kernel differentiates by H dt
            kernels.backwards(*problem, scaled, by_atoms.reshape(shots, -1))
            return to_gradient(to_fields(by_atoms))

        return final, gradient

    def loss(self, point: Reals, correction: Correction = UNCORRECTED) -> tuple[float, Reals]:
        """The mean of 1 − F over the shots, and its gradient."""
        parallel.checkpoint()
        states, gradient = self._solve(point)
        moved = states * correction.turn + correction.offset
        norms = self._block_norms(states)
        moved_norms = self._block_norms(moved)
        rescale = np.sqrt(correction.share * norms / moved_norms)
        returned = moved[:, self._returns] * rescale
        loss, by_returned = _bell_loss(returned, self.training.weights, self.ansatz.scenario.noise.model == "lab")

        by_log_rescale = (by_returned * returned).real
        by_moved = -(by_log_rescale / moved_norms)[:, self._block_of] * moved.conj()
        by_moved[:, self._returns] += by_returned * rescale
        by_states = by_moved * correction.turn + (by_log_rescale / norms)[:, self._block_of] * states.conj()
        return loss, gradient(by_states)

    def correction_at(self, point: Reals) -> Correction:
        """Compare the model with the engine, both without laser noise, since the engine's errors are steady."""
        scenario = self.ansatz.scenario_at(point)
        system = reduction.reduced(calibrate(scenario).on(scenario))
        solved = reduction.on_levels(reduction.anchored_kets(system, self.training.steady), system.levels, self.levels)
        exact = np.hstack([solved.control, solved.target, solved.pair])
        states = [*self.levels, *self.levels, *(first + second for first in self.levels for second in self.levels)]
        exact *= np.exp(1j * self.ansatz.carrier_rad(point) * np.array(list(map(rydberg_count, states))))

        modelled = Model(self.ansatz, self.training.without_laser_noise())._solve(point)[0]
        turn = np.exp(1j * np.angle(exact[:, self._returns] * modelled[:, self._returns].conj()))[:, self._block_of]
        return Correction(turn, exact - modelled * turn, self._block_norms(exact) / self._block_norms(modelled))
