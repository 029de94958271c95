"""The best laser phases of the cTQD gate. One propagator per pulse serves every pair of phases.

If each pulse transferred perfectly, C3 would need φr = D ± π/2, where D is the phase of the pair's 2×2 determinant
less twice that of one atom's; and for any φr, one φR brings a single atom back. Both follow the pulse continuously.
The search starts there and keeps its sign of ±π/2, so the phases do not hop as a slider moves.
"""

from dataclasses import dataclass

import numpy as np

from cztqd_core.engine.fast import Propagators
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.units import Complexes, Reals

# By the number of driven levels. Dipole drive takes the paper's branch, and quadrupole drive the other, which is the
# better one at both of the paper's gate times.
_BRANCH_PI = {2: 0.5, 3: -0.5}
# Settles φR where a good pulse leaves it nearly free. Quartic, so an optimum where one atom returns does not feel it.
_PULL = 0.1
_FAILED_INFIDELITY = 0.1  # only once its branch has stopped being a gate, as at weak blockade, does the search leave it
_GAIN_TO_LEAVE_BRANCH = 0.02
_GRID_PI = np.arange(24) / 12
_PROBE_PI = 1e-4
_STENCIL = _PROBE_PI * np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)])
_STEP_SHARES = np.array([0.0, 1.0, 0.5, 0.2, 0.05, 0.01])
_LONGEST_STEP_PI = 0.1
_ITERATIONS = 40


def _series(unitary: Complexes, rydberg_count: np.ndarray) -> Complexes:
    """⟨1|U Z(a) U Z(b) U Z(a) U|1⟩ = Σ c[m, n] e^{i(ma + nb)}, where Z(a) turns each |r⟩ by a. Returns c."""
    masks = rydberg_count == np.arange(3)[:, None]
    into = np.einsum("sij,mj,sj->smi", unitary, masks, unitary[:, :, 0])
    out_of = np.einsum("si,ki,sij->skj", unitary[:, 0], masks, unitary)
    paths = np.einsum("smi,ni,ski->smkn", into, masks, out_of)
    series = np.zeros((len(unitary), 5, 3), dtype=np.complex128)
    for first in range(3):
        series[:, first : first + 3] += paths[:, first]
    return series


def _determinant(blocks: Complexes) -> Complexes:
    return blocks[:, 0, 0] * blocks[:, 1, 1] - blocks[:, 0, 1] * blocks[:, 1, 0]


@dataclass(frozen=True)
class PhaseLandscape:
    """The return amplitudes of four-pulse gates as functions of (φr, φR), for a batch of pulses."""

    series: Complexes  # (pulses, one atom or both, 5, 3)
    single: Complexes  # (pulses, 2, 2): one atom's propagator on |1⟩ and |r⟩
    ideal_inner_pi: Reals

    @classmethod
    def of(cls, pulses: Propagators) -> "PhaseLandscape":
        levels = pulses.control.shape[1]
        count = (np.arange(levels) == levels - 1).astype(int)
        series = np.stack([_series(pulses.control, count), _series(pulses.pair, np.add.outer(count, count).ravel())], 1)
        single = pulses.control[:, [0, -1]][:, :, [0, -1]]
        bright = np.zeros((2, levels**2))  # |11⟩ and |+⟩
        bright[0, 0], bright[1, [levels - 1, -levels]] = 1, np.sqrt(0.5)
        offset_pi = np.angle(_determinant(bright @ pulses.pair @ bright.T) * _determinant(single).conj() ** 2) / np.pi
        return cls(series, single, offset_pi + _BRANCH_PI[levels])

    def amplitudes(self, phases_pi: Reals) -> Complexes:
        """(pulses, points, 2 phases) to (pulses, points, 4 qubit states)."""
        inner, outer = np.pi * phases_pi[..., :1], np.pi * phases_pi[..., 1:]
        within, between = np.exp(1j * inner * np.arange(5)), np.exp(1j * (outer - inner) * np.arange(3))
        single, pair = np.einsum("spm,sbmn,spn->bsp", within, self.series, between)
        return np.stack([np.ones_like(single), single, single, pair], axis=-1)

    def _returning_outer_pi(self, inner_pi: Reals) -> Reals:
        """The φR at which the second pair of pulses undoes what the first left in |r⟩ of one atom: (pulses, points)."""
        stayed, went_and_came = self.single[:, 0, :1] ** 2, self.single[:, 0, 1:] * self.single[:, 1, :1]
        returned = stayed + went_and_came * np.exp(1j * np.pi * inner_pi)
        return 2 * np.angle(returned * _determinant(self.single).conj()[:, None]) / np.pi + 1

    def _infidelity(self, phases_pi: Reals) -> Reals:
        return 1 - intrinsic_fidelity(self.amplitudes(phases_pi))

    def _descend(self, start_pi: Reals, free: Reals, pull: float) -> Reals:
        """Damped Newton steps from (pulses, 2), along the `free` axes only."""

        def cost(phases_pi: Reals) -> Reals:
            straying = 1 - np.cos(np.pi * (phases_pi[..., 1] - self._returning_outer_pi(phases_pi[..., 0])))
            return self._infidelity(phases_pi) + pull * straying**2

        point, rows = start_pi, np.arange(len(start_pi))
        for _ in range(_ITERATIONS):
            at, right, left, up, down, ahead, behind = cost(point[:, None] + _STENCIL * free).T
            gradient = np.stack([right - left, up - down], axis=1) / (2 * _PROBE_PI)
            xx, yy = right + left - 2 * at, up + down - 2 * at
            xy = (ahead + behind - 2 * at - xx - yy) / 2
            curvatures, axes = np.linalg.eigh(np.stack([xx, xy, xy, yy], axis=1).reshape(-1, 2, 2) / _PROBE_PI**2)
            along = np.einsum("sij,si->sj", axes, gradient) / (np.abs(curvatures) + 1e-6)
            step = -np.einsum("sij,sj->si", axes, np.clip(along, -_LONGEST_STEP_PI, _LONGEST_STEP_PI)) * free
            trials = point[:, None] + _STEP_SHARES[:, None] * step[:, None]
            previous, point = point, trials[rows, np.round(cost(trials), 13).argmin(axis=1)]
            if np.abs(point - previous).max() < 1e-6:
                break
        return point

    def best(self, inner_pi: float | None = None, outer_pi: float | None = None, *, anywhere: bool = False) -> Reals:
        """(pulses, 2) phases in [0, 2). A phase that is given stays as it is. `anywhere` allows every branch."""
        free = np.array([inner_pi is None, outer_pi is None], dtype=float)
        inner = self.ideal_inner_pi if inner_pi is None else np.full(len(self.series), inner_pi)
        outer = (
            self._returning_outer_pi(inner[:, None])[:, 0] if outer_pi is None else np.full(len(self.series), outer_pi)
        )
        best = np.stack([inner, outer], axis=1)
        if not free.any():
            return best
        best = self._descend(best, free, _PULL * free[1])
        cost = self._infidelity(best[:, None])[:, 0]
        if len(retry := np.flatnonzero((cost > _FAILED_INFIDELITY) | anywhere)):
            others = PhaseLandscape(self.series[retry], self.single[retry], self.ideal_inner_pi[retry])
            axes = [_GRID_PI if value is None else np.array([value]) for value in (inner_pi, outer_pi)]
            grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(1, -1, 2).repeat(len(retry), axis=0)
            distant = others._descend(grid[0, np.round(others._infidelity(grid), 9).argmin(axis=1)], free, 0.0)
            gain = cost[retry] - others._infidelity(distant[:, None])[:, 0]
            wins = gain > (1e-6 if anywhere else _GAIN_TO_LEAVE_BRANCH)
            best[retry[wins]] = distant[wins]
        return np.where(free, np.round(np.round(best, 6) % 2, 6), best)
