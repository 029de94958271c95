"""The laser phases (φr, φR) that give the four-pulse cTQD gate its best intrinsic fidelity F0.

The pulses share one propagator U, so the gate is U Z(a) U Z(b) U Z(a) U, where a = φr, b = φR − φr, and Z(a) gives each
atom in |r⟩ the phase a. A return amplitude is then a short Fourier series, Σ c[m, n] e^{i(ma + nb)}, and U is solved
only once. Newton's method with a line search minimises 1 − F0, from the solution for perfect transfer: the entangling
phase is π at φr = D ± π/2, with D = arg det U_pair − 2 arg det U_single on (|11⟩, |+⟩) and (|1⟩, |r⟩), and for any φr
one φR returns a single atom to |1⟩. This start follows the pulse continuously and keeps one sign of ±π/2, its *branch*,
so the phases do not hop as a slider moves. Where the branch fails, the search starts again from the best of a grid.

A constant marked *empirical* has no derivation; tests/families/test_calibration.py checks what the search finds.
"""

from dataclasses import dataclass

import numpy as np

from cztqd_core.base.units import Complexes, Integers, Reals
from cztqd_core.engine.atom import RYDBERG
from cztqd_core.engine.fast import Propagators
from cztqd_core.fidelity.measures import intrinsic_fidelity

# By whether the drive has two photons. One-photon drive takes the paper's branch, and two-photon drive the other, which
# is the better one at both of the paper's gate times.
_BRANCH_PI = {False: 0.5, True: -0.5}
# A good pulse leaves φR nearly free, so a penalty pulls φR to the value that returns a single atom. The penalty is
# quartic in the distance, and so does not move an optimum that is already there.
_PULL = 0.1  # empirical
_FAILED_INFIDELITY = 0.1  # empirical; above it the branch gives no gate, as at weak blockade, and the grid is tried
_GAIN_TO_LEAVE_BRANCH = 0.02  # in F0; empirical
_LEAST_GAIN = 1e-6  # the engine's accuracy on F0

# An amplitude holds harmonics of a phase up to the fourth (m ≤ 4), so this grid has six points to a period.
_GRID_PI = np.arange(24) / 12
_LONGEST_STEP_PI = 0.1  # a fifth of that period, so that a step does not cross into the next valley
_PROBE_PI = 1e-4  # second differences are best at about the fourth root of a double's precision
_STENCIL = _PROBE_PI * np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)])
_LEAST_CURVATURE = 1e-6  # keeps a flat direction from dividing by zero; above rounding's 1e-16 / probe² = 1e-8
_STEP_SHARES = np.array([0.0, 1.0, 0.5, 0.2, 0.05, 0.01])  # of the line search; empirical. Zero is first, to win a tie.
_ITERATIONS = 40  # twice the number of longest steps that go once round a phase
_PHASE_DECIMALS = 6  # F0 is flat at its optimum, so 1e-6 π costs it only about 1e-11
# Costs are rounded before they are compared, so that rounding errors do not choose between equals. Empirical.
_STEP_COST_DECIMALS, _GRID_COST_DECIMALS = 13, 9

_RYDBERG_COUNTS = np.arange(3)  # two atoms have 0, 1 or 2 in |r⟩
_INNER_HARMONICS = np.arange(5)  # Z(a) acts twice, so its counts add up to 4


def _series(unitary: Complexes, rydberg_count: Integers) -> Complexes:
    """The Fourier coefficients c[m, n] of the first state's return amplitude, as (pulses, 5, 3).

    Below, s is the pulse, i and j are states, and m, n and k count the atoms in |r⟩ at the three phase steps in turn.
    """
    has_count = rydberg_count == _RYDBERG_COUNTS[:, None]
    first_two_pulses = np.einsum("sij,mj,sj->smi", unitary, has_count, unitary[:, :, 0])
    last_two_pulses = np.einsum("si,ki,sij->skj", unitary[:, 0], has_count, unitary)
    paths = np.einsum("smi,ni,ski->smkn", first_two_pulses, has_count, last_two_pulses)
    series = np.zeros((len(unitary), len(_INNER_HARMONICS), len(_RYDBERG_COUNTS)), dtype=np.complex128)
    for m in _RYDBERG_COUNTS:
        series[:, m + _RYDBERG_COUNTS] += paths[:, m]  # the harmonic of a is m + k
    return series


def _newton_step_pi(costs: Reals) -> Reals:
    """The step (pulses, 2) from the costs on `_STENCIL`. Dividing by |curvature| leads downhill even at a saddle."""
    centre, right, left, up, down, up_right, down_left = costs.T
    gradient = np.stack([right - left, up - down], axis=1) / (2 * _PROBE_PI)
    xx = right + left - 2 * centre
    yy = up + down - 2 * centre
    xy = (up_right + down_left - 2 * centre - xx - yy) / 2
    hessian = np.stack([xx, xy, xy, yy], axis=1).reshape(-1, 2, 2) / _PROBE_PI**2
    curvatures, axes = np.linalg.eigh(hessian)
    slopes = np.einsum("sij,si->sj", axes, gradient)
    along_axes = np.clip(slopes / (np.abs(curvatures) + _LEAST_CURVATURE), -_LONGEST_STEP_PI, _LONGEST_STEP_PI)
    return -np.einsum("sij,sj->si", axes, along_axes)


def _determinant(blocks: Complexes) -> Complexes:
    return blocks[:, 0, 0] * blocks[:, 1, 1] - blocks[:, 0, 1] * blocks[:, 1, 0]


@dataclass(frozen=True)
class PhaseLandscape:
    """The return amplitudes of four-pulse gates as functions of (φr, φR), for a batch of pulses."""

    series: Complexes  # (pulses, one atom or both, 5, 3)
    single: Complexes  # (pulses, 2, 2): one atom's propagator on |1⟩ and |r⟩
    ideal_inner_pi: Reals  # D ± π/2

    @classmethod
    def of(cls, pulses: Propagators, branch_signs: Reals, names: str) -> "PhaseLandscape":
        """From each pulse's propagator over the named levels. A sign of −1 takes the other branch, as Δ_B < 0 needs."""
        levels = len(names)  # |1⟩ is the first, and |r⟩ the last
        in_r = np.array([name in RYDBERG for name in names], dtype=np.int64)
        pair_in_r = np.add.outer(in_r, in_r).ravel()
        series = np.stack([_series(pulses.control, in_r), _series(pulses.pair, pair_in_r)], axis=1)
        single = pulses.control[:, [0, -1]][:, :, [0, -1]]

        state_1r = levels - 1
        state_r1 = (levels - 1) * levels
        bright = np.zeros((2, levels**2))  # |11⟩ and |+⟩ = (|1r⟩ + |r1⟩)/√2
        bright[0, 0] = 1
        bright[1, [state_1r, state_r1]] = np.sqrt(0.5)
        pair = bright @ pulses.pair @ bright.T
        offset_pi = np.angle(_determinant(pair) * _determinant(single).conj() ** 2) / np.pi  # D
        return cls(series, single, offset_pi + branch_signs * _BRANCH_PI["p" in names])

    def amplitudes(self, phases_pi: Reals) -> Complexes:
        """The return amplitudes (pulses, points, 4 qubit states) at the phases (pulses, points, 2)."""
        inner = np.pi * phases_pi[..., :1]
        outer = np.pi * phases_pi[..., 1:]
        within = np.exp(1j * inner * _INNER_HARMONICS)  # a = φr, inside each pair of pulses
        between = np.exp(1j * (outer - inner) * _RYDBERG_COUNTS)  # b = φR − φr, between the pairs
        single, pair = np.einsum("spm,sbmn,spn->bsp", within, self.series, between)
        return np.stack([np.ones_like(single), single, single, pair], axis=-1)

    def _returning_outer_pi(self, inner_pi: Reals) -> Reals:
        """The φR at which the second pair of pulses undoes what the first left in |r⟩ of one atom: (pulses, points)."""
        stayed = self.single[:, 0, :1] ** 2
        went_and_came = self.single[:, 0, 1:] * self.single[:, 1, :1]
        returned = stayed + went_and_came * np.exp(1j * np.pi * inner_pi)
        return 2 * np.angle(returned * _determinant(self.single).conj()[:, None]) / np.pi + 1

    def _infidelity(self, phases_pi: Reals) -> Reals:
        return 1 - intrinsic_fidelity(self.amplitudes(phases_pi))

    def _descend(self, start_pi: Reals, free: Reals, pull: float) -> Reals:
        """Newton's method from (pulses, 2) phases. `free` is 1 for a phase that may move, and 0 for a given one."""

        def cost(phases_pi: Reals) -> Reals:
            returning_pi = self._returning_outer_pi(phases_pi[..., 0])
            straying = 1 - np.cos(np.pi * (phases_pi[..., 1] - returning_pi))
            return self._infidelity(phases_pi) + pull * straying**2

        point = start_pi
        for _ in range(_ITERATIONS):
            step = _newton_step_pi(cost(point[:, None] + _STENCIL * free)) * free
            trials = point[:, None] + _STEP_SHARES[:, None] * step[:, None]
            cheapest = np.round(cost(trials), _STEP_COST_DECIMALS).argmin(axis=1)
            previous = point
            point = trials[np.arange(len(trials)), cheapest]
            if np.abs(point - previous).max() < 10.0**-_PHASE_DECIMALS:
                break
        return point

    def _start_on_branch(self, inner_pi: float | None, outer_pi: float | None) -> Reals:
        count = len(self.series)
        inner = self.ideal_inner_pi if inner_pi is None else np.full(count, inner_pi)
        outer = self._returning_outer_pi(inner[:, None])[:, 0] if outer_pi is None else np.full(count, outer_pi)
        return np.stack([inner, outer], axis=1)

    def _start_on_grid(self, inner_pi: float | None, outer_pi: float | None) -> Reals:
        axes = [_GRID_PI if given is None else np.array([given]) for given in (inner_pi, outer_pi)]
        grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        costs = self._infidelity(grid[None].repeat(len(self.series), axis=0))
        return grid[np.round(costs, _GRID_COST_DECIMALS).argmin(axis=1)]

    def best(self, inner_pi: float | None = None, outer_pi: float | None = None, *, anywhere: bool = False) -> Reals:
        """The best (φr, φR)/π in [0, 2), as (pulses, 2). A given phase is kept. `anywhere` allows every branch."""
        free = np.array([inner_pi is None, outer_pi is None], dtype=float)
        start = self._start_on_branch(inner_pi, outer_pi)
        if not free.any():
            return start
        best = self._descend(start, free, pull=_PULL if outer_pi is None else 0.0)

        infidelity = self._infidelity(best[:, None])[:, 0]
        retry = np.flatnonzero((infidelity > _FAILED_INFIDELITY) | anywhere)
        if len(retry):
            retried = PhaseLandscape(self.series[retry], self.single[retry], self.ideal_inner_pi[retry])
            off_branch = retried._descend(retried._start_on_grid(inner_pi, outer_pi), free, pull=0.0)
            gain = infidelity[retry] - retried._infidelity(off_branch[:, None])[:, 0]
            wins = gain > (_LEAST_GAIN if anywhere else _GAIN_TO_LEAVE_BRANCH)
            best[retry[wins]] = off_branch[wins]

        wrapped = np.round(best, _PHASE_DECIMALS) % 2  # rounded first, so that −1e-9 becomes 0 and not 2
        return np.where(free, np.round(wrapped, _PHASE_DECIMALS), best)
