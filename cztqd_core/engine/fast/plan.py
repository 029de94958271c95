"""Turn systems into the arrays that the kernel runs."""

import threading
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache, cached

from cztqd_core.base.units import Integers
from cztqd_core.drive.pulses.interface import Pulse
from cztqd_core.engine.atom import RYDBERG
from cztqd_core.engine.fast import step_size
from cztqd_core.engine.fast.lanes import to_cells
from cztqd_core.engine.fast.panels import Panels, cut, lobatto_nodes, node_count_for
from cztqd_core.engine.fast.program import Program
from cztqd_core.engine.fast.step_size import Bounds
from cztqd_core.engine.fast.terms import terms_of
from cztqd_core.engine.interface import System

_ROUGH_NODES, _ROUGH_TOLERANCE_RAD = 8, 1e-2  # empirical: about 10⁻⁴ in a fidelity, at a third of the cost
_STEPS_PER_VISIT = 1024  # bounds the memory: a longer pulse is built and used piece by piece
_CACHE_BYTES = 128e6  # the cache holds 16 plans, or fewer if they have thousands of samples
_BUILD_STEPS_PER_NODE = 5  # a rough price, in steps, of building the propagator at one node of a panel


@dataclass(frozen=True)
class Plan:
    program: Program
    longest_visit: int
    step_count: int


def _cuts(systems: tuple[System, ...], bounds: Bounds) -> list[Panels]:
    """Per segment."""
    by_segment = zip(*(system.schedule.segments for system in systems), strict=True)
    variants = [tuple(segment.pulse for segment in segments) for segments in by_segment]
    node_count = node_count_for(tuple(pulses[0] for pulses in variants))
    if bounds.is_rough and node_count > _ROUGH_NODES:
        return [cut(pulses, _ROUGH_NODES, _ROUGH_TOLERANCE_RAD) for pulses in variants]
    return [cut(pulses, node_count) for pulses in variants]


def _counts(panels: Panels, systems: tuple[System, ...], bounds: Bounds, step_us: float) -> Integers:
    needed = np.maximum(step_size.smooth_counts(panels, systems, bounds), panels.durations_us.max(axis=0) / step_us)
    return np.ceil(needed).astype(np.int64)


def count_steps(system: System, bounds: Bounds) -> int:
    """What a plan with jumps would cost, without making it: steps, and the building of their propagators."""
    bounds = bounds.widened_for((system,))
    cuts = _cuts((system,), bounds)
    step_us = step_size.jump_step_us(system, cuts, bounds)
    distinct = {id(panels): panels for panels in cuts}.values()  # a repeated pulse is built once
    node_total = sum(panels.controls[0, 0].size for panels in distinct)
    step_total = sum(int(_counts(panels, (system,), bounds, step_us).sum()) for panels in cuts)
    return _BUILD_STEPS_PER_NODE * node_total + step_total


def _runs(counts: Integers, offset: int) -> list[tuple[int, int]]:
    """Runs of neighbouring panels, each of fewer than twice `_STEPS_PER_VISIT` steps."""
    bins = (np.cumsum(counts) - 1) // _STEPS_PER_VISIT
    edges = offset + np.concatenate([[0], np.flatnonzero(np.diff(bins)) + 1, [len(counts)]])
    return list(zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True))


def _bytes_held(plan: Plan) -> float:
    return max(plan.program.controls.nbytes, _CACHE_BYTES / 16)


@cached(LRUCache(_CACHE_BYTES, _bytes_held), lock=threading.Lock())
def make_plan(systems: tuple[System, ...], bounds: Bounds, step_us: float | None = None) -> Plan:
    """Up to `LANES` systems with the same sequence of segments share a plan. With decay there must be one."""
    bounds = bounds.widened_for(systems)
    cuts = _cuts(systems, bounds)
    if step_us is None:
        step_us = step_size.jump_step_us(systems[0], cuts, bounds)

    runs: dict[tuple[Pulse, ...], list[tuple[int, int]]] = {}
    parts: list[tuple[Panels, Integers]] = []
    for panels in {panels.variants: panels for panels in cuts}.values():
        counts = _counts(panels, systems, bounds, step_us)
        if counts.max() > _STEPS_PER_VISIT:
            panels = panels.subdivided(np.ceil(counts / _STEPS_PER_VISIT).astype(np.int64))
            counts = _counts(panels, systems, bounds, step_us)
        panels_before = sum(len(earlier_counts) for _, earlier_counts in parts)
        runs[panels.variants] = _runs(counts, panels_before)
        parts.append((panels, counts))

    visits, phases_rad = [], []
    for index, segment in enumerate(systems[0].schedule.segments):
        driven = segment.driven[0] + 2 * segment.driven[1]  # one bit for each atom
        own_runs = runs[cuts[index].variants]
        for first, end in reversed(own_runs) if segment.backwards else own_runs:
            visits.append((first, end, driven, segment.backwards))
            phases_rad.append([system.schedule.segments[index].phase_rad for system in systems])

    durations_us = np.concatenate([panels.durations_us for panels, _ in parts], axis=1).T  # (panel, lane)
    sampled = np.concatenate([panels.controls for panels, _ in parts], axis=2)
    sampled = sampled.transpose(2, 3, 1, 0)  # (panel, node, control, lane)
    counts = np.concatenate([counts for _, counts in parts])
    levels, terms = systems[0].levels, [terms_of(system) for system in systems]
    program = Program(
        nodes=lobatto_nodes(sampled.shape[1]),
        controls=to_cells(sampled),
        durations=to_cells(durations_us),
        terms=np.array([(levels.index(row), levels.index(column), *factors) for row, column, *factors in terms[0]]),
        term_weights=to_cells(np.array([list(each.values()) for each in terms], dtype=np.complex128).T),
        blockade=to_cells(np.array([[system.blockade for system in systems]])),
        is_rydberg=np.array([level in RYDBERG for level in levels], dtype=np.int64),
        counts=counts,
        doublings=np.concatenate([step_size.doublings(panels, own, systems, bounds) for panels, own in parts]),
        step_us=durations_us[:, 0] / counts,
        visits=np.array(visits, dtype=np.int64),
        turns=to_cells(np.exp(1j * np.diff(phases_rad, axis=0, prepend=0.0))),
    )
    lengths = [int(counts[first:end].sum()) for first, end, _, _ in visits]
    return Plan(program, max(lengths), sum(lengths))
