from dataclasses import replace

import pytest

import cztqd_core
from cztqd_core import Scenario, simulate
from cztqd_core.base.numbers import loss_text
from cztqd_core.fidelity.noise.sources import NOISES, NoiseSource
from tests.support import NO_DECAY, NO_NOISE

SQUARE_TWO_PHOTON = {
    "excitation": "quadrupole",
    "protocol": "time-optimal",
    "pulse.omega0_mhz": 8,
    "pulse.delta_blue_mhz": 500,
}
NO_SCATTERING = {"atoms.intermediate_lifetime_us": 1e9, "atoms.rydberg_lifetime_us": 1e9}


@pytest.mark.parametrize("excitation", ["dipole", "quadrupole"])
def test_the_budget_adds_up_and_its_advice_is_true(excitation):
    scenario = Scenario({"excitation": excitation})
    budget, realistic = cztqd_core.error_budget(scenario), simulate(scenario).summary()["fidelity_realistic"]
    *ranked, _ = (term.mean for term in budget.terms.values())
    assert budget.total.mean == pytest.approx(1 - realistic, abs=1e-12)
    assert ranked == sorted(ranked, reverse=True)
    assert sum(ranked) == pytest.approx(1 - realistic, rel=0.1)  # the causes, each solved alone
    assert next(iter(budget.terms)) == "position"
    assert ("scattering" in budget.terms) == (excitation == "quadrupole")
    halved = simulate(scenario.with_values({"noise.radial_sigma_um": 0.12, "noise.axial_sigma_um": 0.46})).summary()
    assert budget.advice.endswith(f"to {loss_text(1 - halved['fidelity_realistic'])}.")


@pytest.mark.parametrize(
    ("key", "value", "term"),
    [
        ("noise.temperature_uk", 50, "doppler"),
        ("noise.intensity_sigma", 0.1, "intensity"),
        ("noise.magnetic_t2_us", 1, "magnetic"),
        ("noise.radial_sigma_um", 0.5, "position"),
        ("atoms.rydberg_lifetime_us", 5, "rydberg_decay"),
    ],
)
def test_a_lone_cause_gets_the_blame(key, value, term):
    budget = cztqd_core.error_budget(Scenario(NO_NOISE | NO_DECAY | {key: value}))
    assert budget.terms[term].mean == pytest.approx(budget.total.mean, rel=0.15)


def test_leakage_and_phase_are_told_apart():
    for values, term in (({"excitation": "quadrupole"}, "phase"), ({"pulse.duration_us": 0.06}, "leakage")):
        budget = cztqd_core.error_budget(Scenario({"protocol": "adiabatic", "noise.shots": 0} | NO_DECAY | values))
        assert budget.terms[term].mean == pytest.approx(budget.total.mean, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "knob", "change"),
    [
        ({"phases.inner_pi": 0.3}, "Calibrating the phases again", {"phases.inner_pi": None}),
        ({"atoms.blockade_mhz": 60, "pulse.duration_us": 0.1}, "Doubling the blockade B", {"atoms.blockade_mhz": 120}),
        (SQUARE_TWO_PHOTON | NO_SCATTERING, "Giving the pulse edges of 20 ns", {"pulse.edge_ns": 20}),
        (SQUARE_TWO_PHOTON | {"pulse.edge_ns": 20}, "in the mirrored sense", {"pulse.sense": "mirrored"}),
        (
            SQUARE_TWO_PHOTON | {"pulse.sense": "mirrored", "pulse.edge_ns": 20},
            "Doubling Δ_B",
            {"pulse.delta_blue_mhz": 1000},
        ),
    ],
)
def test_the_advice_names_a_knob_and_what_turning_it_gives(values, knob, change):
    scenario = Scenario(values | {"noise.shots": 0})
    advice = cztqd_core.error_budget(scenario).advice
    assert knob in advice
    assert advice.endswith(f"to {loss_text(1 - simulate(scenario.with_values(change)).fidelity_decay)}.")


def test_the_advice_admits_it_when_no_knob_helps():
    unblocked = Scenario({"protocol": "adiabatic", "atoms.blockade_mhz": 0, "noise.shots": 0} | NO_DECAY)
    assert "No single setting mends it" in cztqd_core.error_budget(unblocked).advice


def test_a_new_source_of_noise_needs_only_its_entry():
    def second_field(scenario, draws):
        return replace(draws.no_errors(), shift=0.2 * scenario.noise.temperature_uk * draws.field.repeat(2, axis=1))

    plain = cztqd_core.error_budget(Scenario())
    entry = {"name": "stray", "label": "Stray", "remedy": "shielding", "keys": ("noise.temperature_uk",)}
    NOISES.append(NoiseSource(**entry, effect=second_field))
    try:
        budget = cztqd_core.error_budget(Scenario({"noise.temperature_uk": 20}))
    finally:
        NOISES.pop()
    assert "“Stray”" in budget.advice
    assert "Shielding would" in budget.advice
    assert budget.total.mean > budget.terms["stray"].mean > plain.total.mean
