"""The atoms and the circuit, and the comparison table."""

import math

import numpy as np
import scipy

from cztqd_core.base.numbers import fidelity_text, loss_text
from cztqd_core.base.text_table import Cell, Table
from cztqd_core.families import ADIABATIC, CTQD, family_of
from cztqd_core.fidelity.noise.effects import doppler_sigma, rayleigh_length_um, wavenumber_per_um
from cztqd_core.published.claims import Claim, Computed, Exhibit
from cztqd_core.scenario import Scenario
from cztqd_core.scenario.presets import PAPER_ROWS
from cztqd_core.studies.gate_time import intrinsic_curve
from cztqd_core.studies.magnetic_field import TOLERATED_ERROR, against_field
from cztqd_core.studies.result import Result
from cztqd_core.studies.simulation import simulate
from cztqd_core.views.figures import style
from cztqd_core.views.figures.diagrams import bell_circuit, level_diagram
from cztqd_core.views.figures.errors import bar_layout
from cztqd_core.views.figures.style import Figure
from cztqd_core.views.magnetic_field import size_text

PAPER_SHOTS = 100
_TABLE_SHOTS = 1000
_FIELD_SIGMA_T = 1e-6

# Procedure, excitation, source, Tg (µs), F with decay, realistic F. The first four are quoted by the paper.
_PUBLISHED = (
    ("π–2π–π", "quadrupole", "Published experiment: Graham et al. 2019, as quoted", "1.12", "", "0.89"),
    ("Simultaneous", "quadrupole", "Published experiment: Graham et al. 2022, as quoted", "0.8", "", "0.955"),
    ("Adiabatic", "dipole", "Published simulation: Saffman et al. 2020, as quoted", "0.54", "0.999", ""),
    ("Adiabatic", "quadrupole", "Published simulation: Saffman et al. 2020, as quoted", "1", "0.997", ""),
)
_TRIMMED_US = 0.797


def _magnetic_t2_us(g_times_m: float) -> float:
    magneton = scipy.constants.value("Bohr magneton")
    return 2**1.5 * math.pi * scipy.constants.hbar / (g_times_m * magneton * _FIELD_SIGMA_T) * 1e6


def model() -> Exhibit:
    dipole, quadrupole = Scenario(), Scenario({"excitation": "quadrupole"})
    beams = dipole.apparatus
    claims = [
        Claim("Dipole wavenumber (1/µm)", "19.7", wavenumber_per_um(dipole)),
        Claim("Quadrupole wavenumber (1/µm)", "7.63", wavenumber_per_um(quadrupole)),
        Claim("Rayleigh length at 319 nm (µm)", "61.5", rayleigh_length_um(beams.waist_um, beams.wavelength_nm)),
        Claim(
            "Rayleigh length at 459 nm (µm)", "61.6", rayleigh_length_um(beams.waist_blue_um, beams.wavelength_blue_nm)
        ),
        Claim(
            "Rayleigh length at 1038 nm (µm)", "27.2", rayleigh_length_um(beams.waist_red_um, beams.wavelength_red_nm)
        ),
        Claim("Doppler T₂, dipole (µs)", "4", math.sqrt(2) / doppler_sigma(dipole)),
        Claim("Doppler T₂, quadrupole (µs)", "10.5", math.sqrt(2) / doppler_sigma(quadrupole)),
        Claim("Magnetic T₂ by the paper's formula, dipole (µs)", "50", _magnetic_t2_us(4 / 3 * 3 / 2)),
        Claim("Magnetic T₂ by the paper's formula, quadrupole (µs)", "34", _magnetic_t2_us(6 / 5 * 5 / 2)),
    ]
    caption = (
        "Two five-level caesium atoms share the lasers. The paper's formula for the magnetic T₂ implies a spread 2π "
        "below the plain Zeeman shift, so cztqd takes T₂ itself as the input. The paper names the circuit's output "
        "β01; as drawn it has the opposite sign, which its fidelity estimate does not see."
    )
    figures = {
        "dipole-levels": level_diagram(dipole),
        "quadrupole-levels": level_diagram(quadrupole),
        "circuit": bell_circuit(),
    }
    return Exhibit("model", "The model", caption, claims, figures, is_drawing=True)


def _causes() -> dict[str, Computed]:
    quick, slow = (PAPER_ROWS[f"{protocol}-quadrupole"].scenario for protocol in ("ctqd", "adiabatic"))
    beat_us = 1 / quick.pulse.delta_blue_mhz
    over_one_beat = intrinsic_curve(quick, CTQD, 4 * (quick.pulse.duration_us + beat_us * np.linspace(0, 1, 24)))
    turns = 2 * slow.pulse.duration_us / ADIABATIC.ripple_period_us(slow)
    trimmed = simulate(slow.with_values({"pulse.duration_us": _TRIMMED_US, "noise.shots": _TABLE_SHOTS}))
    return {
        "ctqd-quadrupole": Computed(
            "The paper prints no phases for this row; (0.5π, 0) is used. F₀ also swings by "
            f"{np.ptp(over_one_beat.intrinsic):.3f} within {1000 * beat_us:.2f} ns of T, a beat with |p⟩."
        ),
        "adiabatic-quadrupole": Computed(
            f"φ_11 winds {turns:.1f} turns in this gate, so a small shift matters. T = "
            f"{_TRIMMED_US} µs gives "
            f"{trimmed.fidelity_intrinsic:.3f}, {trimmed.fidelity_decay:.3f} and "
            f"{trimmed.fidelity_realistic:.2f}, "
            f"but an area of {trimmed.area:.2f}. The source of the shift is not known."
        ),
    }


def _realistic(result: Result) -> tuple[float, float]:
    assert result.fidelity_realistic is not None
    assert result.standard_error is not None
    return result.fidelity_realistic, result.standard_error


def _printed_and_recomputed(results: dict[str, Result]) -> dict[str, Figure]:
    """The errors of the paper's last table, with one row for each gate."""
    figures = {}
    photons = {"dipole": "one photon", "quadrupole": "two photons"}
    rows = [f"{family_of(each.scenario).label}, {photons[each.scenario.excitation]}" for each in results.values()]
    for field, title in (("fidelity_intrinsic", "Intrinsic error"), ("fidelity_realistic", "Realistic error")):
        printed = [1 - float(getattr(PAPER_ROWS[name].printed, field)) for name in results]
        recomputed = [1 - getattr(each, field) for each in results.values()]
        traces = [
            style.bars(errors, rows, name, colour) | {"text": list(map(loss_text, errors)), "textposition": "outside"}
            for errors, name, colour in ((printed, "Printed", style.MUTED), (recomputed, "Recomputed", CTQD.colour))
        ]
        layout = bar_layout(style.log_axis("Bell error 1 − F", 1e-4, 3))
        layout["margin"]["l"] = 160
        note = "With decay and the paper's noise model." if "realistic" in field else "Without decay or noise."
        figures[field.replace("fidelity_", "four-gates-")] = style.figure(
            title, traces, note=note, barmode="group", **layout
        )
    return figures


def _field_needed() -> str:
    curve = against_field(PAPER_ROWS["ctqd-dipole"].scenario)
    assert curve.needed_mhz is not None
    return (
        "The paper leaves out the second Zeeman level that its laser reaches: its one-photon cTQD gate would need a "
        f"field of about {size_text(curve, curve.needed_mhz)} for that level to add under {loss_text(TOLERATED_ERROR)} "
        "to the error."
    )


def comparison() -> Exhibit:
    rows: list[list[Cell]] = []
    claims, causes = [], _causes()
    results = {}
    for name, preset in PAPER_ROWS.items():
        scenario, printed = preset.scenario.with_values({"noise.shots": _TABLE_SHOTS}), preset.printed
        assert printed is not None
        found = results[name] = simulate(scenario)
        lab = simulate(scenario.with_values({"noise.model": "lab"}))
        (realistic, error), (in_lab, lab_error) = _realistic(found), _realistic(lab)
        gate = [family_of(scenario).label, scenario.excitation]
        rows += [
            [*gate, "Published in the paper", *vars(printed).values()],
            [
                *gate,
                ("Recomputed", "good"),
                f"{found.gate_time_us:g}",
                fidelity_text(found.fidelity_intrinsic),
                fidelity_text(found.fidelity_decay),
                fidelity_text(realistic, error),
                f"{found.area:.2f}",
            ],
            [*gate, ("Recomputed, lab noise", "good"), "", "", "", fidelity_text(in_lab, lab_error), ""],
        ]
        label, cause = f"Table, {' '.join(gate)}", causes.get(name, "")
        claims += [
            Claim(f"{label}: F₀", printed.fidelity_intrinsic, found.fidelity_intrinsic, True, cause=cause),
            Claim(f"{label}: F with decay", printed.fidelity_decay, found.fidelity_decay, True, cause=cause),
            Claim(
                f"{label}: realistic F",
                printed.fidelity_realistic,
                realistic,
                True,
                error=error,
                sampling_error=error * math.sqrt(_TABLE_SHOTS / PAPER_SHOTS),
                cause=cause,
            ),
            Claim(f"{label}: area", printed.area, found.area),
        ]
        if name == "ctqd-quadrupole":
            claims += [
                Claim(
                    f"{label}: realistic F, if the noise is as in a lab",
                    printed.fidelity_realistic,
                    in_lab,
                    True,
                    error=lab_error,
                    cause="The printed figure needs both atoms to share every draw and each shot to correct its own "
                    "phase. Without that, light shifts turn Rabi noise into phase noise.",
                ),
                Claim(
                    f"{label}: infidelity as a share of the 2022 experiment's",
                    "0.50",
                    (1 - realistic) / (1 - 0.955),
                    error=error / (1 - 0.955),
                    cause="It follows from the realistic F of this row.",
                ),
            ]
    rows += [[*head, time_us, "", decay, realistic, ""] for *head, time_us, decay, realistic in _PUBLISHED]
    table = Table(
        ["Procedure", "Excitation", "Source", "T_g (µs)", "F₀", "F with decay", "Realistic F", "Area / 2π"], rows
    )
    caption = (
        f"{_field_needed()} Every F here is the Bell fidelity. It is recomputed with {_TABLE_SHOTS} shots, under the "
        "paper's noise model and under the lab's. Experiments have moved on since: 0.995 is published for Rb (Evered "
        "et al., Nature 2023) and 0.9935 for Cs (Radnaev et al., arXiv:2408.08288). Those are benchmarked gate "
        "fidelities, not this Bell estimate."
    )
    return Exhibit(
        "table_comparison",
        "The paper's four gates",
        caption,
        claims,
        _printed_and_recomputed(results),
        table,
        is_drawing=True,
    )
