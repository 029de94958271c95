"""How a gate fares when the lab drifts and nobody calibrates it again."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cztqd_core.base import parallel
from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Reals, from_mhz
from cztqd_core.engine.fast import FastEngine
from cztqd_core.engine.interface import Shots, System
from cztqd_core.families.calibration.gate import Gate, gate_of
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.average import noise_average
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.fidelity.averages.monte_carlo import Estimate, batch_size, check_work
from cztqd_core.fidelity.noise.sources import with_power_held, with_spreads
from cztqd_core.fidelity.noise_free import noise_free_fidelity
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.traps import TRAP_KEYS, spreads_um

MAP_POINTS = 25
RABI_REACH = {"dipole": 0.1, "quadrupole": 0.04}  # two lasers, and their light shifts, make the second far touchier
DETUNING_REACH_MHZ = 1.5
_BLOCKADES_MHZ = np.geomspace(10, 5000, 48)
TEMPERATURES_UK = np.array([0.0, 2, 5, 10, 20, 35, 60, 100])
_ENGINE = FastEngine()


@dataclass(frozen=True)
class Robustness:
    """Bell fidelities with decay, and the pulse and phases held. Only the temperature curves have noise."""

    rabi_errors: Reals  # relative, on every laser and both atoms
    detuning_errors_mhz: Reals
    fidelity: Reals  # (detuning, Rabi)
    fidelity_phase_corrected: Reals  # the same if the one-atom phase were measured again
    blockades_mhz: Reals  # magnitudes; the sign is the scenario's
    against_blockade: Reals
    temperatures_uk: Reals
    against_temperature: tuple[Estimate, ...]  # Doppler shift alone changes; empty with no shots
    against_temperature_in_trap: tuple[Estimate, ...]  # the position spreads also grow, as √T


def offset_fidelities(system: System, rabi_errors: Reals, detuning_errors_mhz: Reals) -> tuple[Reals, Reals]:
    """For steady errors that both atoms share: with the one-atom phase held, and with it corrected."""
    scale = np.repeat(1 + rabi_errors[:, None], 2, axis=1)
    shift = np.repeat(from_mhz(detuning_errors_mhz)[:, None], 2, axis=1)
    shots, held = Shots(scale, scale, shift), _ENGINE.qubit_phases(system, Shots.ideal())
    steps = _ENGINE.work(system)
    check_work(steps, len(shots), what="a robustness map")

    def solve(start: int) -> Reals:
        batch = shots[start : start + batch_size(steps)]
        outcome = _ENGINE.outcome(system, batch)
        return np.array(
            [measures.fidelities(outcome, phases).bell for phases in (held, _ENGINE.qubit_phases(system, batch))]
        )

    batches = parallel.imap(solve, range(0, len(shots), batch_size(steps)))
    with_held, with_corrected = np.concatenate(list(batches), axis=1)
    return with_held, with_corrected


def _warmed(scenario: Scenario, temperature_uk: float, *, in_trap: bool) -> Scenario:
    """`in_trap`, a spread follows its trap frequency, or without one grows as √T. Otherwise it stays as it is."""
    if not in_trap:
        return with_spreads(scenario, spreads_um(scenario)).with_values({"noise.temperature_uk": temperature_uk})
    growth = math.sqrt(temperature_uk / scenario.noise.temperature_uk)
    grown = {key: min(scenario[key] * growth, SPECS[key].limits[1]) for key in TRAP_KEYS}
    return scenario.with_values(grown | {"noise.temperature_uk": temperature_uk})


def _against_temperature(scenario: Scenario, system: System, *, in_trap: bool) -> tuple[Estimate, ...]:
    if not scenario.noise.shots or (in_trap and not scenario.noise.temperature_uk):
        return ()
    estimates, sources = [], with_power_held(scenario)
    for temperature_uk in TEMPERATURES_UK:
        try:
            warmed = _warmed(scenario, temperature_uk, in_trap=in_trap)
        except InputError:  # the atoms would overlap, here and at every higher temperature
            break
        estimates.append(noise_average(warmed, system, sources=sources, accuracy=FOR_CURVES).bell)
    return tuple(estimates)


def robustness_of(scenario: Scenario, gate: Gate) -> Robustness:
    system, grid = gate.on(scenario), np.linspace(-1, 1, MAP_POINTS)
    rabi_errors, detuning_errors_mhz = RABI_REACH[scenario.excitation] * grid, DETUNING_REACH_MHZ * grid
    mesh = (axis.ravel() for axis in np.meshgrid(rabi_errors, detuning_errors_mhz))
    held, corrected = (values.reshape(MAP_POINTS, MAP_POINTS) for values in offset_fidelities(system, *mesh))
    phases = _ENGINE.qubit_phases(system, Shots.ideal())

    def at_blockade(blockade_mhz: float) -> float:
        blockade = math.copysign(from_mhz(blockade_mhz), system.blockade)
        return noise_free_fidelity(replace(system, blockade=blockade), phases)

    blockades_mhz = np.union1d(_BLOCKADES_MHZ, [max(abs(scenario.atoms.blockade_mhz), _BLOCKADES_MHZ[0])])
    return Robustness(
        rabi_errors=rabi_errors,
        detuning_errors_mhz=detuning_errors_mhz,
        fidelity=held,
        fidelity_phase_corrected=corrected,
        blockades_mhz=blockades_mhz,
        against_blockade=np.array(list(parallel.imap(at_blockade, blockades_mhz.tolist()))),
        temperatures_uk=TEMPERATURES_UK.copy(),
        against_temperature=_against_temperature(scenario, system, in_trap=False),
        against_temperature_in_trap=_against_temperature(scenario, system, in_trap=True),
    )


def robustness(scenario: Scenario, *, waveform: Waveform | None = None) -> Robustness:
    """Fidelity over Rabi and detuning errors, blockade and temperature, with the calibration held fixed.

    Args:
        scenario: The gate, its atoms and its noise.
        waveform: From `read_waveform`; takes the place of the pulse.

    Returns:
        Bell fidelities with decay: the map `.fidelity` over `.detuning_errors_mhz` and the relative `.rabi_errors`,
        `.against_blockade` over `.blockades_mhz`, and, with noise, `.against_temperature` over `.temperatures_uk`.

    Example:
        >>> found = robustness(Scenario({"noise.shots": 0}))
        >>> found.fidelity.shape, float(found.rabi_errors[-1])
        ((25, 25), 0.1)
    """
    return robustness_of(scenario, gate_of(scenario, waveform))
