"""The form of "Your apparatus". It shows only what has an effect."""

from collections.abc import Mapping
from typing import Any

from cztqd_core import Scenario
from cztqd_core.drive.lasers import has_steady_lasers, lasers_mhz
from cztqd_core.families import families_for, family_of
from cztqd_core.scenario import SPECS, keys_in
from cztqd_core.scenario.atoms.table import ATOMS, SERIES
from pages.parts.lab.apparatus_edits import OWN_SPECS, SPREAD_KEYS, Setup
from pages.ui import controls

# Where a key's own words are too long for the form, or do not fit what the form does with it.
_LABELS = {
    "atoms.distance_um": "Distance",
    "pulse.omega_blue_mhz": "Blue peak Ω_B0",
    "pulse.omega_red_mhz": "Red peak Ω_R0",
    "pulse.omega0_mhz": "Rabi Ω₀",
    "pulse.sense": "Sense",
    "noise.radial_sigma_um": "Radial spread σ",
    "noise.axial_sigma_um": "Axial spread σ",
    "noise.t2_star_sharing": "Its shift is",
}
_HELP = {
    "atoms.distance_um": "Between the atoms. B then varies from shot to shot with their positions, and for an S state "
    "of a chosen atom it is filled in as C6/r⁶. Type none to leave it out.",
    "noise.temperature_uk": "Of the atoms in their traps. It sets the Doppler shift and, given the trap frequencies, "
    "the position spreads.",
}
_WAVELENGTHS = ("apparatus.wavelength_nm", "apparatus.wavelength_blue_nm", "apparatus.wavelength_red_nm")
_WAISTS = ("apparatus.waist_um", "apparatus.waist_blue_um", "apparatus.waist_red_um")
_BRANCHES = [key for key in keys_in("apparatus") if ".branch_" in key]


def _item(key: str, value: Any, options: Mapping[str, str] | None = None) -> controls.Item:
    spec = OWN_SPECS.get(key) or SPECS[key]
    label, more = _LABELS.get(key, spec.label), _HELP.get(key, spec.help)
    if spec.choices:
        options = options or {option: option.capitalize() for option in spec.choices}
        return controls.choice(key, label, options, value, more=more, kind="menu")
    return {"kind": "field", "key": key, "label": label, "unit": spec.unit, "more": more, "value": value}


def _items(scenario: Scenario, *keys: str) -> list[controls.Item]:
    return [_item(key, scenario[key]) for key in keys if scenario.uses(key)]


def _atom(setup: Setup) -> list[controls.Item]:
    scenario, level = setup.scenario, setup.level
    atoms = {name.lower(): label for name, label in ATOMS.items()}
    if level is None:
        picker = [
            _item("atom", "", {"": "Choose…"} | atoms),
            _item("excitation", scenario.excitation, {"dipole": "One photon", "quadrupole": "Two photons"}),
        ]
    else:
        picker = [
            _item("atom", level.atom.lower(), atoms),
            _item("series", level.series.lower(), {name.lower(): name for name in SERIES}),
            _item("n", level.n),
            _item("surroundings", setup.surroundings_k),
        ]
    keys = ("atoms.distance_um", "atoms.blockade_mhz", "atoms.rydberg_lifetime_us", "atoms.intermediate_lifetime_us")
    return picker + _items(scenario, *keys)


def _lasers(scenario: Scenario) -> list[controls.Item]:
    items = [_item("protocol", scenario.protocol, {each.name: each.label for each in families_for(scenario)})]
    keys = keys_in("pulse", *family_of(scenario).own_keys)
    if has_steady_lasers(scenario):
        keys = [key for key in keys if key not in ("pulse.omega0_mhz", "pulse.blue_to_red", "pulse.delta_blue_mhz")]
        items += _items(scenario, "pulse.delta_blue_mhz")
        items += [_item(name, rabi_mhz) for name, rabi_mhz in lasers_mhz(scenario).items()]
    keys += ["apparatus.qubit_splitting_mhz", "noise.intensity_sigma", "apparatus.beam_profile"]
    return items + _items(scenario, *keys, *(_WAISTS if scenario.apparatus.beam_profile == "gaussian" else ()))


def _position_matters(scenario: Scenario) -> bool:
    spreads_blockade = scenario.atoms.distance_um is not None and scenario.noise.model == "lab"
    return spreads_blockade or scenario.apparatus.beam_profile == "gaussian"


def _motion_matters(setup: Setup) -> bool:
    """Whether mass and temperature act: through the Doppler shift, or through a spread that they fill in."""
    return setup.scenario.noise.t2_star_us is None or (bool(setup.traps_khz) and _position_matters(setup.scenario))


def _traps(setup: Setup) -> list[controls.Item]:
    scenario = setup.scenario
    beside_t2_star = "noise.magnetic_t2_us" if scenario.noise.t2_star_us is None else "noise.t2_star_sharing"
    items = _items(scenario, "noise.t2_star_us", beside_t2_star)
    if _position_matters(scenario):
        items += [_item(name, setup.traps_khz.get(name)) for name in SPREAD_KEYS]
        items += _items(scenario, *SPREAD_KEYS.values())
    return items + (_items(scenario, "noise.temperature_uk", "apparatus.mass_u") if _motion_matters(setup) else [])


def groups(setup: Setup) -> list[dict[str, Any]]:
    scenario = setup.scenario
    wavelengths_matter = scenario.noise.t2_star_us is None or scenario.apparatus.beam_profile == "gaussian"
    details = _items(scenario, *(_WAVELENGTHS if wavelengths_matter else ()), *_BRANCHES)
    buttons = [
        controls.button("refill", "Back to the table's values", is_enabled=bool(setup.overridden)),
        controls.button("reset", "Back to the paper's apparatus"),
    ]
    return [
        controls.group("Atom", _atom(setup)),
        controls.group("Lasers", _lasers(scenario)),
        controls.group("Dephasing and traps", _traps(setup)),
        controls.group("Wavelengths and branching" if wavelengths_matter else "Branching", details, is_open=False),
        controls.group("", buttons),
    ]
