"""Every source of error, stated once. The draw, the budget, its label and its remedy all follow from these entries."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from cztqd_core.base.units import Reals
from cztqd_core.engine.atom import INTERMEDIATE, RYDBERG
from cztqd_core.engine.fast.perturbation import Disturbance
from cztqd_core.engine.interface import Shots
from cztqd_core.fidelity.noise import effects, laser_spectra
from cztqd_core.scenario import SPECS, Scenario
from cztqd_core.scenario.sections import Laser
from cztqd_core.scenario.traps import TRAP_KEYS, acting_keys, spreads_um


@dataclass(frozen=True, kw_only=True)
class Source:
    name: str  # its key in a budget's terms
    label: str
    remedy: str  # what `remedied` does, in words
    keys: tuple[str, ...] = ()
    remedy_factor: float = 0.5  # on each key: 2 for a time, where longer is better
    only_if: Callable[[Scenario], bool] = lambda scenario: True
    other_inputs: tuple[str, ...] = ()  # keys that set the size of its term too, and that the remedy leaves alone

    def inputs(self, scenario: Scenario) -> list[str]:
        """The keys on which the size of its term chiefly rests."""
        return list(filter(scenario.uses, (*self.keys, *self.other_inputs)))

    def applies_to(self, scenario: Scenario) -> bool:
        return any(map(scenario.uses, self.keys)) and self.only_if(scenario)

    def remedied(self, scenario: Scenario) -> Scenario:
        return scenario.with_values(
            {key: min(scenario[key] * self.remedy_factor, SPECS[key].limits[1]) for key in self.keys}
        )


@dataclass(frozen=True, kw_only=True)
class DecaySource(Source):
    levels: str


@dataclass(frozen=True, kw_only=True)
class NoiseSource(Source):
    """Drawn once per shot. Gates share their draws, so `effect` may read no key of the pulse, hardware or laser."""

    effect: Callable[[Scenario, effects.Draws], Shots]
    own_normals: int = 0  # how many independent standard normals `effect` needs per shot, as `draws.own`


@dataclass(frozen=True, kw_only=True)
class LaserSource(Source):
    """It varies during the gate, and so is counted to first order from its spectrum. Its remedy halves that."""

    spectrum: Callable[[Laser], laser_spectra.Bands | None]
    disturbances: Mapping[str, tuple[Disturbance, ...]]  # by excitation: independent, and each with that spectrum

    def inputs(self, scenario: Scenario) -> list[str]:
        return list(filter(scenario.__getitem__, self.keys))

    def remedied(self, scenario: Scenario) -> Scenario:
        return scenario.with_values({key: laser_spectra.halved(scenario, key) for key in self.keys})


def with_spreads(scenario: Scenario, sigmas_um: Iterable[float]) -> Scenario:
    """With this radial and axial position spread, in place of any trap frequencies."""
    return scenario.with_values(dict(zip(TRAP_KEYS, sigmas_um, strict=True)) | dict.fromkeys(TRAP_KEYS.values()))


@dataclass(frozen=True, kw_only=True)
class PositionSource(NoiseSource):
    """It comes from where the atoms sit, which is given by their spreads or by their traps."""

    remedy: str = "halving both position spreads, by tighter traps or colder atoms,"
    keys: tuple[str, ...] = tuple(TRAP_KEYS)

    def remedied(self, scenario: Scenario) -> Scenario:
        return with_spreads(scenario, (sigma_um / 2 for sigma_um in spreads_um(scenario)))

    def inputs(self, scenario: Scenario) -> list[str]:
        has_trap = any(scenario[key] for key in TRAP_KEYS.values())
        return [*acting_keys(scenario), *["noise.temperature_uk"] * has_trap, *filter(scenario.uses, self.other_inputs)]


# The errors of the pulse itself. No one key sets them, so studies/remedies.py looks for the knob that helps most.
_SHAPE = ("atoms.blockade_mhz", "pulse.edge_ns", "pulse.delta_blue_mhz")
LEAKAGE = Source(name="leakage", label="Intrinsic: leakage", remedy="", other_inputs=_SHAPE)
PHASE = Source(name="phase", label="Intrinsic: phase", remedy="", other_inputs=_SHAPE)
SECOND_LEVEL = Source(
    name="second_level",
    label="Second Rydberg level",
    remedy="",
    keys=("atoms.second_level_mhz",),
    only_if=lambda scenario: scenario.atoms.second_level_mhz is not None,
)
DECAYS = [
    DecaySource(
        name="rydberg_decay",
        label="Rydberg decay",
        remedy="doubling the Rydberg lifetime, by a higher state or cold surroundings,",
        keys=("atoms.rydberg_lifetime_us",),
        remedy_factor=2,
        levels=RYDBERG,
    ),
    DecaySource(
        name="scattering",
        label="Scattering from |p⟩",
        remedy="an intermediate level that lives twice as long",
        keys=("atoms.intermediate_lifetime_us",),
        remedy_factor=2,
        other_inputs=("pulse.delta_blue_mhz", "pulse.blue_to_red", "pulse.sense"),
        levels=INTERMEDIATE,
    ),
    DecaySource(
        name="scattering_from_0",
        label="Scattering from |0⟩",
        remedy="an intermediate level that lives twice as long",
        keys=("atoms.intermediate_lifetime_us",),
        remedy_factor=2,
        other_inputs=("pulse.delta_blue_mhz", "pulse.blue_to_red"),
        only_if=lambda scenario: scenario.apparatus.qubit_splitting_mhz != 0,
        levels="0",
    ),
]
NOISES = [
    NoiseSource(
        name="doppler",
        label="Doppler shift",
        remedy="halving the temperature",
        keys=("noise.temperature_uk",),
        only_if=lambda scenario: scenario.noise.t2_star_us is None,
        effect=effects.doppler_shift,
    ),
    PositionSource(
        name="position",
        label="Atom position",
        other_inputs=("apparatus.waist_um", "apparatus.waist_blue_um", "apparatus.waist_red_um"),
        only_if=lambda scenario: scenario.apparatus.beam_profile == "gaussian",
        effect=effects.dimming_by_position,
    ),
    NoiseSource(
        name="intensity",
        label="Laser intensity",
        remedy="halving the intensity noise",
        keys=("noise.intensity_sigma",),
        effect=effects.intensity_spread,
    ),
    NoiseSource(
        name="magnetic",
        label="Magnetic field noise",
        remedy="halving the field noise",
        keys=("noise.magnetic_t2_us",),
        remedy_factor=2,
        only_if=lambda scenario: scenario.noise.t2_star_us is None,
        effect=effects.magnetic_shift,
    ),
    NoiseSource(
        name="dephasing",
        label="Dephasing T₂*",
        remedy="doubling T₂*",
        keys=("noise.t2_star_us",),
        remedy_factor=2,
        only_if=lambda scenario: scenario.noise.t2_star_us is not None,
        effect=effects.dephasing_shift,
    ),
    PositionSource(
        name="blockade_spread",
        label="Spread of B",
        other_inputs=("atoms.distance_um", "atoms.blockade_mhz"),
        only_if=lambda scenario: scenario.atoms.distance_um is not None,
        effect=effects.blockade_spread,
    ),
]
FREQUENCY_NOISE = LaserSource(
    name="laser_frequency_noise",
    label="Laser frequency noise",
    remedy="halving the spectrum of frequency noise",
    keys=("laser.frequency_noise_hz2_per_hz", "laser.servo_bump_hz2_per_hz", "laser.frequency_spectrum"),
    spectrum=laser_spectra.frequency_noise,
    disturbances=dict.fromkeys(("dipole", "quadrupole"), (Disturbance(rydberg_shift=math.tau),)),  # per MHz
)
INTENSITY_NOISE = LaserSource(
    name="laser_intensity_noise",
    label="Fast intensity noise",
    remedy="halving the spectrum of intensity noise",
    keys=("laser.intensity_noise_db_per_hz", "laser.intensity_spectrum"),
    spectrum=laser_spectra.intensity_noise,
    disturbances={
        "dipole": (Disturbance(intensity=1.0),),
        "quadrupole": (Disturbance(intensity=1.0), Disturbance(blue_intensity=1.0)),
    },
)
LASER_NOISES = [FREQUENCY_NOISE, INTENSITY_NOISE]
BLUE_FREQUENCY = Disturbance(rydberg_shift=math.tau, intermediate_shift=math.tau)


def sources_by_name() -> dict[str, Source]:
    return {each.name: each for each in (LEAKAGE, PHASE, SECOND_LEVEL, *DECAYS, *NOISES, *LASER_NOISES)}


def with_power_held(calibrated_on: Scenario) -> list[NoiseSource]:
    """The sources of noise for atoms that have spread since the lasers' power was set on this scenario."""
    held = functools.partial(effects.dimming_by_position, calibrated_on=calibrated_on)
    return [replace(each, effect=held) if each.effect is effects.dimming_by_position else each for each in NOISES]


def with_own_normals(scenario: Scenario, sources: Sequence[NoiseSource]) -> list[NoiseSource]:
    """The sources that act here and have normals of their own. Their columns follow the shared ones, in this order."""
    return [each for each in sources if each.own_normals and each.applies_to(scenario)]


def normal_count(scenario: Scenario, sources: Sequence[NoiseSource] = NOISES) -> int:
    """How many standard normals one shot takes."""
    return effects.NORMALS_PER_SHOT + sum(each.own_normals for each in with_own_normals(scenario, sources))


def shots_from_normals(scenario: Scenario, normals: Reals, sources: Sequence[NoiseSource] = NOISES) -> Shots:
    """The errors of the shots with these standard normal draws, which are (shots, `normal_count`)."""
    assert normals.shape[1] >= normal_count(scenario, sources)
    shared = effects.Draws.of(scenario, normals)
    unused = normals[:, effects.NORMALS_PER_SHOT :]
    shots = shared.no_errors()
    for source in sources:
        if source.applies_to(scenario):
            draws = replace(shared, own=unused[:, : source.own_normals])
            unused = unused[:, source.own_normals :]
            shots = shots.together_with(source.effect(scenario, draws))
    return shots
