"""However many rows a file has, it gives the gate of the straight lines between them, or says how far it may be off."""

import math
import re

import numpy as np
import pytest

from cztqd_core import Scenario, export, read_waveform, simulate
from cztqd_core.fidelity.measures import intrinsic_fidelity
from cztqd_core.readers.waveforms import parse_waveform
from tests.marks import first_quick
from tests.readers.tables.test_binary import saved
from tests.support import LAB_FILES

GAUSS = 0.5 + np.array([-1, 1]) * math.sqrt(3) / 6


def one_atom(rabi, detuning, phase, blue=None, delta_blue=None):
    size = 2 if blue is None else 3
    hamiltonian = np.zeros((len(rabi), size, size), complex)
    hamiltonian[:, -2, -1] = rabi * np.exp(1j * phase) / 2
    if blue is not None:
        hamiltonian[:, 0, 1] = blue / 2
        hamiltonian[:, 1, 1] = delta_blue / 2
    hamiltonian[:, -1, -1] = detuning / 2
    return hamiltonian + hamiltonian.conj().swapaxes(1, 2)


def two_atoms(single, blockade):
    size = single.shape[1]
    one = np.eye(size)
    pair = np.einsum("tij,kl->tikjl", single, one) + np.einsum("ij,tkl->tikjl", one, single)
    pair = pair.reshape(-1, size**2, size**2)
    pair[:, -1, -1] += blockade
    return pair


def returned(early, late, steps_us):
    """⟨0|U|0⟩, by fourth-order Magnus steps."""
    steps_us = steps_us[:, None, None]
    exponent = steps_us * (early + late) / 2 + 1j * math.sqrt(3) / 12 * steps_us**2 * (early @ late - late @ early)
    energies, states = np.linalg.eigh(exponent)
    factors = (states * np.exp(-1j * energies)[:, None]) @ states.conj().swapaxes(1, 2)
    while len(factors) > 1:
        odd_one = factors[len(factors) // 2 * 2 :]
        factors = np.concatenate([factors[1::2] @ factors[:-1:2], odd_one])
    return factors[0, 0, 0]


def plain_fidelity(times_us, columns, blockade_mhz):
    """The columns are in MHz, but for the phase. No step crosses a row, or lasts over a tenth of the fastest period."""
    columns = [each * (1 if index == 2 else math.tau) for index, each in enumerate(columns)]
    fastest_mhz = max(abs(blockade_mhz), 2 * np.abs(columns[-1]).max() / math.tau, 1000)
    edges_us = np.union1d(times_us, np.linspace(0, times_us[-1], math.ceil(10 * fastest_mhz * times_us[-1])))
    edges_us = np.union1d(edges_us, (edges_us[1:] + edges_us[:-1]) / 2) if len(times_us) < 10_000 else edges_us
    steps_us = np.diff(edges_us)
    singles = [
        one_atom(*(np.interp(edges_us[:-1] + node * steps_us, times_us, each) for each in columns)) for node in GAUSS
    ]
    pairs = [two_atoms(each, math.tau * blockade_mhz) for each in singles]
    alone, together = returned(*singles, steps_us), returned(*pairs, steps_us)
    return intrinsic_fidelity(np.array([1, alone, alone, together]))


def rough_rows(seed):
    """Two sweeps or a constant drive, with a few steps and kinks, and at times with noise."""
    generator = np.random.default_rng(seed)
    count = int(np.exp(generator.uniform(math.log(30), math.log(60_000))))
    has_two_photons = seed % 4 == 3
    duration_us = generator.uniform(0.05, 0.1 if has_two_photons else 0.5)
    along = np.linspace(0, 1, count)
    rabi = 25 * np.sin(2 * np.pi * along) ** 2 if seed % 3 else np.full(count, 1.2 / duration_us)
    columns = [rabi, 60 * (2 * along % 1 - 0.5) * bool(seed % 3), 0.6 * np.sin(9 * along) * (seed % 2)]
    if has_two_photons:
        columns = [np.full(count, 250.0), columns[1] / 10, columns[2], 10 * rabi, np.full(count, 1500.0)]
    noise = generator.choice([0, 0, 1e-5, 1e-3, 0.03])
    for column, size in zip(columns, (8, 30, 1, 80), strict=False):
        for at in generator.random(generator.integers(0, 4)):
            column += size * generator.uniform(-1, 1) * (along > at)
        for at in generator.random(generator.integers(0, 3)):
            column += (
                size * generator.uniform(-1, 1) * np.clip(1 - np.abs(along - at) / generator.uniform(0, 0.1), 0, 1)
            )
        column += size * noise * generator.standard_normal(count)
    return along * duration_us, columns, generator.choice([-300, 50, 1000, 3000])


@pytest.mark.parametrize("seed", first_quick(4, range(40)))
def test_any_number_of_rows_gives_the_gate_of_their_straight_lines(seed):
    times_us, columns, blockade_mhz = rough_rows(seed)
    names = "omega_mhz", "detuning_mhz", "phase_rad", "omega_blue_mhz", "detuning_blue_mhz"
    waveform = parse_waveform(saved(np.savez, time_us=times_us, **dict(zip(names, columns, strict=False))))
    scenario = Scenario({"excitation": waveform.excitation, "atoms.blockade_mhz": blockade_mhz, "noise.shots": 0})
    result = simulate(scenario, waveform=waveform)
    doubts = re.findall(r"in doubt by up to about (\S+)\.", " ".join(result.warnings))
    assert not doubts or len(times_us) > 10_000
    allowed = max([2e-6, *map(float, doubts)])
    assert result.fidelity_intrinsic == pytest.approx(plain_fidelity(times_us, columns, blockade_mhz), abs=allowed)


def test_a_steep_step_between_two_of_many_rows_is_not_overshot():
    result = simulate(Scenario({"noise.shots": 0}), waveform=read_waveform(LAB_FILES / "steep_step.csv"))
    assert result.fidelity_intrinsic == pytest.approx(0.999971, abs=1e-6)
    assert result.peak_detuning_mhz == pytest.approx(30, rel=1e-4)
    assert not result.warnings


def test_a_long_clean_table_takes_few_panels_and_draws_no_doubt():
    waveform = parse_waveform(export(Scenario(), to="csv", sample_rate_gsps=400).text.encode())
    assert len(waveform._schedule.segments[0].pulse.knots) < 2000
    assert not waveform.warnings
