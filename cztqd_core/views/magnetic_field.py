"""The error against the magnetic field, as a chart and in a sentence."""

import numpy as np

from cztqd_core.base.numbers import loss_text
from cztqd_core.fidelity.measures import error_name
from cztqd_core.studies.magnetic_field import TOLERATED_ERROR, FieldCurve
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import Figure, infidelity, line


def size_text(curve: FieldCurve, offset_mhz: float) -> str:
    """As a field where the Zeeman shift is known, and otherwise as the offset."""
    value, unit = (offset_mhz / curve.mhz_per_gauss, "G") if curve.mhz_per_gauss else (offset_mhz, "MHz")
    return f"{float(f'{value:.2g}'):g} {unit}"


def field_finding(curve: FieldCurve, measure: str) -> str:
    what = "a field" if curve.mhz_per_gauss else "an offset"
    adds = f"the second Rydberg level adds under {loss_text(TOLERATED_ERROR)} to its {error_name(measure)}"
    if curve.needed_mhz is None:
        most = size_text(curve, curve.offsets_mhz[-1])
        return f"Even recalibrated, this gate has no range of {what} up to {most} in which {adds}."
    text = f"Recalibrated, this gate needs {what} of about {size_text(curve, curve.needed_mhz)}, above which {adds}."
    text += " The error can rise steeply below that, so leave a margin."
    if curve.resonance_mhz:
        text += (
            f" Avoid {size_text(curve, curve.resonance_mhz)}, where the offset cancels the blockade between r and r′."
        )
    return text


def field_figure(curve: FieldCurve, own_mhz: float | None, colour: str, measure: str) -> Figure:
    x = curve.offsets_mhz / (curve.mhz_per_gauss or 1)
    traces = [
        line(x, infidelity(1 - curve.held), "Calibration held", colour, dash="dash", width=2),
        line(x, infidelity(1 - curve.recalibrated), "Recalibrated at each point", colour),
        style.guide(x[[0, -1]], infidelity([1 - curve.without] * 2), "With the level far away"),
    ]
    if curve.needed_mhz:
        needed = [curve.needed_mhz / (curve.mhz_per_gauss or 1)] * 2
        name = f"Needed: {size_text(curve, curve.needed_mhz)}"
        traces.append(line(needed, [style.INFIDELITY_FLOOR, 1], name, style.MUTED, dash="dashdot", width=1.5))
    if own_mhz:
        own = np.flatnonzero(curve.offsets_mhz == abs(own_mhz))
        traces.append(
            style.dots(x[own], infidelity(1 - curve.held[own]), "Your gate", style.INK, symbol="diamond", size=13)
        )
    x_title = "Magnetic field (G)" if curve.mhz_per_gauss else "Distance of the second level from |r⟩ (MHz)"
    return style.figure(
        "Error against the magnetic field",
        traces,
        note="The pulse is ideal, with no decay or noise. The one-qubit phase is set again at every point.",
        xaxis=style.log_axis(x_title, x[0] / 1.1, x[-1] * 1.1, exponentformat="none"),
        yaxis=style.infidelity_axis(f"Intrinsic {error_name(measure)}"),
    )
