"""The keys that gates share, each stated once. Sliders, links, flags and the docs' table are built from these.

The defaults are the paper's. Stored files and links leave defaults out, so they are part of format 1.
"""

from dataclasses import dataclass

from cztqd_core.scenario.spec import NEVER_US, key
from cztqd_core.scenario.spectrum import Spectrum

EXCITATIONS = ("dipole", "quadrupole")
SPECIES = {"rb87": "Rb-87", "cs133": "Cs-133", "sr88": "Sr-88", "yb171": "Yb-171"}


# fmt: off
@dataclass(frozen=True)
class Pulse:
    duration_us: float = key(
        label="Duration T", symbol="T", unit="µs", limits=(0.002, 5), slider=(0.005, 5), logarithmic=True,
        default={"dipole": 0.03, "quadrupole": 0.06},
        set_by_gate=True, help="Of one pulse; cTQD takes four, adiabatic two.")
    omega0_mhz: float = key(
        label="Rabi frequency Ω₀", symbol="Ω₀", unit="MHz", limits=(0.5, 300), slider=(1, 100), default=24.92,
        set_by_gate=True, help="Peak Ω/2π between |1⟩ and |r⟩.")
    delta0_mhz: float = key(
        label="Sweep Δ₀", symbol="Δ₀", unit="MHz", limits=(0, 500), slider=(0, 200), default=49.55,
        set_by_gate=True, help="The detuning runs from −Δ₀ to +Δ₀ in each pulse.")
    width: float = key(
        label="Width τ", symbol="τ", unit="T", limits=(0.1, 0.8), default=0.266,
        set_by_gate=True, help="1/e half-width of the Gaussian, as a share of T.")
    omega_blue_mhz: float = key(
        label="Blue Rabi frequency Ω_B0", symbol="Ω_B0", unit="MHz", limits=(1, 1000), slider=(10, 600), default=300.0,
        set_by_gate=True, help="Peak of the laser that drives |1⟩ ↔ |p⟩.")
    omega_red_mhz: float = key(
        label="Red Rabi frequency Ω_R0", symbol="Ω_R0", unit="MHz", limits=(1, 1000), slider=(10, 600), default=300.0,
        set_by_gate=True, help="Peak of the laser that drives |p⟩ ↔ |r⟩.")
    delta_blue_mhz: float = key(
        label="Detuning Δ_B", symbol="Δ_B", unit="MHz", limits=(50, 100_000), slider=(100, 5000), logarithmic=True,
        default=1762.9, either_sign=True, only_with="quadrupole",
        help="From |p⟩; positive for a laser below it. More means less scattering and a weaker drive.")
    width_blue: float = key(
        label="Blue width τ_B", symbol="τ_B", unit="T", limits=(0.2, 0.5), default=0.35,
        set_by_gate=True, help="1/e half-width of the blue pulse, as a share of T.")
    width_red: float = key(
        label="Red width τ_R", symbol="τ_R", unit="T", limits=(0.2, 0.5), default=0.35,
        set_by_gate=True, help="1/e half-width of the red pulse, as a share of T.")
    blue_to_red: float = key(
        label="Ratio of the lasers Ω_B/Ω_R", limits=(0.05, 20), slider=(0.2, 5), logarithmic=True, default=1.0,
        only_with="quadrupole", set_by_gate=True, help="The light shift that unequal lasers leave is compensated.")
    edge_ns: float = key(
        label="Edges", unit="ns", limits=(0, 200), slider=(0, 50), default=0.0, set_by_gate=True,
        help="Each pulse rises and falls over this time; with two photons, only the blue laser does. 0 is square.")
    edge_shape: str = key(
        label="Shape of the edges", choices=("sine", "blackman"), captions={"sine": "sin²", "blackman": "Blackman"},
        default="sine", set_by_gate=True, help="Of the amplitude. A Blackman edge starts more gently than sin² does.")
    sense: str = key(
        label="Sense of the pulse", choices=("normal", "mirrored"), default="normal", set_by_gate=True,
        help="Mirrored negates Δ and φ. With two photons one sense keeps the atom near the state that is dark to |p⟩, "
             "and scatters less: mirrored for Δ_B > 0, and normal for Δ_B < 0.")


@dataclass(frozen=True)
class Phases:
    inner_pi: float | None = key(
        label="Inner phase φ_r", symbol="φ_r", unit="π", limits=(-2, 2), slider=(0, 2), default=None,
        set_by_gate=True, help="Laser phase step within each pair of pulses.")
    outer_pi: float | None = key(
        label="Outer phase φ_R", symbol="φ_R", unit="π", limits=(-2, 2), slider=(0, 2), default=None,
        set_by_gate=True, help="Laser phase step between the two pairs.")


@dataclass(frozen=True)
class Atoms:
    blockade_mhz: float = key(
        label="Blockade B", symbol="B", unit="MHz", limits=(0, 1e6), slider=(0, 5000), logarithmic=True,
        default={"dipole": 3000.0, "quadrupole": 2000.0}, either_sign=True,
        help="Shift of |rr⟩, of either sign. At 0 the atoms do not interact.")
    rydberg_lifetime_us: float = key(
        label="Rydberg lifetime", unit="µs", limits=(0.5, NEVER_US), slider=(1, 2000), logarithmic=True,
        default={"dipole": 593.0, "quadrupole": 367.0}, help="|r⟩ decays at the rate 1/lifetime.")
    intermediate_lifetime_us: float = key(
        label="Lifetime of |p⟩", unit="µs", limits=(0.02, NEVER_US), slider=(0.02, 10), logarithmic=True,
        default=0.155, only_with="quadrupole", help="|p⟩ scatters light at the rate 1/lifetime.")
    distance_um: float | None = key(
        label="Distance between the atoms", unit="µm", limits=(0.5, 100), slider=(1, 15), logarithmic=True,
        default=None, help="If given, B varies from shot to shot as (distance/r)⁶. It does not set B itself. "
                           "Type none to leave it out.")
    second_level_mhz: float | None = key(
        label="Second Rydberg level: offset", unit="MHz", limits=(0, 10_000), slider=(1, 2000), logarithmic=True,
        default=None, either_sign=True,
        help="The energy of r′, the other Zeeman level that the lasers reach, less that of r. It is negative for a "
             "level below r. Type none to leave that level out.")
    second_level_coupling: float | None = key(
        label="Second Rydberg level: coupling", limits=(0, 2), slider=(0, 1), default=None,
        help="The Rabi frequency to r′, as a share of that to r. Unless given, it is 1/√3 with one photon and 1/3 with "
             "two.")


@dataclass(frozen=True)
class Noise:
    model: str = key(
        label="Noise model", choices=("lab", "paper"), default="lab",
        help="lab: each atom moves alone, the qubit phase is calibrated once, and the state is averaged first. "
             "paper: the atoms share every draw, and each shot corrects its own phase.")
    calibration: str = key(
        label="Lasers calibrated", choices=("noise-free", "noisy"), default="noise-free",
        captions={"noise-free": "On an atom at rest", "noisy": "On the moving atoms"},
        help="noise-free: Ω is that of an atom at rest at the focus. noisy: it is the mean that the moving atoms see, "
             "as a lab measures it, which takes a little more power.")
    sampling: str = key(
        label="Average over noise", choices=("random", "converged"), default="random",
        help="random: the mean of seeded random shots. converged: as many chosen shots as bring 1 − F within 2%.")
    temperature_uk: float = key(
        label="Temperature", unit="µK", limits=(0, 1000), slider=(0, 100), default=5.0,
        help="Sets the Doppler shift of |r⟩.")
    radial_sigma_um: float = key(
        label="Radial position σ", unit="µm", limits=(0, 5), slider=(0, 1.5), default=0.24,
        help="Spread across the beam, which dims the drive.")
    axial_sigma_um: float = key(
        label="Axial position σ", unit="µm", limits=(0, 50), slider=(0, 15), default=0.92,
        help="Spread along the beam.")
    radial_trap_khz: float | None = key(
        label="Radial trap", unit="kHz", limits=(0.1, 10_000), slider=(5, 500), logarithmic=True, default=None,
        help="The trap frequency ω/2π across the beam. If given, it and the temperature set the radial spread, "
             "zero-point motion included. Type none to leave it out.")
    axial_trap_khz: float | None = key(
        label="Axial trap", unit="kHz", limits=(0.1, 10_000), slider=(1, 500), logarithmic=True, default=None,
        help="The trap frequency ω/2π along the beam. If given, it and the temperature set the axial spread and "
             "the Doppler shift, zero-point motion included. Type none to leave it out.")
    intensity_sigma: float = key(
        label="Intensity σ", unit="relative", limits=(0, 0.5), slider=(0, 0.3),
        default={"dipole": 0.05, "quadrupole": 0.01}, help="Shot-to-shot spread of each laser's intensity.")
    magnetic_t2_us: float = key(
        label="Magnetic T₂", unit="µs", limits=(0.1, NEVER_US), slider=(0.5, 1000), logarithmic=True,
        default={"dipole": 50.0, "quadrupole": 34.0}, help="Field noise shifts |r⟩ with σ = √2/T₂.")
    t2_star_us: float | None = key(
        label="Measured T₂*", unit="µs", limits=(0.1, NEVER_US), slider=(0.5, 100), logarithmic=True, default=None,
        help="Of |1⟩ ↔ |r⟩. If given, it replaces the Doppler and field terms by one shift, with σ = √2/T₂*. "
             "Type none to leave it out.")
    t2_star_sharing: str = key(
        label="The shift behind T₂* is", choices=("independent", "shared"), default="independent",
        help="Independent for each atom, as a Doppler shift is; or shared by both, as a laser's drift is.")
    shots: int = key(
        label="Shots", integer=True, limits=(0, 100_000), slider=(0, 2000), default=100,
        help="Random runs of the gate. 0 skips the realistic figures.")
    seed: int = key(
        label="Seed", integer=True, limits=(0, 2**32 - 1), slider=(0, 100), default=0,
        help="The same seed draws the same shots.")


@dataclass(frozen=True)
class Laser:
    frequency_noise_hz2_per_hz: float = key(
        label="White frequency noise", unit="Hz²/Hz", limits=(0, 1e9), slider=(0, 1e5), logarithmic=True, default=0.0,
        help="One-sided; it gives a linewidth of π times this. With two photons, add the two lasers' spectra.")
    servo_bump_hz2_per_hz: float = key(
        label="Servo bump: height", unit="Hz²/Hz", limits=(0, 1e9), slider=(0, 1e6), logarithmic=True, default=0.0,
        help="The peak of a Gaussian that is added to the one-sided frequency noise.")
    servo_bump_centre_mhz: float = key(
        label="Servo bump: centre", unit="MHz", limits=(0.001, 1000), slider=(0.05, 50), logarithmic=True, default=1.0,
        help="Near the bandwidth of the laser's lock.")
    servo_bump_width_mhz: float = key(
        label="Servo bump: width", unit="MHz", limits=(1e-4, 1000), slider=(0.01, 10), logarithmic=True, default=0.3,
        help="Full width at half maximum.")
    intensity_noise_db_per_hz: float | None = key(
        label="Relative intensity noise", unit="dB/Hz", limits=(-200, -50), slider=(-160, -90), default=None,
        help="White and one-sided. With two photons each laser has this much, independently. "
             "Type none to leave it out.")
    band_mhz: float = key(
        label="Noise band: from 0 to", unit="MHz", limits=(0.001, 1000), slider=(0.1, 500), logarithmic=True,
        default=120.0, help="The white noise and the bump end here. A measured spectrum is used whole.")
    frequency_spectrum: Spectrum | None = key(  # noqa: RUF009 - it makes a field
        label="Measured frequency noise", is_spectrum=True, default=None,
        help="One-sided, as the power in each band in Hz². It replaces the white frequency noise and the bump.")
    intensity_spectrum: Spectrum | None = key(  # noqa: RUF009
        label="Measured intensity noise", is_spectrum=True, default=None,
        help="One-sided, as the relative variance in each band. It replaces the white intensity noise.")


@dataclass(frozen=True)
class Apparatus:
    mass_u: float = key(
        label="Atomic mass", unit="u", limits=(1, 300), default=132.905, help="Caesium by default.")
    wavelength_nm: float = key(
        label="Wavelength", unit="nm", limits=(150, 2000), default=319.0, only_with="dipole",
        help="Of the one-photon laser.")
    waist_um: float = key(
        label="Beam waist", unit="µm", limits=(0.5, 10_000), slider=(1, 100), logarithmic=True, default=2.5,
        only_with="dipole", help="1/e² intensity radius at the atom.")
    wavelength_blue_nm: float = key(
        label="Blue wavelength", unit="nm", limits=(150, 2000), default=459.0, only_with="quadrupole",
        help="Drives |1⟩ ↔ |p⟩. The two beams counter-propagate.")
    wavelength_red_nm: float = key(
        label="Red wavelength", unit="nm", limits=(150, 2000), default=1038.0, only_with="quadrupole",
        help="Drives |p⟩ ↔ |r⟩.")
    waist_blue_um: float = key(
        label="Blue waist", unit="µm", limits=(0.5, 10_000), slider=(1, 100), logarithmic=True, default=3.0,
        only_with="quadrupole", help="1/e² intensity radius at the atom.")
    waist_red_um: float = key(
        label="Red waist", unit="µm", limits=(0.5, 10_000), slider=(1, 100), logarithmic=True, default=3.0,
        only_with="quadrupole", help="1/e² intensity radius at the atom.")
    beam_profile: str = key(
        label="Beam profile", choices=("gaussian", "flat-top"), default="gaussian",
        help="A flat top gives an atom the same field wherever it sits, so the waists play no part.")
    qubit_splitting_mhz: float = key(
        label="Qubit splitting", unit="MHz", limits=(0, 1e5), slider=(0, 12_000), default=0.0, either_sign=True,
        only_with="quadrupole",
        help="Of |1⟩ above |0⟩. If not 0, the blue laser also shifts |0⟩ and scatters from it.")
    branch_r_to_0: float = key(
        label="Branching r → 0", limits=(0, 1), default={"dipole": 1 / 16, "quadrupole": 1 / 32},
        help="Share of Rydberg decays into |0⟩. What no branch takes is lost to |g⟩.")
    branch_r_to_1: float = key(
        label="Branching r → 1", limits=(0, 1), default={"dipole": 1 / 16, "quadrupole": 1 / 32},
        help="Share of Rydberg decays into |1⟩.")
    branch_r_to_p: float = key(
        label="Branching r → p", limits=(0, 1), default=0.5, only_with="quadrupole",
        help="Share of Rydberg decays into |p⟩.")
    branch_p_to_0: float = key(
        label="Branching p → 0", limits=(0, 1), default=1 / 16, only_with="quadrupole",
        help="Share of decays of |p⟩ into |0⟩.")
    branch_p_to_1: float = key(
        label="Branching p → 1", limits=(0, 1), default=1 / 16, only_with="quadrupole",
        help="Share of decays of |p⟩ into |1⟩.")


@dataclass(frozen=True)
class Hardware:
    rise_time_ns: float = key(
        label="Modulator rise time", unit="ns", limits=(0, 100), slider=(0, 30), default=0.0,
        help="From 10% to 90% of the field amplitude. 0 is ideal.")
    sample_rate_gsps: float = key(
        label="Sample rate", unit="GS/s", limits=(0, 100), slider=(0, 5), default=0.0,
        help="Of the waveform generator, which holds each sample. 0 is ideal.")


@dataclass(frozen=True)
class LabRecord:
    """What a lab says of itself. None of it enters a simulation."""

    atom: str | None = key(
        label="Atom", choices=tuple(SPECIES), captions=SPECIES, default=None,
        help="Names the atom. Choosing it on Your apparatus also fills in its mass, wavelengths and lifetimes.")
    series: str | None = key(
        label="Rydberg state", choices=("s1/2", "p3/2", "d5/2"), default=None,
        help="Of rubidium or caesium. One photon reaches P, and two photons reach S or D.")
    n: int | None = key(
        label="Principal number n", integer=True, limits=(40, 120), default=None, help="Of the Rydberg state.")
    surroundings_k: float | None = key(
        label="Surroundings", unit="K", limits=(0, 350), default=None,
        help="The temperature of the black-body light, which shortens the Rydberg lifetime. It is 300 K unless given.")
    field_gauss: float | None = key(
        label="Magnetic field", unit="G", limits=(0, 3000), default=None,
        help="On Your apparatus it fills in the second Rydberg level, for the states whose Zeeman shift is known. Type "
             "none to leave that level out.")
    measured_fidelity: float | None = key(
        label="Measured fidelity", limits=(0.25, 1), default=None,
        help="The average gate fidelity that the lab measured, such as 0.9935, with a lost atom counted as an error. "
             "The budget then shows what the model leaves unexplained. Type none to leave it out.")
    confirmed: tuple[str, ...] | None = key(
        label="Confirmed inputs", is_list_of_keys=True, default=None,
        help="The keys whose values are the lab's own, although they equal the value that would be assumed.")
# fmt: on


# By the level that decays: the key of its share into each level. What none takes is lost to |g⟩.
BRANCHES = {
    "r": {"0": "apparatus.branch_r_to_0", "1": "apparatus.branch_r_to_1", "p": "apparatus.branch_r_to_p"},
    "p": {"0": "apparatus.branch_p_to_0", "1": "apparatus.branch_p_to_1"},
}
