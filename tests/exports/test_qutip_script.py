import re
import subprocess
import sys

import pytest

from cztqd_core import Scenario, export, simulate
from tests.marks import first_quick
from tests.support import PRINTED_PHASES

SHAPED = {
    "protocol": "free-form",
    "atoms.blockade_mhz": 200,
    "free_form.phase_rad": [0, 2, -1, 4, 9],
    "free_form.amplitude": [0.2, 1, 0.5, 1],
}


@pytest.mark.parametrize(
    "values",
    first_quick(
        1,
        [
            PRINTED_PHASES,
            {"protocol": "pi-2pi-pi", "atoms.blockade_mhz": 200, "atoms.rydberg_lifetime_us": 2},
            {"protocol": "time-optimal", "atoms.blockade_mhz": 200},
            {"excitation": "quadrupole"},
            {"excitation": "quadrupole", "protocol": "adiabatic", "pulse.duration_us": 0.1},
            SHAPED,
            SHAPED | {"atoms.second_level_mhz": -30, "pulse.edge_ns": 10, "pulse.edge_shape": "blackman"},
            SHAPED | {"excitation": "quadrupole", "atoms.second_level_mhz": -30, "apparatus.qubit_splitting_mhz": 1500},
        ],
    ),
)
def test_the_script_stands_alone_and_agrees(values, tmp_path):
    script = export(Scenario(values), to="qutip").text
    assert re.findall(r"^(?:import|from) (\w+)", script, re.MULTILINE) == ["numpy", "qutip"]
    (tmp_path / "gate.py").write_text(script, encoding="ascii")
    printed = subprocess.run(
        [sys.executable, "gate.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    expected = simulate(Scenario(values)).summary()
    found = [float(line.split("=")[1]) for line in printed.splitlines()]
    assert found == pytest.approx([expected["fidelity_intrinsic"], expected["fidelity_decay"]], abs=2e-6)
