"""What must hold on any lab. Each check takes a scenario.

    python -m tests.lab_checks FIRST LAST [CHECK ...]

runs the checks on the labs with those seeds, and prints each refusal and each failure.
"""

import dataclasses
import functools
import math
import re
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np

import cztqd_core
from cztqd_core import InputError, Scenario
from cztqd_core.families import SWEPT
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import links
from cztqd_core.studies import gate_time, laser_noise
from cztqd_core.studies.comparing import comparison, frontier, winner_map
from cztqd_core.studies.comparing.entrants import RECALIBRATED, beside_your_gate
from cztqd_core.studies.tuning.design.multistart import Round
from cztqd_core.views import findings
from cztqd_core.views.figures import comparison as comparison_figures
from cztqd_core.views.figures import errors as error_figures
from cztqd_core.views.figures import wire
from cztqd_core.views.figures.overview import gate_figures
from cztqd_core.views.figures.tuning import frontier_figure
from cztqd_core.views.figures.winner_map import winner_figure
from pages.ui.jobs import MAX_STEPS
from tests import apptest
from tests.random_labs import random_lab

PAGES = [
    ("app.py", ""),
    ("pages/errors.py", "budget"),
    ("pages/errors.py", "laser"),
    ("pages/compare.py", "protocols"),
    ("pages/tune.py", ""),
    ("pages/lab.py", "hardware"),
    ("pages/lab.py", "apparatus"),
    ("pages/errors.py", "field"),
    ("pages/errors.py", "benchmarks"),
    ("pages/lab.py", "tuneup"),
]
RANDOM_SHOTS = 200
BRIEF_DESIGN = (Round(2, 8, 60, is_corrected=False, holds_amplitude=True), Round(1, 8, 30))


simulate = functools.lru_cache(maxsize=4)(cztqd_core.simulate)  # the checks share a lab's average


def ignore(*_):
    pass


def assert_finite(value, where="result"):
    if dataclasses.is_dataclass(value) and not isinstance(value, Scenario):
        value = {name: each for name, each in vars(value).items() if not name.startswith("_")}
    if isinstance(value, dict):
        for name, each in value.items():
            assert_finite(each, f"{where}.{name}")
    elif isinstance(value, list | tuple):
        for index, each in enumerate(value):
            assert_finite(each, f"{where}[{index}]")
    elif isinstance(value, float | np.ndarray):
        assert np.isfinite(value).all(), where


def assert_drawable(figures):
    for name, figure in figures.items():
        assert "NaN" not in wire.to_json({"layout": figure["layout"], "data": []}), name
        assert figure["data"], name


def the_gate(lab):
    """Its figures are finite and in order, and it survives a link and a file."""
    result = simulate(lab)
    assert_finite(result.summary())
    assert 0 <= result.overlap_realistic <= result.fidelity_realistic + 3 * result.standard_error + 1e-6
    assert result.gate_fidelity_realistic <= result.gate_fidelity_no_loss_realistic <= 1
    assert_finite([result.dynamics.p11, result.dynamics.rabi_mhz])
    assert_drawable(gate_figures(lab, calibrate(lab)))
    assert links.from_query(links.to_query(lab)) == Scenario.from_dict(lab.to_dict()) == lab
    (row,) = cztqd_core.sweep(lab, {"noise.shots": [0]})
    assert row["fidelity_decay"] == result.fidelity_decay


def the_two_samplings(lab):
    """The converged average agrees with random shots, whose rare bad draws the bar of a few hundred can miss."""
    converged = simulate(lab)
    random = simulate(lab.with_values({"noise.sampling": "random", "noise.shots": RANDOM_SHOTS}))
    assert math.isclose(random.shot_fidelities.mean(), random.fidelity_realistic, abs_tol=1e-12)
    error = math.hypot(converged.standard_error, random.standard_error, 1e-5)
    if abs(converged.fidelity_realistic - random.fidelity_realistic) > 3 * error:
        random = simulate(random.scenario.with_values({"noise.shots": 20 * RANDOM_SHOTS}))
        error = math.hypot(converged.standard_error, random.standard_error, 1e-5)
        assert abs(converged.fidelity_realistic - random.fidelity_realistic) < 4 * error


def the_budget(lab):
    budget = cztqd_core.error_budget(lab)
    assert_finite(budget)
    assert math.isclose(sum(term.mean for term in budget.terms.values()), budget.total.mean, abs_tol=1e-12)
    assert math.isclose(budget.total.mean, 1 - simulate(lab).fidelity_realistic, abs_tol=1e-9)
    assert_drawable({"budget": error_figures.budget_bars(budget, "#000000")})


def the_laser_response(lab):
    assert_finite(cztqd_core.noise_response(lab, [0, 1, 10]))
    assert_finite(laser_noise.noise_curves(lab))


def the_papers_tests(lab):
    if lab.protocol in ("ctqd", "adiabatic"):
        tests = "is_feasible", "is_adiabatic", "eigenstate_overlap", "minimum_duration_us"
        assert_finite([getattr(cztqd_core, name)(lab) for name in tests])


def _read_back(lab, export):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "gate.csv")
        path.write_text(export.text, encoding="utf-8")
        return simulate(lab.without("hardware"), waveform=cztqd_core.read_waveform(path))


def the_exports(lab):
    """The tables read back as the gate that they were written from, short of the modulator."""
    quiet = lab.with_values({"noise.shots": 0})
    ideal = quiet.without("hardware")
    read = _read_back(ideal, cztqd_core.export(ideal, to="csv"))
    assert abs(read.fidelity_intrinsic - simulate(ideal).fidelity_intrinsic) < 1e-4, "csv"
    generator = ideal.with_values({"hardware.sample_rate_gsps": lab.hardware.sample_rate_gsps or 1})
    read = _read_back(generator, cztqd_core.export(generator, to="iq"))
    assert abs(read.fidelity_intrinsic - simulate(generator).fidelity_intrinsic) < 1e-5, "iq"
    assert cztqd_core.export(quiet, to="iq").text
    compile(cztqd_core.export(quiet, to="qutip").text, "gate.py", "exec")
    if lab.excitation == "dipole" and lab.atoms.blockade_mhz > 0:
        assert cztqd_core.export(quiet, to="pulser").text


def the_report(lab):
    assert "</html>" in cztqd_core.export(lab, to="html").text


def the_benchmarks(lab):
    assert_finite(cztqd_core.benchmark(lab))


def the_tuning_up(lab):
    assert_finite(cztqd_core.tune_up(lab))


def the_robustness(lab):
    found = cztqd_core.robustness(lab)
    assert_finite(found)
    centre = len(found.rabi_errors) // 2
    assert abs(found.fidelity[centre, centre] - simulate(lab.with_values({"noise.shots": 0})).fidelity_decay) < 2e-5
    assert_drawable(error_figures.robustness_figures(lab, found, "#000000"))


def the_curves(lab):
    curves = [gate_time.intrinsic_curve(lab, family) for family in SWEPT]
    assert_finite([curve.intrinsic for curve in curves])
    *_, realistic = gate_time.realistic_curves(lab, curves, max_steps=MAX_STEPS)
    count = sum(len(curve.gates) for curve in curves)
    has_five_levels = lab.excitation == "quadrupole" and lab.atoms.second_level_mhz is not None  # may be thinned
    assert len(realistic) in [math.ceil(count / share) for share in ((1, 2, 4, 8) if has_five_levels else (1,))]
    assert all(-0.01 <= point.mean <= 1 + 1e-6 for point in realistic.values())


@functools.lru_cache(maxsize=1)
def _field(lab):
    seen = []
    field = comparison.field_of(
        lab, beside_your_gate(lab, "laser"), lambda _, so_far: seen.append(so_far), "gate", MAX_STEPS
    )
    (first,) = seen[0].contenders
    assert first.is_yours
    assert first.scenario.protocol == lab.protocol
    assert len(field.contenders) + len(field.missing) == len(field.labels)
    for sentence in field.missing:
        warnings.warn(sentence, stacklevel=1)
    return field


def the_comparison(lab):
    field = _field(lab)
    assert_finite(field.contenders)
    assert findings.verdict(comparison.rank(field.contenders, "gate"), "gate")
    assert_drawable(comparison_figures.contender_figures(field.contenders, "gate"))
    assert_drawable({"ranking": comparison_figures.ranked_figure(field, "gate")})
    assert field.contenders[0].result.summary() == simulate(lab).summary()
    recalibrated = next((each for each in field.contenders if each.label.endswith(RECALIBRATED)), field.contenders[0])
    own, given = recalibrated.result, simulate(lab.with_values({"noise.calibration": "noisy"}))
    if lab.protocol != "adiabatic":  # whose duration is chosen afresh
        assert 1 - own.fidelity_realistic < 1.15 * (1 - given.fidelity_realistic), "set at its best, it is worse"


def the_map(lab):
    *_, x_key, y_key = sorted(winner_map.level_keys(lab), key=lambda key: "radial" in key)
    found = winner_map.winner_map(_field(lab).contenders, x_key, y_key, ignore, MAX_STEPS)
    assert len(found.cells) == 25
    assert found.gates[0].is_yours
    assert_finite([found.errors(cell) for cell in found.cells])
    assert findings.map_finding(found, "all")
    assert_drawable({"map": winner_figure(found, "Map")})


def the_frontier(lab):
    own = frontier.Point.of(lab, simulate(lab), "Yours", "#000000")
    found = frontier.frontier(lab, [own], ignore, count=2, rounds=BRIEF_DESIGN, max_steps=MAX_STEPS)
    errors = [point.error for point in found.best]
    assert errors == sorted(errors, reverse=True)
    assert found.floor <= errors[-1] <= own.error
    assert_drawable({"frontier": frontier_figure(found)})
    for sentence in found.missing:
        warnings.warn(sentence, stacklevel=1)


def _tuned(lab):
    """Within what the gate already takes, so it is itself a candidate."""
    given = simulate(lab.with_values({"noise.shots": 0}))
    asked = simulate(lab.without("hardware").with_values({"noise.shots": 0}))
    limits = {"max_rabi_mhz": 1.001 * asked.peak_rabi_mhz, "max_gate_time_us": min(1.2 * given.gate_time_us, 4)}
    tuned = cztqd_core.tune(lab, **limits)
    assert_finite(tuned.after.summary())
    assert tuned.after.gate_time_us <= limits["max_gate_time_us"]
    if given.gate_time_us <= 4:
        assert tuned.after.fidelity_realistic >= tuned.before.fidelity_realistic
    return tuned


def the_tuning(lab):
    _tuned(lab)


def the_design(lab):
    rabi_mhz = simulate(lab.without("hardware").with_values({"noise.shots": 0})).peak_effective_rabi_mhz
    start = lab.without("pulse.duration_us").with_values({"protocol": "free-form", "pulse.omega0_mhz": rabi_mhz})
    tuned = _tuned(start)
    if not tuned.scenario["free_form.phase_rad"]:
        warnings.warn("The design did not beat the time-optimal gate.", stacklevel=1)


def open_page(lab, page, section):
    query = links.to_query(lab) | ({"section": section} if section else {})
    app = apptest.finish(apptest.open_page(page, **query))
    assert not app.error, app.error[0].value
    assert not re.search(r"\b(nan|inf)\b", str([apptest.tiles(app), apptest.notes(app), apptest.blocks(app, "table")]))


def the_pages(lab):
    for page, section in PAGES:
        open_page(lab, page, section)


QUICK = (the_gate, the_two_samplings, the_budget, the_laser_response, the_papers_tests, the_exports)
SLOW = (
    the_report,
    the_robustness,
    the_curves,
    the_comparison,
    the_map,
    the_frontier,
    the_pages,
    the_benchmarks,
    the_tuning_up,
)
SEARCHES = (the_tuning, the_design)


def _main(first, last, *names):
    checks = [globals()[name] for name in names] or [*QUICK, *SLOW, *SEARCHES]
    warnings.simplefilter("error", RuntimeWarning)
    warnings.showwarning = lambda message, *_: print(f"  {seed} {check.__name__} warns: {message}")
    warnings.simplefilter("always", UserWarning)
    failures = 0
    for seed in range(int(first), int(last) + 1):
        seconds = []
        for check in checks:
            start = time.perf_counter()
            try:
                check(random_lab(seed))
            except InputError as error:
                print(f"  {seed} {check.__name__} is refused: {error}")
            except Exception:
                failures += 1
                print(f"  {seed} {check.__name__} FAILS: {traceback.format_exc(limit=-3)}")
            seconds.append(f"{time.perf_counter() - start:.1f}")
        print(f"lab {seed}: {' '.join(seconds)} s", flush=True)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
