"""The paper's two figures on the price of speed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Reals, from_mhz, to_mhz
from cztqd_core.families import ADIABATIC, CTQD
from cztqd_core.published.claims import Claim, Exhibit
from cztqd_core.published.paper import cost_of_speed
from cztqd_core.scenario import Scenario
from cztqd_core.views.figures import style
from cztqd_core.views.figures.style import axis, dots, line

_CTQD, _ADIABATIC = CTQD.colour, ADIABATIC.colour
Printed = Sequence[tuple[str, str, float]]  # parameter, value, uncertainty

_ARP_FIT: Printed = (("ν₁ (MHz)", "1.34", 0.33), ("ν₂ (MHz)", "11.31", 0.66), ("p", "2.76", 0.22))
_CTQD_FIT: Printed = (("ν₁ (MHz)", "7.18", 0.38), ("ν₂ (MHz)", "0.82", 0.41), ("p", "0.55", 0.02))
_SPEED_UP_FIT: Printed = (("a", "2.41", 0.15), ("b", "0.45", 0.08), ("c", "11.09", 2.05), ("d", "2.29", 0.1))


def _fit_claims(label: str, fit: cost_of_speed.Fit, printed: Printed, r_squared: str, cause: str) -> list[Claim]:
    claims = [
        Claim(f"{label}: {name}", value, found, error=error, printed_error=printed_error, cause=cause)
        for (name, value, printed_error), found, error in zip(printed, fit.values, fit.errors, strict=True)
    ]
    return [*claims, Claim(f"{label}: R²", r_squared, fit.r_squared, cause=cause)]


def _fit_table(claims: Sequence[Claim]) -> Table:
    return Table(
        ["Fit", "Published", "Recomputed"], [[each.text, each.printed_text, each.recomputed_text] for each in claims]
    )


def _published_line(x: Reals, model: Callable[..., Reals], printed: Printed, name: str, **options: Any) -> style.Trace:
    values = [float(value) for _, value, _ in printed]
    return line(x, model(x, *values), name, style.INK, dash="dash", width=1.2, **options)


def rabi_against_gate_time() -> Exhibit:
    scenario, times_us = Scenario(), np.linspace(0.12, 1.0, 45)
    arp, feasible_only = (
        np.array(
            [cost_of_speed.least_adiabatic_rabi_mhz(scenario, time_us, 0.989, must_follow=flag) for time_us in times_us]
        )
        for flag in (True, False)
    )
    ctqd = np.array([cost_of_speed.least_ctqd_rabi_mhz(scenario, time_us, 0.9989) for time_us in times_us])
    arp_fit, ctqd_fit = (
        cost_of_speed.fit(cost_of_speed.power_law, times_us, values, (5, 5, 1)) for values in (arp, ctqd)
    )

    arp_cause = (
        "The fit hangs on the few points past the jump, where the adiabaticity test passes in narrow windows of Ω₀. "
        "The paper does not say that it applies that test; without it (open circles) the curve is far flatter."
    )
    ctqd_cause = (
        "The lowest peak follows Ω_max ≥ √(8Δ₀/T_g), so p is near 1/2. The paper's search steps are not stated."
    )
    fits = _fit_claims("Adiabatic cost fit", arp_fit, _ARP_FIT, "0.97", arp_cause)
    fits += _fit_claims("cTQD cost fit", ctqd_fit, _CTQD_FIT, "0.99", ctqd_cause)
    exists = np.isfinite(arp)
    jump_us = float(times_us[exists][np.diff(arp[exists]).argmin() + 1])
    claims = [
        *fits,
        Claim(
            "Cost: shortest T_g at which the adiabatic gate works (µs)", "0.32", times_us[exists][0], cause=arp_cause
        ),
        Claim("Cost: T_g at the foot of the adiabatic gate's jump (µs)", "0.42", jump_us, cause=arp_cause),
        Claim("Cost: ratio of the exponents p", "5", arp_fit.values[2] / ctqd_fit.values[2], cause=arp_cause),
    ]

    fine_us = np.linspace(0.12, 1.0, 200)
    late_us = fine_us[fine_us >= 0.3]
    bound_mhz = to_mhz(np.sqrt(8 * from_mhz(scenario.pulse.delta0_mhz) / fine_us))
    open_marker = {"color": _ADIABATIC, "symbol": "circle-open", "size": 7}
    traces = [
        dots(times_us, ctqd, "cTQD", _CTQD),
        line(fine_us, ctqd_fit(fine_us), "cTQD", _CTQD, width=1.5, meta="fit"),
        dots(times_us, arp, "Adiabatic", _ADIABATIC),
        line(late_us, arp_fit(late_us), "Adiabatic", _ADIABATIC, width=1.5, meta="fit"),
        dots(times_us, feasible_only, "Adiabatic pulse, F₀ test alone", _ADIABATIC, marker=open_marker),
        _published_line(late_us, cost_of_speed.power_law, _ARP_FIT, "Published fits", meta="adiabatic"),
        _published_line(fine_us, cost_of_speed.power_law, _CTQD_FIT, "Published fits", meta="cTQD"),
        line(fine_us, bound_mhz, "√(8Δ₀/T_g)", style.MUTED, dash="dot", width=1.5),
    ]
    figure = style.figure(
        "Least peak Rabi frequency",
        traces,
        note="Lines fit ν₁ T_g⁻ᵖ + ν₂, with T_g in µs.",
        xaxis=axis("Gate time T_g (µs)", (0.1, 1.02)),
        yaxis=axis("Ω_max (MHz)", (0, 62)),
    )
    caption = (
        "The least Ω_max that gives F₀ > 0.989 with the adiabatic gate while it follows its eigenstate (Ω₀ scanned "
        f"to {cost_of_speed.RABI_SCAN_MHZ[-1]:g} MHz), or F₀ > 0.9989 with cTQD."
    )
    return Exhibit("cost", "What speed costs", caption, claims, {"cost": figure}, _fit_table(fits))


def speed_up() -> Exhibit:
    rabi_mhz = np.linspace(10, 40, 31)
    adiabatic_us, ctqd_us = np.array(
        [cost_of_speed.shortest_gate_times_us(Scenario(), value, 0.99) for value in rabi_mhz]
    ).T
    ratio = adiabatic_us / ctqd_us
    fit = cost_of_speed.fit(cost_of_speed.logistic, rabi_mhz, ratio, (2, 0.3, 7, 2))
    cause = (
        "The paper does not say how it finds either gate time; here they are the shortest adiabatic gate and 4 T_min. "
        "The shape agrees, and the plateau lies higher."
    )
    fits = _fit_claims("Speed-up fit", fit, _SPEED_UP_FIT, "0.96", cause)
    claims = [
        *fits,
        Claim("Speed-up at low Ω_max (mean over 10 to 15 MHz)", "2.3", ratio[rabi_mhz <= 15].mean(), cause=cause),
        Claim("Speed-up at high Ω_max (mean over 35 to 40 MHz)", "4.7", ratio[rabi_mhz >= 35].mean(), cause=cause),
        Claim("Least speed-up", "2", ratio.min(), is_lower_bound=True, cause=cause),
    ]
    fine_mhz = np.linspace(10, 40, 200)
    x_axis = axis("Ω_max (MHz)", (9, 41))
    traces = [
        dots(rabi_mhz, ratio, "Recomputed", _CTQD),
        line(fine_mhz, fit(fine_mhz), "Recomputed", _CTQD, width=1.5, meta="fit"),
        _published_line(fine_mhz, cost_of_speed.logistic, _SPEED_UP_FIT, "Published fit"),
    ]
    times = [dots(rabi_mhz, ctqd_us, "cTQD", _CTQD), dots(rabi_mhz, adiabatic_us, "Adiabatic", _ADIABATIC)]
    note = "Lines fit a/(1 + exp(c − b Ω_max)) + d, with Ω_max in MHz."
    figures = {
        "speed-up": style.figure(
            "Speed-up", traces, note=note, xaxis=x_axis, yaxis=axis("Adiabatic T_g / cTQD T_g", rangemode="tozero")
        ),
        "shortest-gates": style.figure(
            "The two gate times behind it",
            times,
            note="The shortest of each at that Rabi frequency.",
            xaxis=x_axis,
            yaxis=axis("Gate time T_g (µs)", rangemode="tozero"),
        ),
    }
    caption = (
        "The shortest adiabatic gate with F₀ > 0.99 that follows its eigenstate, over the cTQD gate at T_min, whose "
        "peak is 10% higher. The ratio climbs where the adiabatic gate stops gaining from more power and T_min still "
        "does."
    )
    return Exhibit("speed_up", "Speed-up at equal Rabi frequency", caption, claims, figures, _fit_table(fits))
