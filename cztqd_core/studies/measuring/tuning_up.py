"""How to tune a gate up in the lab: its knobs, the order of their scans, and a rehearsal with counting noise."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cztqd_core.base.numbers import loss_text
from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import Gate, gate_of
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, check_work
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.measuring.knobs import QUBIT_PHASE, TOLERATED_ERROR, Bench, Offsets, offset_text, tolerance_text
from cztqd_core.studies.measuring.scans import Readout, Scan, hessian, order_of, steps_of

SHOTS = Spec(
    label="Shots at each point", integer=True, limits=(10, 1_000_000), slider=(10, 1000), default=200,
    help="Runs of the circuit at each point of a scan, in the rehearsal.",
)  # fmt: skip
ROUNDS, START_TOLERANCES = 3, 3
_PHASE_TOLERANCES = 11  # the one-qubit phase has a wider scan than the others, since each of them moves it
_PRIOR_TOLERANCES = 4  # how far a scan's peak is expected to lie from its middle
_LOST_FROM = 5  # N × the error, at which no circuit returns more often than by chance
_SOLVES = 600  # roughly, for the limit on work


@dataclass(frozen=True, eq=False)
class Knob:
    """Something that the lab can turn.

    Attributes:
        label, unit: In words. The unit "relative" means a share of the calibrated value.
        tolerance: The offset that adds 10⁻³ to the noise-free average gate error with all else held, as the mean of
            its two signs. It is infinite if no offset does.
        scan: What the lab would see in a scan of this knob alone.
    """

    label: str
    unit: str
    tolerance: float
    scan: Scan


@dataclass(frozen=True, repr=False, eq=False)
class TuneUp:
    """What `tune_up` found. It prints as a table.

    Attributes:
        knobs: By name: "rabi", "detuning", "duration", the family's own, and "qubit_phase".
        order: The scans of one round, in the order to run them.
        curvatures: The eigenvalues of the Hessian over the knobs, largest first, with the one-qubit phase left free.
        rehearsal: The average gate error at the miscalibrated start, and after each round.
        calibrated_error: That of the calibrated gate, with decay and noise.
        converges: Whether the rehearsal ended within 10⁻³ of that.
    """

    knobs: dict[str, Knob]
    order: list[Scan]
    curvatures: Reals
    rehearsal: Reals
    calibrated_error: float
    _bench: Bench

    @property
    def converges(self) -> bool:
        return bool(self.rehearsal[-1] < self.calibrated_error + TOLERATED_ERROR)

    def _table(self) -> Table:
        rows = [
            [
                knob.label,
                tolerance_text(knob.tolerance, knob.unit),
                f"± {offset_text(knob.scan.direction[name], knob.unit)}",
                f"{knob.scan.gates}, {'with' if knob.scan.method == 'echo' else 'without'} the echo",
            ]
            for name, knob in self.knobs.items()
        ]
        return Table(["Knob", "Tolerance", "Range to scan", "Gates"], rows)

    def _around_table(self) -> tuple[str, list[str]]:
        return f"Each tolerance adds {loss_text(TOLERATED_ERROR)} to the average gate error", [rehearsal_finding(self)]

    def __repr__(self) -> str:
        return self._table().to_text(*self._around_table())

    def _repr_html_(self) -> str:
        return self._table().to_html(*self._around_table())


def knob_table(found: TuneUp) -> Table:
    return found._table()


def bench_of(found: TuneUp) -> Bench:
    return found._bench


def rehearsal_finding(found: TuneUp) -> str:
    start, end, best = map(loss_text, (found.rehearsal[0], found.rehearsal[-1], found.calibrated_error))
    text = (
        f"With every knob off by {START_TOLERANCES} tolerances, {ROUNDS} rounds of {len(found.order)} scans take the "
        f"average gate error from {start} to {end}. The calibrated gate has {best}."
    )
    if found.converges:
        return text
    is_lost = found.order[0].gates * found.rehearsal[0] > _LOST_FROM
    advice = (
        "The start is so far off that the scans show no peak: begin with fewer gates."
        if is_lost
        else "More shots may help."
    )
    return f"{text} So this rehearsal does not come within {loss_text(TOLERATED_ERROR)} of it. {advice}"


def _peak(positions: Reals, counted: Reals, shots: int, expected_spread: float) -> float:
    """The centre of a Gaussian fitted to the points. A weak prior keeps a flat scan from leading far away."""
    errors = np.sqrt((counted * (1 - counted) + 1 / shots) / shots)

    def misfit(fit: Reals) -> Reals:
        centre, height, sharpness = fit
        curve = height * np.exp(-sharpness * (positions - centre) ** 2)
        return np.append((curve - counted) / errors, centre / expected_spread)

    start = positions[counted.argmax()] / 2, max(counted.max(), 1e-3), 0.5
    return float(scipy.optimize.least_squares(misfit, start, bounds=([-1, 0, 0], [1, 2, 100])).x[0])


def _rehearse(
    lab: Readout, order: list[Scan], steps: Offsets, start: Offsets, count: Callable[[Reals], Reals], shots: int
) -> Iterator[float]:
    """The error at the start, and after each round. `count` turns probabilities into the shares that a lab counts."""
    offsets = start
    yield lab.error(offsets)
    for round_index in range(ROUNDS):
        for scan in order:
            reach = math.hypot(*(size / steps[name] for name, size in scan.direction.items()))
            spread = _PRIOR_TOLERANCES / reach / (round_index + 1)  # later rounds start nearer the peak
            offsets = scan.offsets_at(_peak(scan.positions, count(lab.read(scan, offsets)), shots, spread), offsets)
        yield lab.error(offsets)


def tune_up_of(
    scenario: Scenario,
    gate: Gate,
    shots: int,
    seed: int,
    progress: Callable[[float], object] = lambda _: None,
    max_steps: float = MAX_STEPS,
) -> TuneUp:
    bench = Bench(scenario, gate)
    lossless = replace(bench.gate.on(scenario), decays=())
    check_work(FastEngine().work(lossless), _SOLVES, max_steps, what="the tune-up")
    tolerances = bench.tolerances
    steps, lab = steps_of(bench, tolerances), Readout(bench, max_steps)
    of_pulse = {name: step for name, step in steps.items() if name != QUBIT_PHASE}
    curvature = hessian(bench, of_pulse)
    alone = {
        name: lab.scan_along(bench.specs[name].label, {name: steps[name]}, own)
        for name, own in zip(of_pulse, curvature.diagonal(), strict=True)
        if name in bench.specs
    }
    phase_range = {QUBIT_PHASE: _PHASE_TOLERANCES * steps[QUBIT_PHASE]}
    alone[QUBIT_PHASE] = Scan(bench.specs[QUBIT_PHASE].label, phase_range, "global", lab.gates)
    order = [*order_of(lab, of_pulse, curvature, alone), alone[QUBIT_PHASE]]
    seen = {scan: replace(scan, return_probability=lab.read(scan)) for scan in dict.fromkeys([*alone.values(), *order])}
    progress(0.4)

    generator = np.random.default_rng(seed)
    sizes = {name: min(START_TOLERANCES * tolerances[name], spec.reach) for name, spec in bench.specs.items()}
    start = {name: size * generator.choice([-1, 1]) for name, size in sizes.items()}
    errors = []
    for error in _rehearse(lab, order, steps, start, lambda chances: generator.binomial(shots, chances) / shots, shots):
        errors.append(error)
        progress(0.4 + 0.6 * len(errors) / (ROUNDS + 1))
    knobs = {
        name: Knob(spec.label, spec.unit, tolerances[name], seen[alone[name]]) for name, spec in bench.specs.items()
    }
    curvatures = np.linalg.eigvalsh(curvature)[::-1].clip(0)
    return TuneUp(knobs, [seen[scan] for scan in order], curvatures, np.array(errors), lab.calibrated_error, bench)


def tune_up(scenario: Scenario, *, waveform: Waveform | None = None, shots: int = 200, seed: int = 0) -> TuneUp:
    """Which knobs to scan in which order, how precisely each must be set, and a rehearsal. See docs/measuring.md.

    Args:
        scenario: The gate, its atoms and its noise.
        waveform: From `read_waveform`; takes the place of the pulse.
        shots: Runs of the circuit at each point of a scan, in the rehearsal.
        seed: Of the rehearsal's miscalibration and counting noise.

    Returns:
        `.knobs`, each with its `.tolerance` and `.scan`; the `.order` of scans; and the `.rehearsal`, round by round.

    Example:
        >>> found = tune_up(Scenario({"protocol": "time-optimal"}))
        >>> round(found.knobs["rabi"].tolerance, 3), found.converges
        (0.015, True)
    """
    SHOTS.check("shots", shots)
    SPECS["noise.seed"].check("seed", seed)
    return tune_up_of(scenario, gate_of(scenario, waveform), int(shots), int(seed))
