"""A scenario in one line."""

from cztqd_core.families import family_of
from cztqd_core.scenario import SPECS, Scenario, keys_in

_PHOTONS = {"dipole": "one photon", "quadrupole": "two photons"}


def describe_gate(scenario: Scenario) -> str:
    keys = [key for key in keys_in("pulse", "atoms") if SPECS[key].symbol and scenario.uses(key)]
    settings = [f"{SPECS[key].symbol} = {scenario[key]:.5g} {SPECS[key].unit}".strip() for key in keys]
    return f"{family_of(scenario).label}, {_PHOTONS[scenario.excitation]}: {', '.join(settings)}"


def describe(scenario: Scenario) -> str:
    hardware = [key for key in keys_in("hardware") if key in scenario.changes()]
    extras = [f"{SPECS[key].label.lower()} {scenario[key]:g} {SPECS[key].unit}" for key in hardware]
    return f"{describe_gate(scenario)}; {', '.join([f'{scenario.noise.model} noise', *extras])}"


def describe_sampling(scenario: Scenario) -> str:
    noise = scenario.noise
    if not noise.shots:
        return "no shots asked for"
    return "converged" if noise.sampling == "converged" else f"{noise.shots} shots, seed {noise.seed}"


def sampling_advice(scenario: Scenario) -> list[str]:
    """For a command that gives figures from random shots, which the dashboard's differ from."""
    if not scenario.noise.shots or scenario.noise.sampling == "converged":
        return []
    return ["The dashboard opens with the converged average over noise: --set noise.sampling=converged gives it."]
