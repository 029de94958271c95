"""Which gate wins, over two noise levels. The pulses are held; a power that was calibrated follows the noise."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from cztqd_core.base.errors import InputError, TooMuchWorkError
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.averages.average import Average, lead_of, noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.fidelity.averages.monte_carlo import MAX_STEPS, check_work
from cztqd_core.fidelity.noise.sources import DECAYS, LASER_NOISES, NOISES
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.studies.comparing.comparison import Contender, is_clear, why_left_out

# Each from quiet to loud.
LEVELS = {
    "noise.intensity_sigma": (0, 0.01, 0.025, 0.05, 0.1),
    "noise.temperature_uk": (1, 5, 20, 50, 200),
    "noise.radial_sigma_um": (0.03, 0.06, 0.12, 0.24, 0.48),
    "noise.t2_star_us": (30, 10, 5, 3, 1),
    "noise.magnetic_t2_us": (500, 50, 15, 5, 1.5),
    "atoms.rydberg_lifetime_us": (1000, 300, 100, 30, 10),
    "laser.frequency_noise_hz2_per_hz": (0, 30, 300, 3000, 30_000),
}

_MOST_SHOTS = 512  # for one gate in one cell: only the order of the gates is shown large

Cell = tuple[int, int]  # column and row


def level_keys(scenario: Scenario) -> list[str]:
    """Those that have an effect on this scenario."""
    acting = {key for source in (*NOISES, *DECAYS, *LASER_NOISES) if source.applies_to(scenario) for key in source.keys}
    if scenario.laser.frequency_spectrum is not None:
        acting.discard("laser.frequency_noise_hz2_per_hz")
    if scenario.noise.radial_trap_khz:
        acting.discard("noise.radial_sigma_um")
    return [key for key in LEVELS if key in acting]


def _levels_for(scenario: Scenario, key: str) -> list[float]:
    """Halved until the lab can have them all: atoms that stand close together cannot be spread far."""
    levels = list(LEVELS[key])
    while True:
        try:
            scenario.with_values({key: levels[-1]})
        except InputError:
            levels = [each / 2 for each in levels]
        else:
            return levels


@dataclass(frozen=True)
class WinnerMap:
    x_key: str
    y_key: str
    levels: Mapping[str, Sequence[float]]  # of those two keys
    gates: Sequence[Contender]
    cells: Mapping[Cell, Sequence[Average]]  # those solved so far, each with one average for each gate
    missing: Sequence[str] = ()  # a sentence for each gate that is left out
    measure: str = "bell"

    def without(self, labels: Sequence[str]) -> "WinnerMap":
        kept = [gate.label not in labels for gate in self.gates]
        cells = {cell: list(itertools.compress(averages, kept)) for cell, averages in self.cells.items()}
        return replace(self, gates=list(itertools.compress(self.gates, kept)), cells=cells)

    def leaving_out(self, label: str, error: InputError) -> "WinnerMap":
        return replace(self.without([label]), missing=[*self.missing, why_left_out(label, error)])

    def errors(self, cell: Cell) -> list[float]:
        return [1 - each.of(self.measure).mean for each in self.cells[cell]]

    def winners(self, cell: Cell) -> list[int]:
        """Indices of the best gate, and then of those too close to it to call."""
        averages = self.cells[cell]
        order = sorted(range(len(averages)), key=self.errors(cell).__getitem__)
        best = averages[order[0]]
        return [index for index in order if not is_clear(lead_of(best, averages[index], self.measure))]


def _too_dear(steps: Mapping[str, float], most_steps: float) -> list[str]:
    """The labels of the dearest rivals, without which one shot of every gate fits the limit. The first gate stays."""
    _, *rivals = steps
    rivals.sort(key=steps.__getitem__)
    dropped: list[str] = []
    while rivals and sum(each for label, each in steps.items() if label not in dropped) > most_steps:
        dropped.append(rivals.pop())
    return dropped


def winner_map(
    gates: Sequence[Contender],
    x_key: str,
    y_key: str,
    progress: Callable[[float, WinnerMap], object],
    max_steps: float = MAX_STEPS,
    measure: str = "bell",
) -> WinnerMap:
    """The first gate is the user's, and is always on the map. A rival that fails in any cell is left out of all."""
    if x_key == y_key:
        raise InputError(f"{SPECS[x_key].label} is on both axes: choose two different noise levels")
    if not gates[0].scenario.noise.shots:
        raise InputError("the map needs noise, which is switched off: switch it on in the Explorer")
    levels = {key: _levels_for(gates[0].scenario, key) for key in (x_key, y_key)}
    cells = list(itertools.product(range(len(levels[x_key])), range(len(levels[y_key]))))
    steps = {gate.label: FastEngine().work(calibrate(gate.scenario).on(gate.scenario)) for gate in gates}
    check_work(len(cells) * steps[gates[0].label], FOR_CURVES.first_shots, max_steps, what="the map")

    found = WinnerMap(x_key, y_key, levels, gates, {}, measure=measure)
    for label in _too_dear(steps, max_steps / (len(cells) * FOR_CURVES.first_shots)):
        found = found.leaving_out(label, TooMuchWorkError())
    most_shots = min(max_steps / (len(cells) * sum(steps[gate.label] for gate in found.gates)), _MOST_SHOTS)

    def average(gate: Contender, cell: Cell) -> Average:
        noise = {x_key: levels[x_key][cell[0]], y_key: levels[y_key][cell[1]], "noise.sampling": "converged"}
        here = gate.scenario.with_values(noise)
        limit = most_shots * steps[gate.label]
        return noise_average(here, calibrate(here).on(here), accuracy=FOR_CURVES, max_steps=limit)

    for cell in cells:
        averages = [average(gates[0], cell)]
        for rival in found.gates[1:]:
            try:
                averages.append(average(rival, cell))
            except InputError as error:
                found = found.leaving_out(rival.label, error)
        found = replace(found, cells={**found.cells, cell: averages})
        progress(len(found.cells) / len(cells), found)
    return found
