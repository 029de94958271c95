from dataclasses import replace

import pytest

import cztqd_core
from cztqd_core import Scenario, simulate
from cztqd_core.fidelity.noise.sources import NOISES, NoiseSource
from tests.support import NO_DECAY, NO_NOISE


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
    assert budget.advice.endswith(f"to {halved['fidelity_realistic']:.5f}.")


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


def test_the_advice_for_an_intrinsic_error_is_computed():
    # With no blockade the phase is π short. Half of that leaves F0 = ((2 + √2)/4)².
    unblocked = Scenario({"protocol": "adiabatic", "atoms.blockade_mhz": 0, "noise.shots": 0} | NO_DECAY)
    *_, before, _, after = cztqd_core.error_budget(unblocked).advice.rstrip(".").split()
    assert (float(before), float(after)) == pytest.approx((0.25, (2 + 2**0.5) ** 2 / 16), abs=1e-3)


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
    assert "shielding would" in budget.advice
    assert budget.total.mean > budget.terms["stray"].mean > plain.total.mean
