"""A stand-alone script that builds the pulse from its formula and solves the gate with QuTiP alone."""

from cztqd_core.fidelity.calibration import Gate, calibrate
from cztqd_core.gates.schedule import Segment
from cztqd_core.pulses.flat import FlatPulse
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.wording import describe
from cztqd_core.studies.simulation import simulate_gate
from cztqd_core.units import to_mhz
from cztqd_core.version import __version__

_TQD = '''
def transitionless(t, rabi, detuning):
    """The one-laser TQD pulse for |11> <-> |+>, which couple at sqrt(2) times one atom's Rabi frequency."""
    def rate(values):
        return np.gradient(values, t, edge_order=2)

    pair = np.sqrt(2) * rabi
    extra = (pair * rate(detuning) - detuning * rate(pair)) / (detuning**2 + pair**2)
    return np.hypot(pair, extra) / np.sqrt(2), detuning + rate(np.arctan(extra / pair))

'''
_LCG = """
t = np.linspace(0, T, POINTS)
rabi = {omega0_mhz} * MHZ * np.exp(-(((t - T / 2) / ({width} * T)) ** 2))
detuning = 2 * {delta0_mhz} * MHZ * (t / T - 0.5)
blue = 0 * t
"""
_LCG_TQD = "rabi, detuning = transitionless(t, rabi, detuning)\n"
_ZCHG = """
t = np.linspace(0, T, POINTS)
blue = {omega_blue_mhz} * MHZ * np.exp(-(((t - 2 * T / 3) / ({width_blue} * T)) ** 4))
rabi = {omega_red_mhz} * MHZ * np.exp(-(((t - T / 3) / ({width_red} * T)) ** 4))
detuning = 0 * t
"""
_ZCHG_TQD = """w, d = transitionless(t, -blue * rabi / (2 * DELTA_B), (blue**2 - rabi**2) / (4 * DELTA_B))
blue, rabi = (np.sqrt(2 * DELTA_B * (np.hypot(w, d) + sign * d)) for sign in (1, -1))
"""
_FLAT = """
def flat(duration, rabi, detuning, blue, swing, winding):
    t = np.linspace(0, duration, POINTS)
    return t, rabi * np.exp(1j * swing * np.sin(winding * (t / duration - 0.5))), detuning + 0 * t, blue + 0 * t

"""
_SCRIPT = '''"""A Rydberg CZ gate, solved with QuTiP and NumPy alone. Written by cztqd {version}. Units: us and rad/us.

{description}
cztqd finds F0 = {intrinsic:.7f}, and F = {decay:.7f} with decay.
"""

import numpy as np
import qutip

MHZ = 2 * np.pi
LEVELS = "01gpr"
BLOCKADE = {blockade_mhz} * MHZ
DELTA_B = {delta_blue_mhz} * MHZ
BELOW_R = "{below}"  # the level from which the last laser reaches |r>
DECAYS = [  # from, to, rate
{decays}]
POINTS = 40_001
OPTIONS = dict(method="vern7", atol=1e-10, rtol=1e-10, nsteps=10**9, normalize_output=False)
{pulse}
SEGMENTS = [  # (times, Rabi frequency, detuning, blue Rabi frequency), laser phase, atoms driven
{segments}]


def ket(state):
    return qutip.basis([5, 5], [LEVELS.index(level) for level in state])


def op(to, start, atoms=(0, 1)):
    """|to><start|, summed over these atoms."""
    one = qutip.projection(5, LEVELS.index(to), LEVELS.index(start))
    return sum(qutip.expand_operator(one, [5, 5], atom) for atom in atoms).to("csr")


def evolve(state, collapse):
    for (t, rabi, detuning, blue), phase, atoms in SEGMENTS:
        up, field = op(BELOW_R, "r", atoms) / 2, rabi * np.exp(1j * phase)
        terms = [
            BLOCKADE * ket("rr").proj().to("csr") + DELTA_B * op("p", "p"),
            [up, field],
            [up.dag(), field.conj()],
            [op("r", "r", atoms), detuning],
            [(op("1", "p", atoms) + op("p", "1", atoms)) / 2, blue],
        ]
        options = dict(OPTIONS, max_step=t[-1] / 500)  # so that no step can skip the pulse
        state = qutip.mesolve(qutip.QobjEvo(terms, tlist=t), state, [0, t[-1]], collapse, options=options).final_state
    return state


qubits = [ket(state) for state in ("00", "01", "10", "11")]
start = (qubits[0] - qubits[1] - qubits[2] + qubits[3]) / 2  # H on both atoms of |11>
pure = evolve(start, [])
mixed = evolve(start.proj(), [np.sqrt(rate) * op(to, source, [atom]) for source, to, rate in DECAYS for atom in (0, 1)])

# Undo each atom's own phase, then apply H to the target.
phi_01, phi_10 = (np.angle(-qubits[index].overlap(pure)) for index in (1, 2))
undo = np.exp(-1j * np.array([0, phi_01, phi_10, phi_01 + phi_10]))
circuit = np.kron(np.eye(2), [[1, 1], [1, -1]]) / np.sqrt(2) * undo
for name, state in (("F0", pure.proj()), ("F with decay", mixed)):
    block = np.array([[state.matrix_element(row, column) for column in qubits] for row in qubits])
    rho = circuit @ block @ circuit.conj().T
    print(f"{{name}} = {{(rho[1, 1] + rho[2, 2]).real / 2 + abs(rho[2, 1]):.7f}}")
'''
_ASCII = str.maketrans({"Ω": "Omega", "Δ": "Delta", "τ": "tau", "₀": "0", "µ": "u", "π": "pi", "–": "-"})


def _pulse_code(scenario: Scenario) -> str:
    if not scenario.uses("pulse.duration_us"):
        return "\n" + _FLAT
    plain, to_tqd = (_LCG, _LCG_TQD) if scenario.excitation == "dipole" else (_ZCHG, _ZCHG_TQD)
    code = f"T = {scenario.pulse.duration_us}{plain.format(**vars(scenario.pulse))}"
    return f"\n{_TQD}\n{code}{to_tqd}" if scenario.protocol == "ctqd" else code


def _segment_code(segment: Segment) -> str:
    pulse = segment.pulse
    samples = "(t, rabi[::-1], detuning[::-1], blue[::-1])" if segment.backwards else "(t, rabi, detuning, blue)"
    if isinstance(pulse, FlatPulse):
        samples = f"flat({', '.join(f'{value:.12g}' for value in vars(pulse).values())})"
    return f"    ({samples}, {segment.phase_rad:.12g}, {[atom for atom in (0, 1) if segment.driven[atom]]}),\n"


def qutip_script(scenario: Scenario) -> str:
    gate = Gate(calibrate(scenario).asked)
    system, delta_blue = gate.on(scenario), gate.schedule.intermediate_detuning
    found = simulate_gate(scenario.with_values({"noise.shots": 0}), gate).summary()
    return _SCRIPT.format(
        version=__version__,
        description=describe(scenario.without("hardware")).partition(";")[0].translate(_ASCII) + ".",
        intrinsic=found["fidelity_intrinsic"],
        decay=found["fidelity_decay"],
        blockade_mhz=scenario.atoms.blockade_mhz,
        delta_blue_mhz=f"{to_mhz(delta_blue or 0.0):.12g}",
        below="1" if delta_blue is None else "p",
        decays="".join(f'    ("{each.source}", "{each.destination}", {each.rate:.12g}),\n' for each in system.decays),
        pulse=_pulse_code(scenario),
        segments="".join(map(_segment_code, gate.schedule.segments)),
    )
