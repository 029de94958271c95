"""The two engines side by side."""

from cztqd_core.base.text_table import Table
from cztqd_core.base.units import wrap_pi
from cztqd_core.studies.cross_check import FIGURES, Solved


def differences_table(fast: Solved, slow: Solved) -> Table:
    rows = [
        [
            label,
            f"{fast.figures[name]:.9f}",
            f"{slow.figures[name]:.9f}",
            f"{abs(wrap_pi(fast.figures[name] - slow.figures[name])):.1e}",
        ]
        for name, label in FIGURES.items()
    ]
    times = [
        "Time to solve",
        f"{fast.seconds:.3g} s",
        f"{slow.seconds:.3g} s",
        f"{slow.seconds / fast.seconds:.0f} times",
    ]
    return Table(["Figure", "Fast engine", "QuTiP, 25 levels", "Difference"], [*rows, times])
