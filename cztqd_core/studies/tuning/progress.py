"""A search as it is watched: the best gate so far, and how its error has gone."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cztqd_core.families.family import Limits
from cztqd_core.scenario import Scenario
from cztqd_core.studies.simulation import simulate
from cztqd_core.studies.tuning import tuner


@dataclass(frozen=True)
class Course:
    start: Scenario  # the gate that came in
    present_error: float  # of that gate, on a converged average
    best: Scenario | None = None
    fractions: tuple[float, ...] = ()  # of the search
    errors: tuple[float, ...] = ()  # of the best gate then, on the search's own shots


def as_free_form(scenario: Scenario) -> Scenario:
    """The same atoms, noise, laser spectra and hardware, for the designer."""
    return scenario.without("pulse.duration_us", "phases").with_values({"protocol": "free-form"})


def follow(
    scenario: Scenario, limits: Limits, progress: Callable[[float, Course], object], max_steps: float, *, designs: bool
) -> None:
    """Tune the gate's keys, or design a free-form one. Either is for the noise, even where its average is off."""
    noisy = scenario.with_values({"noise.sampling": "converged", "noise.shots": tuner.FRESH_SHOTS})
    course = Course(scenario, 1 - (simulate(noisy).fidelity_realistic or 0.0))
    progress(0.0, course)
    start = scenario if scenario.noise.shots else scenario.without("noise.shots")

    def note(fraction: float, candidate: tuner.Candidate | None) -> None:
        nonlocal course
        if candidate:
            best = candidate.scenario if scenario.noise.shots else candidate.scenario.with_values({"noise.shots": 0})
            errors = (*course.errors, 1 - candidate.training_fidelity)
            course = replace(course, best=best, fractions=(*course.fractions, fraction), errors=errors)
        progress(fraction, course)

    note(1.0, tuner.find_best(as_free_form(start) if designs else start, limits, 0, note, max_steps))
