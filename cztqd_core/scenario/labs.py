"""Published experiments as scenarios, with where each value comes from.

No value is fitted. An assumed one rests on the grounds given beside it, and never on the error that it leads to.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

from cztqd_core.scenario.atoms.data import ROOM_TEMPERATURE_K, data_of
from cztqd_core.scenario.atoms.table import Level
from cztqd_core.scenario.model import Scenario
from cztqd_core.scenario.spec import NEVER_US, Value

PUBLISHED, SECOND_HAND, FROM_TABLE, ASSUMED = "published", "second-hand", "table", "assumed"


@dataclass(frozen=True)
class Input:
    key: str
    value: Value
    mark: str
    grounds: str = ""


@dataclass(frozen=True, eq=False)
class Lab:
    name: str  # of its preset
    atom: str
    authors: str
    reference: str
    inputs: tuple[Input, ...]
    record: Mapping[str, Value]  # the keys of `[lab]`: its atom, its state and what it measured

    @property
    def label(self) -> str:
        return f"{self.atom}, {self.authors}"

    @functools.cached_property
    def scenario(self) -> Scenario:
        return Scenario({each.key: each.value for each in self.inputs} | {"noise.sampling": "converged", **self.record})


def _unused_waist(key: str) -> Input:
    return Input(key, 10_000, ASSUMED, "Plays no part with a flat top.")


_LAB_NOISE = Input("noise.model", "lab", ASSUMED, "Each atom moves alone, and the qubit phase is calibrated once.")
_TABULATED = "The isotope's tabulated mass."
_AS_FOR_RUBIDIUM = "The trap is not known: as for the rubidium lab."

# What neither one-photon lab is known to state.
_ONE_PHOTON_ASSUMPTIONS = (
    Input("pulse.edge_ns", 0, ASSUMED, "Square, since with one photon there is no |p⟩ to leak to."),
    Input("pulse.edge_shape", "sine", ASSUMED, "It plays no part in a square pulse."),
    Input("pulse.sense", "normal", ASSUMED, "With one photon it matters only through the finite B."),
    Input("noise.radial_sigma_um", 0.05, ASSUMED, _AS_FOR_RUBIDIUM),
    Input("noise.axial_sigma_um", 0.26, ASSUMED, _AS_FOR_RUBIDIUM),
    Input("noise.magnetic_t2_us", NEVER_US, ASSUMED, "No field noise, since no figure for it is known."),
    _LAB_NOISE,
)

RUBIDIUM = Lab(
    "lab-rb",
    "⁸⁷Rb",
    "Evered et al. 2023",
    "arXiv:2304.05420",
    (
        Input("excitation", "quadrupole", PUBLISHED, "Two photons, to 53S."),
        Input("protocol", "time-optimal", PUBLISHED, "Calibrated here; their phase profile differs slightly."),
        Input("pulse.omega0_mhz", round(237 * 303 / (2 * 7800), 5), PUBLISHED, "From Ω_B = 237 and Ω_R = 303 MHz."),
        Input("pulse.blue_to_red", round(237 / 303, 6), PUBLISHED, "From the same."),
        Input("pulse.delta_blue_mhz", 7800, PUBLISHED, "Its sign is assumed: the side away from the line of |0⟩."),
        Input("pulse.sense", "mirrored", PUBLISHED, "The dark sense, which scatters less."),
        Input("pulse.edge_ns", 20, PUBLISHED, "Roughly."),
        Input("pulse.edge_shape", "blackman", PUBLISHED),
        Input("atoms.second_level_mhz", -24, PUBLISHED, "The other Zeeman level of 53S."),
        Input("atoms.second_level_coupling", 0.333333, PUBLISHED, "It raises their scattering by 4/3."),
        Input("atoms.blockade_mhz", 450, PUBLISHED, "Roughly."),
        Input("atoms.distance_um", 2, PUBLISHED),
        Input("atoms.rydberg_lifetime_us", 88, PUBLISHED),
        Input("atoms.intermediate_lifetime_us", 0.11, PUBLISHED),
        Input("noise.t2_star_us", 3, PUBLISHED, "Stands for every shift of |r⟩."),
        Input("noise.temperature_uk", 10, PUBLISHED, "Roughly. Its Doppler shift is part of T₂*."),
        Input("apparatus.mass_u", 86.909, PUBLISHED, _TABULATED),
        Input("apparatus.wavelength_blue_nm", 420, PUBLISHED),
        Input("apparatus.wavelength_red_nm", 1013, PUBLISHED),
        Input("apparatus.beam_profile", "flat-top", PUBLISHED),
        Input("apparatus.qubit_splitting_mhz", 6835, PUBLISHED),
        Input("apparatus.branch_r_to_0", 0.053, PUBLISHED),
        Input("apparatus.branch_r_to_1", 0.053, PUBLISHED),
        Input("apparatus.branch_r_to_p", 0, PUBLISHED, "Their other decays all leave the qubit."),
        Input("apparatus.branch_p_to_0", 0.1354, PUBLISHED),
        Input("apparatus.branch_p_to_1", 0.2504, PUBLISHED),
        Input("noise.t2_star_sharing", "independent", ASSUMED, "The worse of the two; the budget shows both."),
        Input("noise.radial_sigma_um", 0.05, ASSUMED, "(w/2)√(T/U) for their 1 mK trap, with a usual w = 1 µm."),
        Input("noise.axial_sigma_um", 0.26, ASSUMED, "The Rayleigh length × √(T/2U), for that waist at 850 nm."),
        Input("noise.intensity_sigma", 0, ASSUMED, "Its main effect, the light shift, is part of T₂*."),
        Input("noise.magnetic_t2_us", NEVER_US, ASSUMED, "Field noise is part of T₂*."),
        _LAB_NOISE,
        _unused_waist("apparatus.waist_blue_um"),
        _unused_waist("apparatus.waist_red_um"),
    ),
    {"lab.atom": "rb87", "lab.series": "s1/2", "lab.n": 53, "lab.field_gauss": 8.574, "lab.measured_fidelity": 0.9948},
)

STRONTIUM = Lab(
    "lab-sr",
    "⁸⁸Sr",
    "Tsai et al. 2025",
    "PRX Quantum 6, 010331",
    (
        Input("protocol", "time-optimal", PUBLISHED),
        Input("apparatus.mass_u", 87.906, PUBLISHED, _TABULATED),
        Input("excitation", "dipole", SECOND_HAND, "One photon, to n = 61."),
        Input("pulse.omega0_mhz", 7.7, SECOND_HAND),
        Input("atoms.distance_um", 3.3, SECOND_HAND),
        Input("atoms.rydberg_lifetime_us", round(1 / (1 / 78 + 1 / 166), 2), SECOND_HAND, "Channels of 78 and 166 µs."),
        Input("noise.intensity_sigma", 0.008, SECOND_HAND),
        Input("atoms.blockade_mhz", 130, ASSUMED, "Rubidium's C₆, scaled from 53S to n = 61, at this distance."),
        Input("noise.temperature_uk", 2.7, ASSUMED, "As in the ytterbium lab, whose atom also has a narrow line."),
        Input("apparatus.wavelength_nm", 317, ASSUMED, "The usual line, from the clock state to ³S₁."),
        Input("apparatus.beam_profile", "flat-top", ASSUMED, "One beam for the array, far wider than an atom moves."),
        Input("apparatus.branch_r_to_0", 0, ASSUMED, "Every decay counts as loss, the worst case."),
        Input("apparatus.branch_r_to_1", 0, ASSUMED, "The same."),
        *_ONE_PHOTON_ASSUMPTIONS,
        _unused_waist("apparatus.waist_um"),
    ),
    {"lab.atom": "sr88", "lab.n": 61, "lab.measured_fidelity": 0.9971},
)

YTTERBIUM = Lab(
    "lab-yb",
    "¹⁷¹Yb",
    "Liu et al. 2026",
    "arXiv:2606.05060",
    (
        Input("excitation", "dipole", PUBLISHED, "One photon."),
        Input("pulse.omega0_mhz", 6, PUBLISHED),
        Input("atoms.distance_um", 2, PUBLISHED),
        Input("atoms.rydberg_lifetime_us", 42, PUBLISHED, "± 2 µs."),
        Input("noise.temperature_uk", 2.7, PUBLISHED),
        Input("apparatus.mass_u", 170.936, PUBLISHED, _TABULATED),
        Input("apparatus.wavelength_nm", 302, PUBLISHED),
        Input("apparatus.beam_profile", "gaussian", PUBLISHED),
        Input("apparatus.waist_um", 12, PUBLISHED),
        Input(
            "protocol",
            "amplitude-robust",
            ASSUMED,
            "It is their kind of gate, but not their waveform, which is shown only as a figure.",
        ),
        Input(
            "apparatus.branch_r_to_0",
            0.05,
            PUBLISHED,
            "About 90% of decays leave the qubit; the rest is split evenly here.",
        ),
        Input("apparatus.branch_r_to_1", 0.05, PUBLISHED, "The other half of that rest."),
        Input("atoms.blockade_mhz", 450, ASSUMED, "As in the rubidium lab, at the same distance."),
        Input("noise.intensity_sigma", 0.008, ASSUMED, "As in the strontium lab, which also has one UV laser."),
        *_ONE_PHOTON_ASSUMPTIONS,
    ),
    {"lab.atom": "yb171", "lab.measured_fidelity": 0.996},
)

_CAESIUM_69S = data_of(Level("Cs133", 69, "S1/2"), ROOM_TEMPERATURE_K, None).values
_AS_IN_THE_PAPER = "As Dalal and Sanders have it for caesium."
_AS_FOR_A_NEW_LAB = "Not known: the typical value that a new lab starts from."

CAESIUM = Lab(
    "lab-cs",
    "¹³³Cs",
    "Radnaev et al. 2024",
    "arXiv:2408.08288",
    (
        Input("excitation", "quadrupole", SECOND_HAND, "Two photons, to 69S by way of 7P1/2."),
        Input("pulse.omega0_mhz", 3, SECOND_HAND),
        Input("pulse.delta_blue_mhz", 2100, SECOND_HAND, "Quoted as −2.1 GHz, which is taken to mean below the line."),
        Input("atoms.blockade_mhz", 10.3, SECOND_HAND, "A weak blockade: under four times the Rabi frequency."),
        Input("atoms.distance_um", 6, SECOND_HAND),
        *(Input(key, value, FROM_TABLE, "For 69S at 300 K.") for key, value in _CAESIUM_69S.items() if "." in key),
        Input("protocol", "time-optimal", ASSUMED, "Their pulse was not found. It lasts 416 ns."),
        Input("pulse.blue_to_red", 1, ASSUMED, "Equal lasers, which leave no light shift between |1⟩ and |r⟩."),
        Input("pulse.edge_ns", 20, ASSUMED, "As in the rubidium lab."),
        Input("pulse.edge_shape", "sine", ASSUMED, "It matters little at this length."),
        Input("pulse.sense", "mirrored", ASSUMED, "The dark sense, which scatters less."),
        Input("noise.temperature_uk", 10, ASSUMED, _AS_FOR_A_NEW_LAB),
        Input("noise.radial_trap_khz", 100, ASSUMED, _AS_FOR_A_NEW_LAB),
        Input("noise.axial_trap_khz", 20, ASSUMED, _AS_FOR_A_NEW_LAB),
        Input("noise.intensity_sigma", 0.005, ASSUMED, _AS_FOR_A_NEW_LAB),
        Input("noise.magnetic_t2_us", NEVER_US, ASSUMED, "No field noise, since no figure for it is known."),
        Input("noise.calibration", "noisy", ASSUMED, "A lab measures Ω on its moving atoms."),
        Input("apparatus.branch_r_to_0", 1 / 32, ASSUMED, _AS_IN_THE_PAPER),
        Input("apparatus.branch_r_to_1", 1 / 32, ASSUMED, _AS_IN_THE_PAPER),
        Input("apparatus.branch_r_to_p", 1 / 2, ASSUMED, _AS_IN_THE_PAPER),
        Input("apparatus.branch_p_to_0", 1 / 16, ASSUMED, _AS_IN_THE_PAPER),
        Input("apparatus.branch_p_to_1", 1 / 16, ASSUMED, _AS_IN_THE_PAPER),
        Input("apparatus.beam_profile", "gaussian", ASSUMED, _AS_FOR_A_NEW_LAB),
        Input("apparatus.waist_blue_um", 20, ASSUMED, _AS_FOR_A_NEW_LAB),
        Input("apparatus.waist_red_um", 20, ASSUMED, _AS_FOR_A_NEW_LAB),
        _LAB_NOISE,
    ),
    {"lab.atom": "cs133", "lab.series": "s1/2", "lab.n": 69, "lab.measured_fidelity": 0.9935},
)

LABS = {lab.name: lab for lab in (RUBIDIUM, STRONTIUM, YTTERBIUM, CAESIUM)}
