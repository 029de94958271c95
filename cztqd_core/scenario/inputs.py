"""Where each input of a scenario comes from: the user, the table of atoms, or an assumption.

The mark follows from the value, so it stays true wherever the value is changed. A value is assumed while it is still
the paper's default, or the typical value that a new lab starts from, or the assumption of a lab preset. The user can
claim such a value by listing its key in `lab.confirmed`.
"""

from cztqd_core.scenario.atoms.data import atom_in
from cztqd_core.scenario.atoms.zeeman import second_level_at, zeeman_of
from cztqd_core.scenario.keys import default_of, keys_in
from cztqd_core.scenario.labs import ASSUMED, FROM_TABLE, LABS
from cztqd_core.scenario.model import Scenario
from cztqd_core.scenario.presets import preset_of
from cztqd_core.scenario.sections import SPECIES
from cztqd_core.scenario.spec import NEVER_US, Value
from cztqd_core.scenario.traps import TRAP_KEYS

YOURS = "yours"

# Atoms that the table lacks, with their tabulated masses and the wavelengths that the lab presets have.
UNTABULATED: dict[str, dict[str, Value]] = {
    "sr88": {"excitation": "dipole", "apparatus.mass_u": 87.906, "apparatus.wavelength_nm": 317.0},
    "yb171": {"excitation": "dipole", "apparatus.mass_u": 170.936, "apparatus.wavelength_nm": 302.0},
}
# Round figures for a tweezer array with wide Rydberg beams. docs/lab.md gives the grounds.
_TYPICAL: dict[str, Value] = {
    "pulse.delta_blue_mhz": 5000.0,
    "atoms.distance_um": 3.0,
    "atoms.blockade_mhz": 200.0,
    "atoms.rydberg_lifetime_us": 50.0,
    "noise.calibration": "noisy",
    "noise.temperature_uk": 10.0,
    "noise.radial_trap_khz": 100.0,
    "noise.axial_trap_khz": 20.0,
    "noise.intensity_sigma": 0.005,
    "noise.magnetic_t2_us": NEVER_US,
    "apparatus.waist_um": 20.0,
    "apparatus.waist_blue_um": 20.0,
    "apparatus.waist_red_um": 20.0,
}
_WAISTS = ("apparatus.waist_um", "apparatus.waist_blue_um", "apparatus.waist_red_um")
_WAVELENGTHS = ("apparatus.wavelength_nm", "apparatus.wavelength_blue_nm", "apparatus.wavelength_red_nm")
USUAL_PROTOCOL = "time-optimal"
_TYPICAL_RABI_MHZ = 5.0
_TYPICAL_EDGE_NS = 20.0


def typical_values(scenario: Scenario) -> dict[str, Value]:
    """What a new lab starts from, for the keys that this gate uses."""
    values = dict(_TYPICAL)
    if scenario.uses("pulse.edge_ns"):  # a gate of constant Ω
        values["pulse.omega0_mhz"] = _TYPICAL_RABI_MHZ
        if scenario.excitation == "quadrupole":
            values["pulse.edge_ns"] = _TYPICAL_EDGE_NS
            values["pulse.sense"] = "mirrored" if scenario.pulse.delta_blue_mhz > 0 else "normal"  # it scatters less
    return {key: value for key, value in values.items() if scenario.uses(key)}


def table_values(scenario: Scenario) -> dict[str, Value]:
    """What is known of the scenario's atom. The distance is an input of the table, and so is not among them."""
    atom = atom_in(scenario)
    values: dict[str, Value] = dict(atom.values if atom else UNTABULATED.get(scenario.lab.atom or "", {}))
    if scenario.lab.field_gauss is not None and (zeeman := zeeman_of(scenario)):
        values |= second_level_at(zeeman, scenario.lab.field_gauss)
    return {key: value for key, value in values.items() if key != "atoms.distance_um"}


def acting_inputs(scenario: Scenario) -> list[str]:
    """The keys that describe this gate and lab, less those that are off or that another key leaves without effect."""
    noise, is_gaussian = scenario.noise, scenario.apparatus.beam_profile == "gaussian"
    idle = ["noise.sampling", "noise.shots", "noise.seed"]
    idle += ["noise.t2_star_sharing" if noise.t2_star_us is None else "noise.magnetic_t2_us"]
    idle += [spread for spread, trap in TRAP_KEYS.items() if scenario[trap]]
    if not scenario.pulse.edge_ns:
        idle.append("pulse.edge_shape")
    if scenario.atoms.second_level_mhz is None:
        idle.append("atoms.second_level_coupling")
    if not is_gaussian:
        idle += _WAISTS
    position_matters = is_gaussian or (scenario.atoms.distance_um is not None and noise.model == "lab")
    if not position_matters:
        idle += [*TRAP_KEYS, "noise.radial_trap_khz"]
        idle += ["noise.axial_trap_khz"] * (noise.t2_star_us is not None)  # or else it enters the Doppler shift
    if noise.t2_star_us is not None:  # it stands in for the Doppler shift
        if not (position_matters and any(scenario[trap] for trap in TRAP_KEYS.values())):
            idle += ["noise.temperature_uk", "apparatus.mass_u"]
        if not is_gaussian:
            idle += _WAVELENGTHS
    idle += [key for key in keys_in("laser", "hardware") if key not in scenario.changes()]
    keys = keys_in("protocol", "pulse", "phases", "atoms", "noise", "laser", "apparatus", "hardware")
    return [key for key in keys if scenario.uses(key) and key not in idle and scenario[key] is not None]


def _assumed_values(scenario: Scenario, key: str) -> list[Value]:
    presets = [lab for lab in LABS.values() if lab.scenario.lab.atom == scenario.lab.atom]
    values = [each.value for lab in presets for each in lab.inputs if each.key == key and each.mark == ASSUMED]
    if scenario.lab.atom and key in (typical := typical_values(scenario)):
        values.append(typical[key])
    if scenario.lab.atom and key == "protocol":
        values.append(USUAL_PROTOCOL)
    return [default_of(key, scenario.excitation, scenario.protocol), *values]


def marks_of(scenario: Scenario, keys: list[str]) -> dict[str, str]:
    """A lab preset keeps the marks of its sources."""
    preset = LABS.get(preset_of(scenario) or "")
    published = {each.key: each.mark for each in preset.inputs} if preset else {}
    table = table_values(scenario)

    def mark(key: str) -> str:
        if key in (scenario.lab.confirmed or ()):
            return YOURS
        if key in published:
            return published[key]
        if key in table and scenario[key] == table[key]:
            return FROM_TABLE
        return ASSUMED if scenario[key] in _assumed_values(scenario, key) else YOURS

    return {key: mark(key) for key in keys}


def confirming(scenario: Scenario, key: str) -> Scenario:
    """With this key's value marked as the user's. The key is listed only where its value would not say so."""
    others = [each for each in scenario.lab.confirmed or () if each != key]
    unlisted = scenario.with_values({"lab.confirmed": others})
    if marks_of(unlisted, [key])[key] == YOURS:
        return unlisted
    return scenario.with_values({"lab.confirmed": [*others, key]})


def atom_title(scenario: Scenario) -> str:
    """The atom, its state and the way there, as far as the scenario tells them."""
    if atom := atom_in(scenario):
        return atom.title
    photons = "one photon" if scenario.excitation == "dipole" else "two photons"
    if not scenario.lab.atom:
        return f"An atom of {scenario.apparatus.mass_u:.0f} u, {photons}"
    return f"{SPECIES[scenario.lab.atom]}{f', n = {scenario.lab.n}' if scenario.lab.n else ''}, {photons}"


def as_new_gate(changed: Scenario, before: Scenario) -> Scenario:
    """A measured fidelity belongs to the gate that was played, so a gate made from that one does not inherit it."""
    return changed if changed == before else changed.without("lab.measured_fidelity")
