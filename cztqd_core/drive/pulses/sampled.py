"""A pulse given by samples that are joined by straight lines.

The solver's work grows with the number of panels, on each of which the controls are polynomials. A short table gets one
panel for each line, which is exact. A long one is fitted: a panel spans several lines, and holds their least-squares
polynomial. The residual r(t) has no mean and no low moments over a panel, so the slow dynamics hardly feel it. It can
still drive the fast transitions, to |rr⟩ or |p⟩, with an amplitude of the order of the panel's largest |∫r dt|. The
panels' amplitudes add with random phases, to a total ε, which changes F₀ by up to

    2·a·ε + ε²,

where a is the amplitude that those far levels have anyway. Panels are split until that is negligible, which isolates
steps and kinks. If noise would take too many panels, the pulse reports what is left as its `fidelity_doubt`.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from cztqd_core.base.units import Complexes, Integers, Reals
from cztqd_core.drive.pulses.interface import Controls

DEGREE = 5
NEGLIGIBLE_DOUBT = 1e-6  # in F₀: the solver's own accuracy
_MOST_EXACT_PANELS = 2000
_MOST_HELD_PANELS = 40_000  # as many samples as the generator's model plays
_FEWEST_PANELS, _MOST_FITTED_PANELS = 64, 10_000
_FINEST_FIRST_PANEL_US = 1e-4
_MOST_TURN_RAD = 0.5  # of the phase along one line, which a polynomial of this degree follows to 1e-8
_MOST_ADDED_LINES = 100_000  # to keep those turns small; a phase that is noise is left to the doubt
_FAR_AMPLITUDE = 0.1  # a: generous, since Ω/B and Ω_B/2Δ_B are smaller in a working gate
_AMPLITUDE_PER_INTEGRAL = 4  # empirical; `test_any_number_of_rows_gives_the_gate_of_their_straight_lines` checks it
_LINES_PER_CHUNK = 50_000  # bounds the memory


@dataclass(frozen=True, eq=False)
class _Lines:
    """The straight lines between samples, in order. A jump has no length, and so no line."""

    fractions: Reals  # of the pulse, at each sample
    columns: tuple[np.ndarray, ...]  # at each sample: Rabi frequency, detuning, phase and blue laser
    first_samples: Integers  # of each line

    def __len__(self) -> int:
        return len(self.first_samples)

    def edges(self, lines: Integers) -> Reals:
        """Where these lines start. The index after the last line gives the end of the pulse."""
        return np.where(lines < len(self), self.fractions[self.first_samples[np.minimum(lines, len(self) - 1)]], 1.0)

    def controls(self, lines: Integers, along: float) -> Complexes:
        """(control, line) at this share of the way along each line."""
        first = self.first_samples[lines]
        rabi, detuning, phase_rad, blue = (
            each[first] + along * (each[first + 1] - each[first]) for each in self.columns
        )
        return np.array([rabi * np.exp(1j * phase_rad), detuning, blue])


def _without_flat_stretches(fractions: Reals, columns: list[np.ndarray]) -> list[np.ndarray]:
    rabi, detuning, phase_rad, blue = columns
    is_dark = (rabi == 0) & (blue == 0)
    is_flat = np.all([np.diff(column) == 0 for column in (rabi, detuning, blue)], axis=0)
    is_flat &= (np.diff(phase_rad) == 0) | is_dark[1:]
    is_needed = np.concatenate([[True], ~(is_flat[:-1] & is_flat[1:]), [True]])
    return [column if is_needed.all() else column[is_needed] for column in (fractions, *columns)]


def _with_small_turns(fractions: Reals, columns: list[np.ndarray]) -> list[np.ndarray]:
    """More samples on each line along which the phase turns far."""
    turns = np.ceil(np.abs(np.diff(columns[2])) / _MOST_TURN_RAD)
    parts = np.where(np.diff(fractions) > 0, np.maximum(turns, 1), 1).astype(np.int64)
    if not 0 < parts.sum() - len(parts) <= _MOST_ADDED_LINES:
        return [fractions, *columns]
    step = np.repeat(np.arange(len(parts)), parts)
    along = (np.arange(len(step)) - np.repeat(np.cumsum(parts) - parts, parts)) / parts[step]
    return [np.append(each[step] + along * np.diff(each)[step], each[-1]) for each in (fractions, *columns)]


def _shared_out(weights: Reals, count: int) -> Integers:
    """Lines that part the weights about equally. A line with more than a share is a part by itself."""
    total = weights.sum()
    if not total:
        return np.zeros(0, dtype=np.int64)
    heavy = np.flatnonzero(weights > total / count)
    return np.concatenate(
        [np.searchsorted(np.cumsum(weights), total * (np.arange(count) + 0.5) / count), heavy, heavy + 1]
    )


def _first_cuts(lines: _Lines, duration_us: float) -> Integers:
    """The first line of each panel, and the end. Half go by time and half by the light, so idle time takes few."""
    count = min(max(math.ceil(duration_us / _FINEST_FIRST_PANEL_US), _FEWEST_PANELS), _MOST_EXACT_PANELS) // 3
    rabi, _, _, blue = lines.columns
    widths = np.diff(lines.fractions)[lines.first_samples]
    light = np.abs(rabi) + np.abs(blue)
    lit = (light[:-1] + light[1:])[lines.first_samples]
    return np.unique(np.concatenate([[0, len(lines)], _shared_out(widths, count), _shared_out(widths * lit, count)]))


@dataclass(frozen=True, eq=False)
class _Fit:
    """Of some panels, in no order. Each runs from its first line up to its end, which is the next panel's first."""

    firsts: Integers
    ends: Integers
    series: Complexes  # (control, panel, Legendre coefficient)
    misses: Reals  # the largest |∫r| in each panel, with time as a fraction of the pulse
    worst_lines: Integers  # where the residual itself is largest

    @classmethod
    def joined(cls, parts: list["_Fit"]) -> "_Fit":
        return cls(
            firsts=np.concatenate([each.firsts for each in parts]),
            ends=np.concatenate([each.ends for each in parts]),
            series=np.concatenate([each.series for each in parts], axis=1),
            misses=np.concatenate([each.misses for each in parts]),
            worst_lines=np.concatenate([each.worst_lines for each in parts]),
        )

    def __getitem__(self, panels: np.ndarray) -> "_Fit":
        series = self.series[:, panels]
        return _Fit(self.firsts[panels], self.ends[panels], series, self.misses[panels], self.worst_lines[panels])


def _fit_chunk(lines: _Lines, firsts: Integers, ends: Integers) -> _Fit:
    counts = ends - firsts
    offsets = np.cumsum(counts) - counts  # of each panel, among the lines of this chunk
    panel = np.repeat(np.arange(len(firsts)), counts)
    own = firsts[panel] + np.arange(len(panel)) - offsets[panel]
    starts = lines.edges(own)
    lengths = lines.edges(own + 1) - starts
    panel_starts = lines.edges(firsts)[panel]
    widths = lines.edges(ends)[panel] - panel_starts

    def basis_at(along: float) -> np.ndarray:
        return legendre.legvander(2 * (starts - panel_starts + along * lengths) / widths - 1, DEGREE)

    # Gauss's rule on each line gives the moments, and the integrals of the lines and of the polynomials alike.
    series = np.zeros((3, len(firsts), DEGREE + 1), dtype=np.complex128)
    line_means = np.zeros((3, len(own)), dtype=np.complex128)
    basis_means = np.zeros((len(own), DEGREE + 1))
    for node, weight in zip(*legendre.leggauss(DEGREE + 1 if counts.min() == 1 else 4), strict=True):
        values, basis = lines.controls(own, (node + 1) / 2), basis_at((node + 1) / 2)
        line_means += weight / 2 * values
        basis_means += weight / 2 * basis
        weighted = basis * (weight * lengths / widths)[:, None] * (np.arange(DEGREE + 1) + 0.5)
        for moments, control in zip(series, values, strict=True):
            if control.any():
                moments += np.add.reduceat(weighted * control[:, None], offsets)

    by_line = series[:, panel]
    at_starts = np.abs(lines.controls(own, 0.0) - np.einsum("cln,ln->cl", by_line, basis_at(0.0))).sum(axis=0)
    residuals = line_means - np.einsum("cln,ln->cl", by_line, basis_means)
    integrals = np.abs(np.cumsum(residuals * lengths, axis=1)).sum(axis=0)  # each whole panel adds nothing to the sum
    misses = np.maximum.reduceat(integrals + at_starts * lengths / 4, offsets)  # the second term is within a line
    worst = np.lexsort((-at_starts, panel))[offsets]
    return _Fit(firsts, ends, series, np.where(counts > 1, misses, 0.0), own[worst])


def _fit(lines: _Lines, firsts: Integers, ends: Integers) -> _Fit:
    chunk_of = np.cumsum(ends - firsts) // _LINES_PER_CHUNK
    chunks = np.split(np.arange(len(firsts)), np.flatnonzero(np.diff(chunk_of)) + 1)
    return _Fit.joined([_fit_chunk(lines, firsts[each], ends[each]) for each in chunks])


def _fidelity_doubt(fit: _Fit, duration_us: float) -> float:
    amplitude = _AMPLITUDE_PER_INTEGRAL * duration_us * float(np.linalg.norm(fit.misses))
    return min(2 * _FAR_AMPLITUDE * amplitude + amplitude**2, 1.0)


def _refined(lines: _Lines, fit: _Fit, duration_us: float) -> _Fit:
    """Each round splits the panels that hold most of the doubt: in the middle, and where the fit is worst."""
    while _fidelity_doubt(fit, duration_us) > NEGLIGIBLE_DOUBT:
        room = (_MOST_FITTED_PANELS - len(fit.firsts)) // 2
        if room < _FEWEST_PANELS:
            break
        worst_first = np.argsort(-fit.misses)
        count = min(int(np.count_nonzero(fit.misses >= fit.misses.max() / 4)), room)
        split, kept = fit[worst_first[:count]], fit[worst_first[count:]]
        middles = (split.firsts + split.ends) // 2
        cuts = np.sort([split.firsts, middles, split.worst_lines, split.ends], axis=0)
        firsts, ends = cuts[:-1].ravel(), cuts[1:].ravel()
        fit = _Fit.joined([kept, _fit(lines, firsts[ends > firsts], ends[ends > firsts])])
    return fit[np.argsort(fit.firsts)]


@dataclass(frozen=True, eq=False)
class SampledPulse:
    duration_us: float
    knots: Reals
    series: Complexes  # (Rabi frequency, detuning or blue laser; panel; Legendre coefficient)
    fidelity_doubt: float = 0.0  # how far F₀ may be from that of the straight lines

    is_piecewise_polynomial = True

    @classmethod
    def through(
        cls, times_us: Reals, rabi: Reals | Complexes, detuning: Reals, phase_rad: Reals, blue: Reals | None = None
    ) -> "SampledPulse":
        """Times must not fall, and two samples at one time are a jump. The phase takes the short way round."""
        duration_us = float(times_us[-1] - times_us[0])
        columns = [rabi, detuning, np.unwrap(phase_rad), np.zeros_like(times_us) if blue is None else blue]
        fractions, *columns = _without_flat_stretches((times_us - times_us[0]) / duration_us, columns)
        line_count = np.count_nonzero(np.diff(fractions))
        is_held = len(fractions) > 1.5 * (line_count + 1)
        fractions, *columns = _with_small_turns(fractions, columns)
        lines = _Lines(fractions, tuple(columns), np.flatnonzero(np.diff(fractions) > 0))

        is_exact = line_count <= (_MOST_HELD_PANELS if is_held else _MOST_EXACT_PANELS)
        cuts = np.arange(len(lines) + 1) if is_exact else _first_cuts(lines, duration_us)
        fit = _refined(lines, _fit(lines, cuts[:-1], cuts[1:]), duration_us)
        return cls(
            duration_us, lines.edges(np.append(fit.firsts, len(lines))), fit.series, _fidelity_doubt(fit, duration_us)
        )

    def controls(self, fraction: Reals) -> Controls:
        panel = np.clip(np.searchsorted(self.knots, fraction, side="right") - 1, 0, len(self.knots) - 2)
        basis = legendre.legvander(2 * (fraction - self.knots[panel]) / np.diff(self.knots)[panel] - 1, DEGREE)
        rabi, detuning, blue = (self.series[:, panel] * basis).sum(axis=-1)
        return Controls(rabi, detuning.real, blue.real)
