"""What a budget takes on trust, and what it leaves unexplained of a measured fidelity."""

from cztqd_core.base.numbers import loss_text
from cztqd_core.fidelity.noise.sources import sources_by_name
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.atoms.data import atom_in
from cztqd_core.scenario.inputs import UNTABULATED, marks_of
from cztqd_core.scenario.labs import ASSUMED, FROM_TABLE
from cztqd_core.studies.budget import REMAINDER, Budget
from cztqd_core.studies.result import Result, errors_of

_LARGE_SHARE = 0.1  # of the total: the inputs of a smaller term are not worth asking for


def assumed_inputs(scenario: Scenario, budget: Budget) -> dict[str, list[str]]:
    """The terms that rest on an assumption, each with the assumed keys."""
    sources = sources_by_name()
    found = {}
    for name in budget.terms:
        marks = marks_of(scenario, sources[name].inputs(scenario)) if name != REMAINDER else {}
        if assumed := [key for key, mark in marks.items() if mark == ASSUMED]:
            found[name] = assumed
    return found


def what_to_enter(scenario: Scenario, budget: Budget) -> str:
    """A sentence that names the assumed inputs behind the large terms, if there are any."""
    inputs = assumed_inputs(scenario, budget)
    large = [name for name in inputs if budget.terms[name].mean > _LARGE_SHARE * budget.total.mean]
    if not large:
        return ""
    labels = dict.fromkeys(SPECS[key].label for name in large for key in inputs[name])
    share = min(sum(budget.terms[name].mean for name in large) / budget.total.mean, 1.0)
    return f"About {share:.0%} of the error rests on these assumed inputs: {', '.join(labels)}."


def about_the_atom(scenario: Scenario) -> list[str]:
    """Warnings about the values that were taken from the table of atoms, or that it lacks."""
    blockade, lifetime = marks_of(scenario, ["atoms.blockade_mhz", "atoms.rydberg_lifetime_us"]).values()
    if scenario.lab.atom in UNTABULATED and lifetime == ASSUMED:
        return ["The table has no lifetime for this atom: type its Rydberg lifetime."]
    atom = atom_in(scenario)
    return list(atom.warnings) if atom and blockade in (ASSUMED, FROM_TABLE) else []  # else B does not rest on C6


def unexplained_error(result: Result) -> float | None:
    """The measured average gate error less the model's; None if the scenario gives no measured fidelity."""
    measured = result.scenario.lab.measured_fidelity
    return None if measured is None else 1 - measured - errors_of(result, "gate").whole.mean


def against_the_measurement(result: Result) -> str:
    rest = unexplained_error(result)
    if rest is None:
        return ""
    model = errors_of(result, "gate").whole.mean
    both = f"The measured average gate error is {loss_text(model + rest)}, and the model's is {loss_text(model)}."
    if rest < 0:
        return f"{both} The model is too pessimistic by {loss_text(-rest)}, so some input is worse than the real one."
    has_laser_noise = result.scenario.laser != Scenario().laser
    lacking = "" if has_laser_noise else " Laser noise may account for some of it, since no spectrum was given."
    return f"{both} That leaves {loss_text(rest)} unexplained.{lacking}"
