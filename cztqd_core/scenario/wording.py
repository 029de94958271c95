"""Scenarios and their figures in words."""

import math
from typing import Any

from cztqd_core.scenario.model import SPECS, Scenario

PROTOCOL_NAMES = {
    "ctqd": "cTQD",
    "adiabatic": "Adiabatic",
    "pi-2pi-pi": "π–2π–π",
    "levine-pichler": "Levine–Pichler",
    "time-optimal": "Time-optimal",
}


def describe(scenario: Scenario) -> str:
    keys = [key for key in SPECS if key.startswith(("pulse.", "atoms.blockade")) and scenario.uses(key)]
    settings = [f"{SPECS[key].label.split()[-1]} = {scenario[key]:.5g} {SPECS[key].unit}" for key in keys]
    gate = f"{PROTOCOL_NAMES[scenario.protocol]}, {scenario.excitation}"
    extras = [f"{scenario.noise.model} noise"]
    hardware = (key for key in scenario.changes() if key.startswith("hardware."))
    extras += [f"{SPECS[key].label.lower()} {scenario[key]:g} {SPECS[key].unit}" for key in hardware]
    return f"{gate}: {', '.join(settings)}; {', '.join(extras)}"


def fidelity_text(value: float | None, error: float | None = None) -> str:
    """Five decimals, six where they would round to 1, and no more than the standard error supports."""
    if value is None:
        return "–"
    if error is None or error < 5e-7:
        return f"{value:.6f}" if value > 0.99999 else f"{value:.5f}"
    decimals = min(max(-math.floor(math.log10(error)) + (1 if f"{error:e}"[0] in "12" else 0), 2), 6)
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def loss_text(value: float) -> str:
    """An infidelity to two digits, down to the solver's accuracy."""
    if abs(value) < 1e-6:
        return "< 10⁻⁶"
    digits, exponent = f"{value:.1e}".split("e")
    power = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return (f"{value:.2g}" if abs(value) >= 0.01 else f"{digits}×10{power}").replace("-", "−")


def summary_rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    rows = [
        ("Gate time", f"{summary['gate_time_us']:.5g} µs"),
        ("Bell fidelity, intrinsic", fidelity_text(summary["fidelity_intrinsic"])),
        ("Bell fidelity, with decay", fidelity_text(summary["fidelity_decay"])),
        ("Bell fidelity, realistic", fidelity_text(summary["fidelity_realistic"], summary["standard_error"])),
        (
            "Average gate fidelity, realistic",
            fidelity_text(summary["gate_fidelity_realistic"], summary["gate_standard_error"]),
        ),
        ("Return of |10⟩, |11⟩", f"{summary['population_10']:.6f}, {summary['population_11']:.6f}"),
        ("φ11 − 2φ10", f"{summary['entangling_phase_pi']:+.5f} π"),
        (
            "Conditions",
            ", ".join(f"{name.upper()} {'holds' if met else 'fails'}" for name, met in summary["conditions"].items()),
        ),
        ("Peak Rabi frequency", f"{summary['peak_rabi_mhz']:.5g} MHz"),
        ("Area / 2π", f"{summary['area']:.4g}"),
    ]
    if summary["inner_pi"] is not None:
        rows.append(("Phases φr, φR", f"{summary['inner_pi']:.4f} π, {summary['outer_pi']:.4f} π"))
    return rows
