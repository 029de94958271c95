"""A gate family's part of the exported QuTiP script."""

import textwrap
from dataclasses import dataclass

import numpy as np

from cztqd_core.drive.pulses.interface import Pulse
from cztqd_core.drive.schedule import Schedule
from cztqd_core.fidelity.resources import sample_fractions

_TABLE_ROWS = 2000  # joined by straight lines, these follow a smooth pulse to about 1e-6 of its peak
_FROM_TABLE = """

def from_table(duration, text):
    fraction, *columns = np.array(text.split(), dtype=float).reshape(-1, 5).T
    t = np.linspace(0, duration, POINTS)
    real, imaginary, detuning, blue = (np.interp(t / duration, fraction, column) for column in columns)
    return t, real + 1j * imaginary, detuning, blue

"""


@dataclass(frozen=True)
class PulseCode:
    """Python that may use `np`, `MHZ`, `DELTA_B` and `POINTS`."""

    definitions: str
    pulses: tuple[str, ...]  # per segment, played forwards: an expression for (times, Rabi frequency, detuning, blue)


def _table(pulse: Pulse) -> str:
    fraction = sample_fractions(pulse, _TABLE_ROWS)
    controls = pulse.controls(fraction)
    rows = np.column_stack([fraction, controls.rabi.real, controls.rabi.imag, controls.detuning, controls.blue])
    return textwrap.fill(" ".join(f"{value:.10g}" for value in rows.ravel()), 116, break_on_hyphens=False)


def sampled_code(schedule: Schedule) -> PulseCode:
    distinct = dict.fromkeys(segment.pulse for segment in schedule.segments)
    names = {pulse: f"PULSE_{number}" for number, pulse in enumerate(distinct, 1)}
    tables = [
        f'{name} = from_table({pulse.duration_us:.12g}, """\n{_table(pulse)}\n""")\n' for pulse, name in names.items()
    ]
    return PulseCode("\n".join([_FROM_TABLE, *tables]), tuple(names[each.pulse] for each in schedule.segments))
