"""A stand-alone script that builds the pulse from its formula and solves the gate with QuTiP alone."""

from cztqd_core.base.units import to_mhz
from cztqd_core.drive.schedule import Segment
from cztqd_core.engine.atom import BLUE, RABI, RYDBERG
from cztqd_core.families import family_of
from cztqd_core.families.calibration.gate import Gate, calibrate
from cztqd_core.scenario import Scenario
from cztqd_core.studies.descriptions import describe_gate
from cztqd_core.studies.simulation import simulate_gate
from cztqd_core.version import __version__

_MIRRORED = """

def mirrored(t, rabi, detuning, blue):
    return t, rabi[::-1].conj(), detuning[::-1], blue[::-1]

"""
_SCRIPT = '''"""A Rydberg CZ gate, solved with QuTiP and NumPy alone. Written by cztqd {version}. Units: us and rad/us.

{description}
cztqd finds F0 = {intrinsic:.7f}, and F = {decay:.7f} with decay. Noise is left out, of every kind.
"""

import numpy as np
import qutip

MHZ = 2 * np.pi
LEVELS = "{levels}"  # g is every other ground state; s is a second Rydberg level, and q its intermediate level
RYDBERG = "{rydberg}"  # any two atoms in these levels are shifted by the blockade
BLOCKADE = {blockade_mhz} * MHZ
DELTA_B = {delta_blue_mhz} * MHZ
DELTA_0 = {zero_detuning}  # of |p> for the blue laser on |0>; at infinity |0> is left alone
ENERGIES = {energies}
BLUE = {blue}  # lower level, upper level and strength of each transition that the blue laser drives
UP = {up}  # the same for the laser that reaches the Rydberg levels
DECAYS = [  # from, to, rate
{decays}]
POINTS = 40_001
OPTIONS = dict(method="vern7", atol=1e-10, rtol=1e-10, nsteps=10**9, normalize_output=False)
{pulse}
SEGMENTS = [  # (times, Rabi frequency, detuning, blue Rabi frequency), laser phase, atoms driven
{segments}]


def ket(state):
    return qutip.basis([len(LEVELS)] * 2, [LEVELS.index(level) for level in state])


def op(to, start, atoms=(0, 1)):
    """|to><start|, summed over these atoms."""
    one = qutip.projection(len(LEVELS), LEVELS.index(to), LEVELS.index(start))
    return sum(qutip.expand_operator(one, [len(LEVELS)] * 2, atom) for atom in atoms).to("csr")


def evolve(state, decays):
    constant = sum(energy * op(level, level) for level, energy in ENERGIES.items())
    constant += BLOCKADE * sum(ket(first + second).proj().to("csr") for first in RYDBERG for second in RYDBERG)
    on_zero = np.sqrt(sum(strength**2 for _, _, strength in BLUE))  # |0> feels every transition that |1> does
    for (t, rabi, detuning, blue), phase, atoms in SEGMENTS:
        terms = [constant, [sum(op(level, level, atoms) for level in RYDBERG), detuning]]
        terms.append([op("0", "0", atoms), -((on_zero * blue) ** 2) / (4 * DELTA_0)])
        for transitions, field in ((UP, rabi * np.exp(1j * phase)), (BLUE, blue)):
            for lower, upper, strength in transitions:
                up = strength / 2 * op(lower, upper, atoms)
                terms += [[up, field], [up.dag(), field.conj()]]
        collapse = []
        for source, to, rate in decays:
            for atom in atoms if source == "0" else (0, 1):
                jump = np.sqrt(rate) * op(to, source, [atom])  # |0> decays only through its share of |p>
                share = on_zero * blue / (2 * DELTA_0)
                collapse.append(qutip.QobjEvo([[jump, share]], tlist=t) if source == "0" else jump)
        options = dict(OPTIONS, max_step=t[-1] / 500)  # so that no step can skip the pulse
        state = qutip.mesolve(qutip.QobjEvo(terms, tlist=t), state, [0, t[-1]], collapse, options=options).final_state
    return state


qubits = [ket(state) for state in ("00", "01", "10", "11")]
start = (qubits[0] - qubits[1] - qubits[2] + qubits[3]) / 2  # H on both atoms of |11>
pure = evolve(start, [])
mixed = evolve(start.proj(), DECAYS)

# Undo each atom's own phase, then apply H to the target.
phi_01, phi_10 = (np.angle(-qubits[index].overlap(pure) / qubits[0].overlap(pure)) for index in (1, 2))
undo = np.exp(-1j * np.array([0, phi_01, phi_10, phi_01 + phi_10]))
circuit = np.kron(np.eye(2), [[1, 1], [1, -1]]) / np.sqrt(2) * undo
for name, state in (("F0", pure.proj()), ("F with decay", mixed)):
    block = np.array([[state.matrix_element(row, column) for column in qubits] for row in qubits])
    rho = circuit @ block @ circuit.conj().T
    print(f"{{name}} = {{(rho[1, 1] + rho[2, 2]).real / 2 + abs(rho[2, 1]):.7f}}")
'''
_ASCII = str.maketrans({"Ω": "Omega", "Δ": "Delta", "τ": "tau", "₀": "0", "µ": "u", "π": "pi", "–": "-"})


def _segment_code(segment: Segment, pulse: str) -> str:
    played = f"mirrored(*{pulse})" if segment.backwards else pulse
    return f"    ({played}, {segment.phase_rad:.12g}, {[atom for atom in (0, 1) if segment.driven[atom]]}),\n"


def qutip_script(scenario: Scenario) -> str:
    gate = Gate(calibrate(scenario).asked)
    system, delta_blue = gate.on(scenario), gate.schedule.intermediate_detuning
    atom = system.atom
    found = simulate_gate(scenario.with_values({"noise.shots": 0}), gate)
    code, segments = family_of(scenario).script(scenario, gate.schedule), gate.schedule.segments
    return _SCRIPT.format(
        version=__version__,
        description=describe_gate(scenario).translate(_ASCII).encode("ascii", "replace").decode() + ".",
        intrinsic=found.fidelity_intrinsic,
        decay=found.fidelity_decay,
        blockade_mhz=scenario.atoms.blockade_mhz,
        delta_blue_mhz=f"{to_mhz(delta_blue or 0.0):.12g}",
        zero_detuning=f"{system.zero_detuning:.12g}" if system.zero_detuning else "np.inf",
        levels="0g" + atom.levels,
        rydberg="".join(level for level in atom.levels if level in RYDBERG),
        energies={level: float(f"{energy:.12g}") for level, energy in zip(atom.levels, atom.energies, strict=True)},
        blue=[(each.lower, each.upper, each.strength) for each in atom.couplings if each.laser == BLUE],
        up=[(each.lower, each.upper, each.strength) for each in atom.couplings if each.laser == RABI],
        decays="".join(f'    ("{each.source}", "{each.destination}", {each.rate:.12g}),\n' for each in system.decays),
        pulse=code.definitions + _MIRRORED * any(segment.backwards for segment in segments),
        segments="".join(map(_segment_code, segments, code.pulses)),
    )
