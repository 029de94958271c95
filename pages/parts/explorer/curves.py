"""The Explorer's curves against gate time. They cost many times the rest of a step, so they follow it."""

import threading
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from cztqd_core import Scenario
from cztqd_core.base import parallel
from cztqd_core.families import SWEPT, GateFamily
from cztqd_core.families.calibration.gate import design_part
from cztqd_core.fidelity.averages.average import is_converged
from cztqd_core.fidelity.averages.converged import FOR_CURVES
from cztqd_core.scenario.caching import exact_key
from cztqd_core.studies import gate_time
from cztqd_core.studies.descriptions import describe_sampling
from pages.ui import jobs

_CURVE_SHOTS = 100
_ONE_AT_A_TIME = threading.Lock()  # intrinsic curves are mostly Python: side by side they would crowd out the steps

_Intrinsic = tuple[gate_time.Curve, ...]


@dataclass(frozen=True)
class Curves:
    """What there is to draw. If `is_stale`, it belongs to earlier settings."""

    excitation: str
    shape: Hashable  # what the intrinsic curves depend on
    intrinsic: _Intrinsic
    noisy: Hashable = None  # and the realistic ones besides
    realistic: jobs.Progress[gate_time.Realistic] = jobs.Progress()  # noqa: RUF009 - it is frozen
    is_stale: bool = False


def _grids_of(design: Scenario) -> Hashable:
    """T only chooses the stretch of the curves that is shown, so a drag of T mostly leaves them as they are."""
    families = gate_time.families_to_draw(design)
    return tuple((family.name, gate_time.default_gate_times_us(design, family).tobytes()) for family in families)


def _noisy_part(scenario: Scenario) -> Scenario:
    noisy = scenario.without("pulse.duration_us", "protocol", "hardware", "lab")
    return noisy.with_values({"noise.shots": min(scenario.noise.shots, _CURVE_SHOTS)})


def footnote(scenario: Scenario, realistic: gate_time.Realistic) -> str:
    average = describe_sampling(_noisy_part(scenario))
    sampling = f"The average over noise at each point of the curves: {average}. " if scenario.noise.shots else ""
    if is_converged(scenario) and (short := sum(not FOR_CURVES.is_met(each) for each in realistic.values())):
        points = "One point" if short == 1 else f"{short} points"
        sampling += f"{points} did not converge to {FOR_CURVES.tolerance:.0%}, and the band shows the uncertainty. "
    ripple = " The cTQD curve samples a ripple of period 1/Δ_B in T." if scenario.excitation == "quadrupole" else ""
    return f"{sampling}Values under 10⁻⁶, the solver's accuracy, are drawn there.{ripple}"


def _intrinsic(design: Scenario, families: Sequence[GateFamily]) -> _Intrinsic:
    curves = []
    for family in families:
        parallel.checkpoint()
        curves.append(gate_time.intrinsic_curve(design, family))
    return tuple(curves)


def _intrinsic_in_turn(design: Scenario) -> _Intrinsic:
    with _ONE_AT_A_TIME, parallel.ahead_of_queue():
        return _intrinsic(design, gate_time.families_to_draw(design))


def _realistic_job(
    design: Scenario, grids: Hashable, noisy: Scenario, measure: str
) -> jobs.Progress[gate_time.Realistic]:
    """It starts with the intrinsic job, and not a poll after it. Whichever is second finds the curves in the cache."""
    if not noisy.noise.shots:
        jobs.cancel("curve")
        return jobs.Progress(is_running=False)

    def work(report: jobs.Report[gate_time.Realistic]) -> None:
        curves = _intrinsic_in_turn(design)
        total = sum(len(curve.gates) for curve in curves)
        for known in gate_time.realistic_curves(noisy, curves, measure=measure, max_steps=jobs.MAX_STEPS):
            report(len(known) / total, known)

    return jobs.watch("curve", (noisy, grids, measure), work, at_once=True)


def _trailing(last: Curves, error: str = "") -> Curves:
    return replace(
        last, realistic=jobs.Progress(last.realistic.value, is_running=not error, error=error), is_stale=True
    )


def watch(scenario: Scenario, measure: str, *, is_moving: bool) -> Curves:
    """The scenario's curves if they are known, or else the last that were. No new ones are begun during a drag."""
    design, noisy = design_part(scenario), _noisy_part(scenario)
    grids = _grids_of(design)
    shape = exact_key((design.without("pulse.duration_us", "hardware"), grids))
    last: Curves | None = st.session_state.get("explorer curves")
    if last is None or last.excitation != scenario.excitation:  # nothing like them could stand in
        plain = design.without("atoms.second_level_mhz")  # that level, and any other gate's curve, follow as a job
        is_whole = plain == design and len(gate_time.families_to_draw(design)) == len(SWEPT)
        last = Curves(scenario.excitation, shape if is_whole else None, _intrinsic(plain, SWEPT), (noisy, measure))
    if is_moving and (last.shape, last.noisy) != (shape, (noisy, measure)):
        jobs.cancel("intrinsic curves")
        jobs.cancel("curve")
        return _trailing(last)

    intrinsic, realistic = last.intrinsic, _realistic_job(design, grids, noisy, measure)
    if last.shape != shape:
        job = jobs.result_of("intrinsic curves", shape, lambda: _intrinsic_in_turn(design), share=False, at_once=True)
        if job.value is None:
            return _trailing(last, job.error)
        intrinsic = job.value
    jobs.cancel("intrinsic curves")
    curves = Curves(scenario.excitation, shape, intrinsic, (noisy, measure), realistic)
    if is_moving:
        jobs.pause("curve")
    st.session_state["explorer curves"] = curves
    return curves
