"""What an experimentalist states, turned into a scenario's keys: the atom, the two lasers and the gate time."""

import math
from collections.abc import Sequence
from typing import Any

from cztqd_core import InputError, Scenario
from cztqd_core.base.units import NS_PER_US
from cztqd_core.drive.lasers import has_steady_lasers, lasers_mhz, with_lasers
from cztqd_core.scenario import SPECS, inputs, keys_in, spec_of
from cztqd_core.scenario.atoms.data import level_in, surroundings_in
from cztqd_core.scenario.labs import ASSUMED, FROM_TABLE
from cztqd_core.scenario.spec import Spec
from cztqd_core.studies.gate_time import with_gate_time
from pages.ui import scenario_controls, switching

DETUNING, RATIO, RABI = "pulse.delta_blue_mhz", "pulse.blue_to_red", "pulse.omega0_mhz"
_LASER_HELP = (
    "The two-photon Rabi frequency is Ω_BΩ_R/2|Δ_B|. Once you type Ω_B or Ω_R, a change of Δ_B keeps them and moves "
    "the two-photon Ω. The light shift that unequal lasers leave is compensated."
)
# fmt: off
OWN_SPECS = {
    "blue": Spec(label="Blue Rabi Ω_B", unit="MHz", limits=(1, 10_000), default=0, help=_LASER_HELP),
    "red": Spec(label="Red Rabi Ω_R", unit="MHz", limits=(1, 10_000), default=0, help=_LASER_HELP),
    "detuning": Spec(label="Detuning |Δ_B|", unit="MHz", limits=SPECS[DETUNING].limits, default=0,
                     help="How far the blue laser is from the line |1⟩ → |p⟩. The next field says on which side."),
    "side": Spec(label="Blue laser is", choices=("below", "above"), default="below",
                 captions={"below": "Below the line", "above": "Above the line"},
                 help="Below the line is red-detuned, which most labs write with a minus sign. Files and the other "
                      "pages count Δ_B as positive for it."),
    "gate_time": Spec(label="Gate time", unit="ns", limits=(10, 20_000), default=0,
                      help="Type it to set the Rabi frequency, or the duration T of a sweep, that gives this time. It "
                           "includes the edges and the modulator's tails."),
}
# fmt: on
# The key whose mark each of those fields shows, and confirms.
KEY_BEHIND = {"blue": RATIO, "red": RATIO, "detuning": DETUNING, "side": DETUNING}
SECOND_LEVEL_KEYS = ("atoms.second_level_mhz", "atoms.second_level_coupling")
_FIRST_LEVEL = {"lab.series": "s1/2", "lab.n": 60}
_TABLE_FOLLOWS = ("lab.n", "lab.surroundings_k", "atoms.distance_um")
_OF_THE_LAB = ("lab", "apparatus", "atoms", "noise")
_KEPT_FOR_THE_SESSION = ("noise.sampling", "noise.shots", "noise.seed")
_BLOCKADE = "atoms.blockade_mhz"


def _keys_marked(scenario: Scenario, keys: Sequence[str], *marks: str) -> list[str]:
    return [key for key, mark in inputs.marks_of(scenario, list(keys)).items() if mark in marks]


def _with_typical(scenario: Scenario, keys: Sequence[str]) -> Scenario:
    """Those of these keys that are only assumed take the values that a new lab starts from."""
    typical = inputs.typical_values(scenario)
    spreads = ("noise.radial_sigma_um", "noise.axial_sigma_um")
    if _keys_marked(scenario, spreads, inputs.YOURS):  # a trap frequency would replace them
        keys = [key for key in keys if "trap" not in key]
    assumed = _keys_marked(scenario, [key for key in keys if key in typical], ASSUMED)
    return scenario.with_values({key: typical[key] for key in assumed})


def _named(scenario: Scenario) -> Scenario:
    """A scenario that names no atom may still be known by its mass and wavelength."""
    level = level_in(scenario)
    if scenario.lab.atom or level is None:
        return scenario
    names = {"lab.atom": level.atom, "lab.series": level.series, "lab.n": level.n}
    return scenario.with_values(names | {"lab.surroundings_k": surroundings_in(scenario, level)})


def _with_excitation(scenario: Scenario, excitation: str, visited: Sequence[Scenario]) -> Scenario:
    """The other lasers start afresh, and what was entered about the atoms and their traps comes along."""
    kept = [key for key in keys_in("lab", "noise", "atoms.distance_um", _BLOCKADE) if key in scenario.changes()]
    switched = switching.to_excitation(scenario, excitation, visited).without("lab", "noise", "atoms.distance_um")
    switched = switched.with_values({key: scenario[key] for key in kept})
    switched = switched.without(*switched.unused_keys())
    return _with_typical(switched, keys_in("pulse", "apparatus")) if scenario.lab.atom else switched


def _with_atom(scenario: Scenario, atom: str) -> Scenario:
    """The first atom starts a lab. Unless the user has changed the pulse, it plays the gate that most labs do."""
    is_new = scenario.lab.atom is None
    if is_new and not scenario.changes().keys() & set(keys_in("protocol", "pulse", "phases")):
        scenario = scenario.with_values({"protocol": inputs.USUAL_PROTOCOL})
    level = dict.fromkeys(_FIRST_LEVEL) if atom in inputs.UNTABULATED else {}
    if atom not in inputs.UNTABULATED and not scenario.lab.series:
        level = dict(_FIRST_LEVEL)
    named = scenario.with_values({"lab.atom": atom, **level})
    return _with_typical(named, list(SPECS)) if is_new else named


def _filled_from_table(scenario: Scenario, before: Scenario, visited: Sequence[Scenario]) -> Scenario:
    """What the user has typed stays. A new atom replaces all of the old one's values but a typed B."""
    excitation = "quadrupole" if scenario.lab.series in ("s1/2", "d5/2") else "dipole"
    if scenario.lab.atom and excitation != scenario.excitation:
        scenario = _with_excitation(scenario, excitation, visited)
    old, new = inputs.table_values(before), inputs.table_values(scenario)
    is_same_atom = before.lab.atom in (None, scenario.lab.atom)
    candidates = [key for key in {*old, *new} - {"excitation"} if is_same_atom or key == _BLOCKADE]
    marks = inputs.marks_of(before, candidates)
    typed = {key: before[key] for key, mark in marks.items() if mark not in (ASSUMED, FROM_TABLE)}
    # What the table no longer gives, such as B for a P state or the lifetime of strontium, is assumed again.
    typical = inputs.typical_values(scenario)
    typical |= dict.fromkeys(SECOND_LEVEL_KEYS)
    lapsed = {key: typical[key] for key in old.keys() - new.keys() if key in typical}
    confirmed = [key for key in scenario.lab.confirmed or () if key in typed or key not in new | lapsed]
    values = lapsed | new | typed | {"lab.confirmed": confirmed}
    return scenario.with_values({key: value for key, value in values.items() if scenario.uses(key)})


def has_typed_lasers(scenario: Scenario) -> bool:
    """Whether Ω_B and Ω_R were stated, and the two-photon Ω follows from them."""
    return has_steady_lasers(scenario) and RATIO in (scenario.lab.confirmed or ())


def _with_lasers_typed(scenario: Scenario, *, are_typed: bool) -> Scenario:
    others = [key for key in scenario.lab.confirmed or () if key != RATIO]
    return scenario.with_values({"lab.confirmed": [*others, RATIO] if are_typed else others})


def _with_detuning(scenario: Scenario, delta_blue_mhz: float) -> Scenario:
    """A sense that is only assumed stays the one that scatters less."""
    sense_follows = scenario.lab.atom and _keys_marked(scenario, ["pulse.sense"], ASSUMED)
    moved = scenario.with_values({DETUNING: delta_blue_mhz})
    if has_typed_lasers(scenario):
        lasers = lasers_mhz(scenario)
        moved = with_lasers(scenario, lasers["blue"], lasers["red"], delta_blue_mhz)
    typical = inputs.typical_values(moved)
    if sense_follows and "pulse.sense" in typical:
        moved = moved.with_values({"pulse.sense": typical["pulse.sense"]})
    return inputs.confirming(moved, DETUNING)


def _with_own_field(scenario: Scenario, key: str, text: str) -> Scenario:
    spec = OWN_SPECS[key]
    if key == "detuning" and text.strip().startswith(("-", "−")):
        raise InputError("give the size of the detuning without a sign, and choose its side in the next field")
    value: Any = spec.parse(spec.label, text)
    if key == "gate_time":
        timed = with_gate_time(scenario, value / NS_PER_US)
        set_by_it = "pulse.duration_us" if scenario.uses("pulse.duration_us") else RABI
        return inputs.confirming(_with_lasers_typed(timed, are_typed=False), set_by_it)
    if key == "detuning":
        return _with_detuning(scenario, math.copysign(value, scenario[DETUNING]))
    if key == "side":
        return _with_detuning(scenario, math.copysign(scenario[DETUNING], 1 if value == "below" else -1))
    if not has_steady_lasers(scenario):
        raise InputError(f"{spec.label} belongs to a two-photon gate of constant Ω")
    lasers = lasers_mhz(scenario) | {key: value}
    return _with_lasers_typed(with_lasers(scenario, lasers["blue"], lasers["red"], scenario[DETUNING]), are_typed=True)


def edited(scenario: Scenario, key: str, text: str, visited: Sequence[Scenario] = ()) -> Scenario:
    """The scenario after one field of the form has been set, or one of its buttons pressed."""
    if key == "reset":
        kept = {key: scenario[key] for key in _KEPT_FOR_THE_SESSION}
        return scenario.without(*_OF_THE_LAB).with_values(kept)
    if key == "preset":
        return scenario_controls.edited(scenario, key, text, visited)
    scenario = _named(scenario)
    if key == "confirm":
        confirmed = KEY_BEHIND.get(text, text)
        spec_of(confirmed)
        return inputs.confirming(scenario, confirmed)
    if key == "refill":
        table = inputs.table_values(scenario)
        return scenario.with_values(table | {"lab.confirmed": sorted(set(scenario.lab.confirmed or ()) - set(table))})
    if key in OWN_SPECS:
        return _with_own_field(scenario, key, text)
    if key == "excitation":
        return _with_excitation(scenario, str(SPECS[key].parse(key, text)), visited)
    if key == "lab.atom":
        atom = SPECS[key].parse(key, text)
        return _filled_from_table(_with_atom(scenario, str(atom)), scenario, visited) if atom else scenario
    changed = scenario_controls.edited(scenario, key, text, visited)
    if key == "protocol":
        fresh = [each for each in SPECS if changed.uses(each) and not scenario.uses(each)]
        return inputs.confirming(_with_typical(changed, fresh) if changed.lab.atom else changed, key)
    if key == "lab.series" or (key in _TABLE_FOLLOWS and level_in(scenario)):
        level = {name: changed[name] or first for name, first in _FIRST_LEVEL.items()}
        changed = _filled_from_table(changed.with_values(level), scenario, visited)
    if key == "lab.field_gauss":  # a new field replaces a typed offset too
        changed = changed.without(*SECOND_LEVEL_KEYS)
        table = inputs.table_values(changed)
        changed = changed.with_values({name: table[name] for name in SECOND_LEVEL_KEYS if name in table})
    if key == RABI:
        changed = _with_lasers_typed(changed, are_typed=False)
    return changed if key.startswith("lab.") else inputs.confirming(changed, key)
