"""The `qutip` engine: the plain master equation of two atoms, written to be read."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np
import qutip

from cztqd_core.base.units import Complexes, Reals
from cztqd_core.drive.schedule import Segment
from cztqd_core.engine.atom import BLUE, RABI, RYDBERG
from cztqd_core.engine.interface import Decay, Outcome, Shots, System, Trajectory

LEVELS = "01gpr"
QUBIT_STATES = ("00", "01", "10", "11")
_SAMPLES_PER_SEGMENT = 20_001  # of the cubic splines that QuTiP reads the controls from
_TRAJECTORY_POINTS = 120
_FEWEST_STEPS = 500
_MOST_FORCED_STEPS = 100_000  # 0.2 ns in the longest waveform, and each step looks at the pulse some ten times
_POINTS_PER_PANEL = 64
_SLIGHT_RAD = 1e-5  # a panel that turns an atom by less may be stepped over
_TOLERANCE = 1e-10
_STEPS_PER_RADIAN = 2000  # one radian of the fastest level costs QuTiP about this many of the fast engine's steps


def levels_of(system: System) -> str:
    """The five levels that every atom has here, and those of a second ladder."""
    return LEVELS + "".join(level for level in system.atom.levels if level not in LEVELS)


def ket(state: str, levels: str = LEVELS) -> qutip.Qobj:
    return qutip.basis([len(levels)] * 2, [levels.index(level) for level in state])


def transition(atom: int, to: str, start: str, levels: str = LEVELS) -> qutip.Qobj:
    """|to⟩⟨start| on one of the two atoms."""
    factors = [qutip.qeye(len(levels))] * 2
    factors[atom] = qutip.projection(len(levels), levels.index(to), levels.index(start))
    return qutip.tensor(factors).to("csr")


def hamiltonian(system: System, segment: Segment, shot: Shots, samples: int = _SAMPLES_PER_SEGMENT) -> qutip.QobjEvo:
    """H⊗1 + 1⊗H + B·(both atoms in a Rydberg level) during one segment, with time counted from its start."""
    on, data = partial(transition, levels=levels_of(system)), system.atom
    in_rydberg = [sum(on(atom, level, level) for level in data.levels if level in RYDBERG) for atom in (0, 1)]
    constant = system.blockade / np.ravel(shot.blockade_divisor)[0] * in_rydberg[0] * in_rydberg[1]
    rydberg = zero_shift = 0 * constant
    upwards = {RABI: 0 * constant, BLUE: 0 * constant}
    for atom, is_driven in enumerate(segment.driven):
        constant += shot.shift[0, atom] * in_rydberg[atom]
        for level, energy in zip(data.levels, data.energies, strict=True):
            constant += energy * on(atom, level, level)
        if is_driven:
            scales = {RABI: shot.rabi_scale[0, atom], BLUE: shot.blue_scale[0, atom]}
            for each in data.couplings:
                upwards[each.laser] += scales[each.laser] * each.strength / 2 * on(atom, each.lower, each.upper)
            rydberg += in_rydberg[atom]
            power = data.power_of(BLUE) * scales[BLUE] ** 2
            zero_shift -= power / (4 * (system.zero_detuning or np.inf)) * on(atom, "0", "0")
    into_rydberg, blue = upwards[RABI], upwards[BLUE]

    # A spline would ring at a jump inside the pulse, so there the controls are joined by lines, from both sides.
    jumps = segment.pulse.knots[1:-1]
    fraction = np.linspace(0, 1, samples * (10 if len(jumps) else 1))
    fraction = np.union1d(fraction, np.add.outer(jumps, [-1e-10, 1e-10]))
    if getattr(segment.pulse, "is_piecewise_polynomial", False):  # a short pulse in a long record needs its own points
        knots = segment.pulse.knots
        fraction = np.union1d(fraction, np.linspace(knots[:-1], knots[1:], _POINTS_PER_PANEL)[1:-1])
    controls = segment.controls(fraction)
    varying = [
        [into_rydberg + into_rydberg.dag(), controls.rabi.real],
        [1j * (into_rydberg - into_rydberg.dag()), controls.rabi.imag],
        [blue + blue.dag(), controls.blue],
        [rydberg, controls.detuning],
        [zero_shift, controls.blue**2 * (system.zero_detuning is not None)],
    ]
    terms = [constant, *(term for term in varying if np.any(term[1]))]
    return qutip.QobjEvo(terms, tlist=fraction * segment.pulse.duration_us, order=1 if len(jumps) else 3)


def collapse_operators(system: System) -> list[qutip.Qobj]:
    return [
        np.sqrt(decay.rate) * transition(atom, decay.destination, decay.source, levels_of(system))
        for decay in system.decays
        if decay.source != "0"
        for atom in (0, 1)
    ]


def scattering_from_zero(system: System, segment: Segment, shot: Shots) -> list[qutip.QobjEvo]:
    """|0⟩ holds Ω_B/2Δ₀ of |p⟩, and its share of p′, and decays through them."""
    if system.zero_detuning is None:
        return []
    fraction = np.linspace(0, 1, _SAMPLES_PER_SEGMENT)
    admixture = np.sqrt(system.atom.power_of(BLUE)) * segment.controls(fraction).blue / (2 * system.zero_detuning)
    times_us, on = fraction * segment.pulse.duration_us, partial(transition, levels=levels_of(system))
    return [
        qutip.QobjEvo(
            [[np.sqrt(decay.rate) * shot.blue_scale[0, atom] * on(atom, decay.destination, "0"), admixture]],
            tlist=times_us,
            order=1,
        )
        for decay in system.decays
        if decay.source == "0"
        for atom in (0, 1)
        if segment.driven[atom]
    ]


def _longest_step_us(segment: Segment) -> float:
    """In the dark nothing changes, so a free step would grow until it skipped a pulse that starts from nothing."""
    pulse, longest = segment.pulse, 1 / _FEWEST_STEPS
    if getattr(pulse, "is_piecewise_polynomial", False):
        widths = np.diff(pulse.knots)
        middle = pulse.controls(pulse.knots[:-1] + widths / 2)
        turns_rad = (np.abs(middle.rabi) + np.abs(middle.detuning) + np.abs(middle.blue)) * widths * pulse.duration_us
        longest = max(widths[turns_rad > _SLIGHT_RAD].min(initial=longest), 1 / _MOST_FORCED_STEPS)
    return longest * pulse.duration_us


def _options(segment: Segment) -> dict[str, object]:
    return {
        "method": "vern7",
        "atol": _TOLERANCE,
        "rtol": _TOLERANCE,
        "nsteps": 10**9,
        "normalize_output": False,  # renormalising would hide the solver's error
        "max_step": _longest_step_us(segment),
    }


class QutipEngine:
    def evolve(self, system: System, shot: Shots, state: qutip.Qobj) -> qutip.Qobj:
        """A ket evolves without decay, and a density matrix with it."""
        for segment in system.schedule.segments:  # one solve each: no step may cross a boundary
            h = hamiltonian(system, segment, shot)
            times = [0, segment.pulse.duration_us]
            if state.isket:
                state = qutip.sesolve(h, state, times, options=_options(segment)).final_state
            else:
                state = qutip.mesolve(
                    h,
                    state,
                    times,
                    collapse_operators(system) + scattering_from_zero(system, segment, shot),
                    options=_options(segment),
                ).final_state
        return state

    def _each_shot(self, system: System, shots: Shots, start: qutip.Qobj) -> list[qutip.Qobj]:
        return [self.evolve(system, shots[index : index + 1], start) for index in range(len(shots))]

    def amplitudes(self, system: System, shots: Shots) -> Complexes:
        # The drive never mixes the four qubit states, so their sum shows all four at once.
        finals = self._each_shot(system, shots, _all_qubit_states(system))
        returned = np.array(
            [[ket(state, levels_of(system)).overlap(final) for state in QUBIT_STATES] for final in finals]
        )
        return returned * np.exp(-1j * np.angle(returned[:, :1]))

    def qubit_phases(self, system: System, shots: Shots) -> Reals:
        return np.angle(self.amplitudes(system, shots)[:, 1:3])

    def outcome(self, system: System, shots: Shots) -> Outcome:
        # Only decay into |0⟩ carries one qubit state into another. Sent to |g⟩ instead, it leaves what survives.
        unmixed = tuple(
            Decay(decay.source, "g", decay.rate) if decay.destination == "0" != decay.source else decay
            for decay in system.decays
        )
        return Outcome(
            response=self._qubit_block(system, shots),
            survival=self._qubit_block(replace(system, decays=unmixed), shots),
        )

    def channel(self, system: System, shots: Shots) -> Complexes:
        kets = [ket(state, levels_of(system)) for state in QUBIT_STATES]
        found = np.zeros((len(shots), 4, 4, 4, 4), dtype=np.complex128)
        for i, j in itertools.combinations_with_replacement(range(4), 2):
            for shot, final in enumerate(self._each_shot(system, shots, kets[i] * kets[j].dag())):
                block = np.array([[final.matrix_element(row, column) for column in kets] for row in kets])
                found[shot, :, :, i, j], found[shot, :, :, j, i] = block, block.conj().T
        return found

    def _qubit_block(self, system: System, shots: Shots) -> Complexes:
        finals = self._each_shot(system, shots, _all_qubit_states(system).proj())
        kets = [ket(state, levels_of(system)) for state in QUBIT_STATES]
        return np.array([[[final.matrix_element(row, column) for column in kets] for row in kets] for final in finals])

    def trajectory(self, system: System, times_us: Reals | None = None) -> Trajectory:
        """At the given times, or on an even grid."""
        schedule = system.schedule
        if times_us is None:
            times_us = np.linspace(0, schedule.duration_us, _TRAJECTORY_POINTS * len(schedule.segments) + 1)
        owner = schedule.segment_at(times_us)
        state, states = _all_qubit_states(system), []
        for index, segment in enumerate(schedule.segments):
            duration_us = segment.pulse.duration_us
            wanted = np.clip(times_us[owner == index] - schedule.edges_us[index], 0, duration_us)
            h = hamiltonian(replace(system, zero_detuning=None), segment, Shots.ideal())
            _, *inside, state = qutip.sesolve(h, state, [0, *wanted, duration_us], options=_options(segment)).states
            states += inside
        levels = levels_of(system)
        table = np.array([state.full().reshape(len(levels), len(levels)) for state in states])
        driven = [levels.index(level) for level in system.atom.levels]
        return Trajectory(times_us, table[:, driven, 0], table[:, 0, driven], table[:, driven][:, :, driven])

    def work(self, system: System) -> float:
        fastest = max(abs(system.blockade), 2 * max(map(abs, system.atom.energies)), 1000.0)
        size = (len(levels_of(system)) / len(LEVELS)) ** 4
        return _STEPS_PER_RADIAN * size * fastest * system.schedule.duration_us


def _all_qubit_states(system: System) -> qutip.Qobj:
    first, *others = (ket(state, levels_of(system)) for state in QUBIT_STATES)
    return sum(others, first)
