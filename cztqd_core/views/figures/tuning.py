"""What searches find: the error as one runs, and the frontier of error against gate time."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cztqd_core.base.units import NS_PER_US, Reals
from cztqd_core.fidelity.measures import ERROR_NAMES
from cztqd_core.studies.comparing.frontier import Frontier
from cztqd_core.studies.tuning.progress import Course
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, axis, line

_SYMBOLS = ("circle", "square", "diamond")  # neighbours in the legend may be alike in colour


def _drawn(errors: Sequence[float]) -> Reals:
    return np.maximum(errors, style.INFIDELITY_FLOOR)


def _error_axis(errors: Sequence[float], measure: str = "bell") -> dict[str, Any]:
    """Whole decades, so that it seldom moves as points arrive."""
    decades = np.log10(_drawn(errors))
    low, high = math.floor(decades.min() - 0.05), min(math.ceil(decades.max() + 0.05), 0)
    return style.log_axis(f"{ERROR_NAMES[measure]} 1 − F", 10.0**low / 1.1, 10.0**high * 1.1)


def course_figure(course: Course, colour: str) -> Figure:
    best = line(100 * np.array(course.fractions), _drawn(course.errors), "Best so far", colour)
    best["line"]["shape"] = "hv"
    return style.figure(
        "The search",
        [best, line([0, 100], _drawn([course.present_error] * 2), "Present gate", style.MUTED, dash="dash")],
        note="Error on the training shots. It can rise when more are added.",
        xaxis=axis("Progress (%)", (0, 100), showgrid=False),
        yaxis=_error_axis([course.present_error, *course.errors]),
    )


def frontier_figure(frontier: Frontier, measure: str = "bell") -> Figure:
    slots_ns, least = NS_PER_US * np.array(frontier.slots_us), [each.error for each in frontier.best]
    times_ns = [*slots_ns, *(NS_PER_US * each.gate_time_us for each in frontier.protocols)]
    ends_ns = min(times_ns, default=10.0) / 1.2, max(times_ns, default=100.0) * 1.2
    traces = [
        line(slots_ns, _drawn(least), "Least error found", style.INK, mode="lines+markers"),
        *(
            style.dots(
                [NS_PER_US * each.gate_time_us],
                _drawn([each.error]),
                each.label,
                each.colour,
                symbol=symbol,
                size=14,
                error_y={"array": [each.standard_error], "color": each.colour},
            )
            for each, symbol in zip(frontier.protocols, itertools.cycle(_SYMBOLS))
        ),
        line(ends_ns, _drawn([frontier.floor] * 2), "Floor from Rydberg decay", style.MUTED, dash="dash"),
    ]
    ticks_ns = np.outer(10.0 ** np.arange(6), [1, 2, 3, 5, 7]).ravel().tolist()
    return style.figure(
        "The frontier",
        traces,
        note=f"At a peak of {frontier.limits.rabi_mhz:.4g} MHz. Lower left is better.",
        xaxis=style.log_axis("Gate time (ns)", *ends_ns, tickvals=ticks_ns, exponentformat="none"),
        yaxis=_error_axis([frontier.floor, *least, *(each.error for each in frontier.protocols)], measure),
    )
