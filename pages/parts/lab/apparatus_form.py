"""The form of "Your apparatus". It shows only what has an effect, and says where each value comes from."""

from collections.abc import Mapping
from typing import Any

from cztqd_core import Scenario
from cztqd_core.base.units import NS_PER_US
from cztqd_core.drive.lasers import has_steady_lasers, lasers_mhz
from cztqd_core.families import families_for, family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.scenario import SPECS, inputs, keys_in
from cztqd_core.scenario.atoms.data import level_in, surroundings_in
from cztqd_core.scenario.atoms.table import SERIES
from cztqd_core.scenario.atoms.zeeman import second_coupling, zeeman_of
from cztqd_core.scenario.labs import LABS
from cztqd_core.scenario.presets import preset_of
from cztqd_core.scenario.sections import SPECIES
from cztqd_core.scenario.traps import TRAP_KEYS
from pages.parts.lab.apparatus_edits import DETUNING, KEY_BEHIND, OWN_SPECS, RABI, RATIO, SECOND_LEVEL_KEYS
from pages.ui import controls

# Where a key's own words are too long for the form, or do not fit what the form does with it.
_LABELS = {
    "atoms.distance_um": "Distance",
    "lab.n": "Principal n",
    "pulse.omega_blue_mhz": "Blue peak Ω_B0",
    "pulse.omega_red_mhz": "Red peak Ω_R0",
    RABI: "Rabi Ω₀",
    RATIO: "Ratio Ω_B/Ω_R",
    "pulse.sense": "Sense",
    "pulse.edge_shape": "Edge shape",
    "atoms.second_level_mhz": "Offset of r′",
    "atoms.second_level_coupling": "Coupling to r′",
    "noise.radial_sigma_um": "Radial spread σ",
    "noise.axial_sigma_um": "Axial spread σ",
    "noise.t2_star_sharing": "Shift behind T₂*",
    "lab.measured_fidelity": "Gate fidelity",
}
_HELP = {
    "lab.field_gauss": "It moves r′, the second Zeeman level that the lasers reach, away from the Rydberg level. "
    "Without it, that level is left out of the model. Type none to leave it out.",
    "atoms.distance_um": "Between the atoms. B then varies from shot to shot with their positions, and for an S state "
    "of rubidium or caesium it is filled in as C6/r⁶ unless you have typed B. Type none to leave it out.",
    "noise.temperature_uk": "Of the atoms in their traps. It sets the Doppler shift and, given the trap frequencies, "
    "the position spreads.",
    "noise.magnetic_t2_us": "Field noise shifts |r⟩ with σ = √2/T₂. Type none for no field noise.",
    "lab.atom": "Choosing an atom starts your lab from typical values, which are marked as assumed until you replace "
    "or confirm them. Rubidium and caesium fill in their lifetimes from a table. For Sr and Yb, type the lifetime and "
    "B.",
}
_WAVELENGTHS = ("apparatus.wavelength_nm", "apparatus.wavelength_blue_nm", "apparatus.wavelength_red_nm")
_WAISTS = ("apparatus.waist_um", "apparatus.waist_blue_um", "apparatus.waist_red_um")
_BRANCHES = [key for key in keys_in("apparatus") if ".branch_" in key]
_OPTIONAL = ("atoms.distance_um", "noise.t2_star_us")  # shown even when they are left out
_SHORT_MARKS = {"second-hand": "2nd-hand", "published": "paper"}


def _item(scenario: Scenario, key: str, value: Any, options: Mapping[str, str] | None = None) -> controls.Item:
    spec, behind = OWN_SPECS.get(key) or SPECS[key], KEY_BEHIND.get(key, key)
    label, more = _LABELS.get(key, spec.label), _HELP.get(key, spec.help)
    if key == RABI and scenario.excitation == "quadrupole":
        label = "Two-photon Ω"
    has_mark = behind in SPECS and not key.startswith("lab.") and value is not None
    mark = inputs.marks_of(scenario, [behind])[behind] if has_mark else ""
    item = {"kind": "field", "key": key, "label": label, "unit": spec.unit, "more": more, "value": value}
    if spec.choices:
        options = options or spec.captions or {option: option.capitalize() for option in spec.choices}
        item = controls.choice(key, label, options, value, more=more, kind="menu")
    return item | {"mark": _SHORT_MARKS.get(mark, mark)}


def _items(scenario: Scenario, *keys: str) -> list[controls.Item]:
    acting = {*inputs.acting_inputs(scenario), *_OPTIONAL}
    return [_item(scenario, key, scenario[key]) for key in keys if key in acting]


def _atom(scenario: Scenario) -> list[controls.Item]:
    level = level_in(scenario)
    atom = scenario.lab.atom or (level.atom.lower() if level else "")
    labs = {"": "Choose…"} | {name: f"{lab.atom}, {lab.authors.split()[0]}" for name, lab in LABS.items()}
    preset = preset_of(scenario) or ""
    about = "Starts from a published experiment, in place of all your settings. Undo, in the Explorer, takes that back."
    items = [
        _item(scenario, "lab.atom", atom, SPECIES if atom else {"": "Choose…"} | SPECIES),
        controls.choice("preset", "Or a real lab", labs, preset if preset in labs else "", more=about, kind="menu")
        | {"mark": ""},
    ]
    series = {name.lower(): name for name in SERIES}
    if level:
        items += [
            _item(scenario, "lab.series", level.series.lower(), series),
            _item(scenario, "lab.n", level.n),
            _item(scenario, "lab.surroundings_k", surroundings_in(scenario, level)),
        ]
    elif atom in inputs.UNTABULATED:
        items.append(_item(scenario, "lab.n", scenario.lab.n))
    elif atom:  # the excitation was changed on another page
        items.append(_item(scenario, "lab.series", "", {"": "Choose…"} | series))
    else:
        photons = {"dipole": "One photon", "quadrupole": "Two photons"}
        items.append(_item(scenario, "excitation", scenario.excitation, photons))
    keys = ("atoms.distance_um", "atoms.blockade_mhz", "atoms.rydberg_lifetime_us", "atoms.intermediate_lifetime_us")
    return items + _items(scenario, *keys) + _second_level(scenario)


def _second_level(scenario: Scenario) -> list[controls.Item]:
    """The field fills it in where the state's Zeeman shift is known. Elsewhere its offset and coupling are typed."""
    is_on = scenario.atoms.second_level_mhz is not None
    field = [_item(scenario, "lab.field_gauss", scenario.lab.field_gauss)] if zeeman_of(scenario) else []
    offset, coupling = SECOND_LEVEL_KEYS
    typed = [_item(scenario, offset, scenario[offset])] if is_on or not field else []
    return field + typed + [_item(scenario, coupling, round(second_coupling(scenario), 4))] * is_on


def _lasers(scenario: Scenario) -> list[controls.Item]:
    protocols = {each.name: each.label for each in families_for(scenario)}
    gate_time_ns = round(NS_PER_US * calibrate(scenario).schedule.duration_us, 1)
    items = [_item(scenario, "protocol", scenario.protocol, protocols), _item(scenario, "gate_time", gate_time_ns)]
    if scenario.uses(DETUNING):
        side = "below" if scenario[DETUNING] > 0 else "above"
        items += [_item(scenario, "detuning", abs(scenario[DETUNING])), _item(scenario, "side", side)]
    shown = [DETUNING]
    if has_steady_lasers(scenario):
        items += [_item(scenario, name, rabi_mhz) for name, rabi_mhz in lasers_mhz(scenario).items()]
        shown.append(RATIO)
    keys = [key for key in keys_in("pulse", *family_of(scenario).own_keys) if key not in shown and SPECS[key].is_scalar]
    return items + _items(scenario, *keys, "noise.intensity_sigma", "apparatus.beam_profile", *_WAISTS)


def _traps(scenario: Scenario) -> list[controls.Item]:
    items = []
    acting = inputs.acting_inputs(scenario)
    for spread, trap in TRAP_KEYS.items():
        if spread in acting or trap in acting:
            items += [_item(scenario, trap, scenario[trap]), *_items(scenario, spread)]
    return items + _items(
        scenario, "noise.temperature_uk", "noise.t2_star_us", "noise.t2_star_sharing", "noise.magnetic_t2_us"
    )


def groups(scenario: Scenario) -> list[dict[str, Any]]:
    details = _items(scenario, "apparatus.mass_u", "apparatus.qubit_splitting_mhz", *_WAVELENGTHS, *_BRANCHES)
    is_overridden = any(scenario[key] != value for key, value in inputs.table_values(scenario).items())
    buttons = [
        controls.button("refill", "Back to the table's values", is_enabled=is_overridden),
        controls.button("reset", "Back to the paper's apparatus"),
    ]
    measured = _item(scenario, "lab.measured_fidelity", scenario.lab.measured_fidelity)
    return [
        controls.group("Atom", _atom(scenario)),
        controls.group("Gate and lasers", _lasers(scenario)),
        controls.group("Traps and dephasing", _traps(scenario)),
        controls.group("What you measured", [measured]),
        controls.group("Mass, wavelengths and branching", details, is_open=False),
        controls.group("", buttons),
    ]
