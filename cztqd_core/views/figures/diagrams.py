"""Level diagrams and the Bell circuit."""

from typing import Any

from cztqd_core.families import CTQD
from cztqd_core.scenario import Scenario
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import INK, MUTED, Figure, Trace, line

_DRIVE = CTQD.colour


def _stroke(x: list[float], y: list[float], colour: str = INK, **options: Any) -> Trace:
    return line(x, y, "", colour, hoverinfo="skip", **options)


def _text(x: float, y: float, text: str, colour: str = INK, **options: Any) -> dict[str, Any]:
    return style.label(x, y, text, **options) | {"font": {"color": colour, "size": 15}}


def _arrow(start: tuple[float, float], end: tuple[float, float], colour: str, *, two_way: bool) -> dict[str, Any]:
    return {
        "x": end[0], "y": end[1], "ax": start[0], "ay": start[1], "axref": "x", "ayref": "y", "text": "",
        "arrowcolor": colour, "arrowhead": 2, "startarrowhead": 2,
        "arrowwidth": 2.5 if two_way else 1.3, "arrowside": "end+start" if two_way else "end",
    }  # fmt: skip


def _canvas(title: str, note: str, traces: list[Trace], labels: list[dict[str, Any]]) -> Figure:
    blank = {"range": [0, 10], "visible": False, "fixedrange": True}
    margin = {"l": 6, "r": 6, "t": 6, "b": 6}
    return style.figure(title, traces, note=note, annotations=labels, xaxis=blank, yaxis=dict(blank), margin=margin)


def level_diagram(scenario: Scenario) -> Figure:
    apparatus, atoms = scenario.apparatus, scenario.atoms
    levels = {"0": (8.6, 1.0), "1": (3.9, 2.0), "g": (6.4, 1.0), "r": (3.9, 9.0)}
    decays = [((4.7, 8.9), (4.7, 2.1)), ((4.8, 8.9), (6.2, 1.1)), ((4.9, 8.9), (8.4, 1.1))]
    labels = [_text(5.8, 7.9, f"decay: {atoms.rydberg_lifetime_us:g} µs", MUTED, xanchor="left")]
    traces = []
    if scenario.excitation == "dipole":
        beams = [(2.0, 8.3, f"Ω(t)<br>{apparatus.wavelength_nm:.5g} nm")]
        labels.append(_text(2.6, 8.65, "Δ(t)", xanchor="right"))
    else:
        is_laser_below_p = scenario.pulse.delta_blue_mhz > 0
        reach, p_y = (5.2, 6.0) if is_laser_below_p else (6.0, 5.2)  # `reach` is where the blue photon ends
        levels["p"] = (5.6, p_y)
        decays = [
            ((4.8, 8.9), (5.6, p_y + 0.1)),
            ((5.3, p_y - 0.1), (4.6, 2.1)),
            ((5.6, p_y - 0.1), (6.3, 1.1)),
            ((5.9, p_y - 0.1), (8.4, 1.1)),
        ]
        beams = [
            (2.0, reach, f"Ω_B(t)<br>{apparatus.wavelength_blue_nm:.5g} nm"),
            (reach, 9.0, f"Ω_R(t)<br>{apparatus.wavelength_red_nm:.5g} nm"),
        ]
        labels += [
            _text(4.2, 5.62, "Δ_B > 0" if is_laser_below_p else "Δ_B < 0"),
            _text(7.2, p_y - 1.2, f"{atoms.intermediate_lifetime_us:g} µs", MUTED, xanchor="left"),
        ]
    traces.append(_stroke([2.8, 5.0], [beams[0][1]] * 2, MUTED, dash="dot", width=1.5))
    for name, (x, y) in levels.items():
        half = 1.1 if name in "1r" else 0.7
        traces.append(_stroke([x - half, x + half], [y, y], width=3.5))
        at = {"r": (x, y + 0.55), "p": (x + 1.2, y)}.get(name, (x, y - 0.55))
        labels.append(_text(*at, f"|{name}⟩"))
    for low, high, text in beams:
        labels += [
            _arrow((3.3, low), (3.3, high), _DRIVE, two_way=True),
            _text(3.0, (low + high) / 2, text, _DRIVE, xanchor="right"),
        ]
    labels += [_arrow(start, end, MUTED, two_way=False) for start, end in decays]
    note = f"|g⟩ is every other ground state. Blockade B = {atoms.blockade_mhz:g} MHz."
    if (offset_mhz := atoms.second_level_mhz) is not None:
        height = 9.0 + (0.5 if offset_mhz > 0 else -0.5)
        traces.append(_stroke([0.6, 2.0], [height, height], width=3.5))
        labels.append(_text(1.3, height - 0.55, f"|r′⟩, {offset_mhz:+g} MHz".replace("-", "−")))
        note += " The lasers that reach |r′⟩ are not drawn."
    note += " Direct decays of |r⟩ are not drawn." if "p" in levels else ""
    return _canvas(
        f"One atom, driven by {'one photon' if scenario.excitation == 'dipole' else 'two photons'}",
        note,
        traces,
        labels,
    )


def two_atoms_diagram() -> Figure:
    traces, labels = [], []
    for x, name in ((2.3, "First atom"), (7.7, "Second atom")):
        for level, y in (("0", 1.5), ("1", 3.0), ("r", 8.0)):
            traces.append(_stroke([x - 0.9, x + 0.9], [y, y], width=3.5))
            labels.append(_text(x + (-1.6 if x < 5 else 1.6), y, f"|{level}⟩"))
        labels += [_arrow((x, 3.1), (x, 7.9), _DRIVE, two_way=True), _text(x, 0.5, name, MUTED)]
    traces.append(_stroke([3.4, 6.6], [8.0, 8.0], style.STATE_COLOURS["rr"], dash="dot"))
    labels += [_text(5, 9.0, "They interact here", style.STATE_COLOURS["rr"]), _text(5, 5.5, "Laser", _DRIVE)]
    return _canvas("Two atoms", "One laser shines on both.", traces, labels)


def light_shift_diagram() -> Figure:
    """The ladder of a two-photon drive below |p⟩. Both lasers push their levels down."""
    blue, red = style.LASER_COLOURS["blue"], style.LASER_COLOURS["red"]
    traces = [_stroke([2.2, 6.0], [5.9, 5.9], width=3.5), _stroke([2.2, 6.0], [4.7, 4.7], MUTED, dash="dot", width=1.5)]
    labels = [
        _text(1.2, 5.9, "|p⟩"),
        _text(6.3, 5.3, "Δ_B", xanchor="left"),
        _arrow((5.7, 4.75), (5.7, 5.85), MUTED, two_way=True),
        _arrow((3.2, 0.85), (3.2, 4.65), blue, two_way=True),
        _text(3.5, 3.1, "Ω_B", blue, xanchor="left"),
        _arrow((3.2, 4.75), (3.2, 8.65), red, two_way=True),
        _text(3.5, 7.3, "Ω_R", red, xanchor="left"),
    ]
    for name, height, laser, colour in (("|1⟩", 0.8, "Ω_B", blue), ("|r⟩", 8.7, "Ω_R", red)):
        traces.append(_stroke([2.2, 6.0], [height, height], width=3.5))
        traces.append(_stroke([2.2, 6.0], [height + 0.8] * 2, MUTED, dash="dash", width=1.5))
        labels += [
            _text(1.2, height, name),
            _arrow((5.7, height + 0.8), (5.7, height + 0.05), colour, two_way=False),
            _text(6.3, height + 0.4, f"{laser}²/4Δ_B", colour, xanchor="left"),
        ]
    return _canvas("The light shifts", "Dashed: with the lasers off.", traces, labels)


def bell_circuit(steps_done: int | None = None) -> Figure:
    """`steps_done`, from 0 to 4, greys out the gates still to come."""
    wires, between = (6.8, 3.2), (5.0,)
    traces = [_stroke([1.1, 8.9], [y, y], MUTED, width=1.5) for y in wires]
    labels = [_text(0.55, y, "|1⟩") for y in wires]
    labels += [
        _text(0.1, y + offset, name, MUTED, xanchor="left")
        for y, offset, name in ((6.8, 1.7, "control"), (3.2, -1.7, "target"))
    ]
    gates = [(2.2, "H", wires), (4.1, "CZ_φ", between), (6.0, "R_φ", wires), (7.8, "H", wires[1:])]
    for step, (x, name, rows) in enumerate(gates):
        colour = _DRIVE if steps_done is None or step < steps_done else MUTED
        half = 2.7 if rows == between else 0.9
        for y in rows:
            corners = [x - 0.6, x + 0.6, x + 0.6, x - 0.6, x - 0.6], [y - half, y - half, y + half, y + half, y - half]
            traces.append(
                _stroke(*corners, colour, fill="toself", fillcolor=style.PAPER, width=3 if colour == _DRIVE else 1)
            )
            labels.append(_text(x, y, name.replace("_φ", "<sub>φ</sub>"), colour))
    labels.append(_text(9.3, 5.0, "Bell<br>state"))
    note = "R undoes the one-atom phase φ."
    if steps_done is None:  # the lesson states the result in its own equation
        note += " A perfect gate leaves (|01⟩ − |10⟩)/√2."
    return _canvas("The Bell circuit", note, traces, labels)
