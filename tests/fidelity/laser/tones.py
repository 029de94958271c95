"""Laser noise played through the Schrödinger equation in QuTiP, with a Hamiltonian written out afresh."""

import numpy as np
import qutip

from cztqd_core.engine.interface import Outcome
from cztqd_core.fidelity import measures


def _on(atom, to, start):
    factors = [qutip.qeye(4)] * 2
    factors[atom] = qutip.projection(4, "01pr".index(to), "01pr".index(start))
    return qutip.tensor(factors).to("csr")


def amplitudes(system, **noises):
    """Noises are functions of the time in µs: `frequency`, `frequency_blue` in MHz; `intensity`, `intensity_blue`."""
    schedule, qubit_states = system.schedule, [0, 1, 4, 5]
    state = qutip.Qobj(np.isin(np.arange(16), qubit_states) * 1.0, dims=[[4, 4], [1]])
    delta_blue = schedule.intermediate_detuning
    for start_us, segment in zip(schedule.edges_us, schedule.segments, strict=False):
        fraction = np.linspace(0, 1, 4001)
        times_us, controls = fraction * segment.pulse.duration_us, segment.controls(fraction)
        frequency, frequency_blue, intensity, intensity_blue = (
            noises.get(name, np.zeros_like)(start_us + times_us)
            for name in ("frequency", "frequency_blue", "intensity", "intensity_blue")
        )
        rabi, blue = controls.rabi * np.sqrt(1 + intensity), controls.blue * np.sqrt(1 + intensity_blue)
        both, driven = (
            lambda to, start, atoms=atoms: sum(_on(atom, to, start) for atom in atoms)
            for atoms in ((0, 1), np.flatnonzero(segment.driven))
        )
        up = driven("p" if delta_blue else "1", "r")
        terms = [
            system.blockade * _on(0, "r", "r") * _on(1, "r", "r"),
            [up, rabi / 2],
            [up.dag(), np.conj(rabi) / 2],
            [driven("r", "r"), controls.detuning],
            [both("r", "r"), 2 * np.pi * (frequency + frequency_blue)],
        ]
        if delta_blue:
            terms += [[driven("1", "p") + driven("p", "1"), blue / 2]]
            terms += [[both("p", "p"), delta_blue + 2 * np.pi * frequency_blue]]
        if system.zero_detuning:
            terms += [[driven("0", "0"), -(blue**2) / (4 * (system.zero_detuning + 2 * np.pi * frequency_blue))]]
        options = {"method": "vern7", "atol": 1e-11, "rtol": 1e-11, "nsteps": 10**8, "max_step": times_us[-1] / 100}
        hamiltonian = qutip.QobjEvo(terms, tlist=times_us)
        state = qutip.sesolve(hamiltonian, state, times_us[[0, -1]], options=options | {"normalize_output": False})
        state = state.final_state
    returned = state.full()[qubit_states].T
    return returned * np.exp(-1j * np.angle(returned[0, 0]))


def mean_loss(system, runs):
    """Of each measure of the mean state, over runs that are each a dict of noises, with the one-qubit phases held."""
    quiet = amplitudes(system)

    def measured(found):
        runs = Outcome.from_amplitudes(found)
        mean = Outcome(runs.response.mean(axis=0, keepdims=True), runs.survival.mean(axis=0, keepdims=True))
        return measures.fidelities(mean, measures.qubit_phases(quiet)).table()[:, 0]

    return measured(quiet) - measured(np.vstack([amplitudes(system, **noises) for noises in runs]))


def tone_response(system, kind, frequency_mhz, rms):
    """Four phases give the mean over all, up to the fourth order."""
    runs = [
        {kind: lambda t, phase=phase: np.sqrt(2) * rms * np.cos(2 * np.pi * frequency_mhz * t + phase)}
        for phase in np.pi / 2 * np.arange(4)
    ]
    return mean_loss(system, runs) / rms**2
