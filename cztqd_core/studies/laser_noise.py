"""Which frequencies of laser noise cost a gate."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cztqd_core.base.errors import InputError
from cztqd_core.base.units import Reals
from cztqd_core.engine.fast.perturbation import Disturbance
from cztqd_core.engine.interface import System
from cztqd_core.families.calibration.gate import gate_of
from cztqd_core.fidelity.laser.loss import laser_loss
from cztqd_core.fidelity.laser.response import responses
from cztqd_core.fidelity.measures import AVERAGE_GATE
from cztqd_core.fidelity.noise.laser_spectra import HZ_PER_MHZ, Bands
from cztqd_core.fidelity.noise.sources import BLUE_FREQUENCY, FREQUENCY_NOISE, INTENSITY_NOISE, LaserSource
from cztqd_core.readers.waveforms import Waveform
from cztqd_core.scenario import Scenario

_HIGHEST_MHZ = 1e5
_LOWEST_SHOWN_MHZ = 0.01  # unless a spectrum starts lower
_POINTS_PER_DECADE, _POINTS_PER_RIPPLE, _MOST_EVEN_POINTS = 30, 8, 600  # I(f) ripples with a period of 1/Tg


@dataclass(frozen=True, eq=False)
class NoiseResponse:
    """I(f): the loss of average gate fidelity per unit variance of a tone. Each array has the frequencies' shape.

    Attributes:
        frequencies_mhz: As given.
        frequency: Per MHz² of a shift of |r⟩ on both atoms. With two photons that is noise on the sum of the lasers'
            frequencies, taken as the red laser's.
        intensity: Per unit variance of the relative intensity. With two photons it is the sum over both lasers, which
            is the response to two independent lasers with the same spectrum.
        frequency_red, frequency_blue: Of each laser; None with one photon. The blue laser also moves the detuning from
            |p⟩, so it differs slightly.
        intensity_red, intensity_blue: Likewise. Given the qubit splitting, the blue includes its shift of |0⟩.
    """

    frequencies_mhz: Reals
    frequency: Reals
    intensity: Reals
    frequency_red: Reals | None = None
    frequency_blue: Reals | None = None
    intensity_red: Reals | None = None
    intensity_blue: Reals | None = None


def _checked(frequencies_mhz: ArrayLike) -> Reals:
    allowed = f"frequencies_mhz must be numbers from 0 to {_HIGHEST_MHZ:g} MHz"
    try:
        given = np.asarray(frequencies_mhz)
    except ValueError:
        raise InputError(allowed) from None
    if given.dtype.kind not in "iuf":
        raise InputError(allowed)
    if (outside := given[~((given >= 0) & (given <= _HIGHEST_MHZ))]).size:
        raise InputError(f"{allowed}, since the response is one-sided, and one is {outside[0]:g}")
    return given.astype(np.float64)


def _at(system: System, disturbances: tuple[Disturbance, ...], frequencies_mhz: Reals) -> list[Reals]:
    found = responses(system, disturbances, float(frequencies_mhz.max(initial=0.0)))
    return [each.in_bands(frequencies_mhz.ravel())[AVERAGE_GATE].reshape(frequencies_mhz.shape) for each in found]


def noise_response(
    scenario: Scenario, frequencies_mhz: ArrayLike, *, waveform: Waveform | None = None
) -> NoiseResponse:
    """How much a gate suffers from laser noise at each frequency.

    To first order, noise with the one-sided spectrum S lowers the average gate fidelity by

        ∫₀^∞ S(f) I(f) df,

    where I(f) is the loss per unit variance of a tone at f with a random phase. Leakage counts as error, the
    calibration is held, and decay is left out. Frequency noise shifts |r⟩ of both atoms, and relative intensity noise
    ε scales a laser's Ω by √(1 + ε). With f in MHz, S is in MHz²/MHz (10⁻⁶ × Hz²/Hz), or in 1/MHz (10⁶ × 1/Hz).
    I can be negative where a tone undoes part of a faulty gate's own error. docs/laser.md gives the method.

    Args:
        scenario: The gate, with its hardware. Its `[noise]` and `[laser]` play no part.
        frequencies_mhz: Of the tones, from 0 up, in any order and shape.
        waveform: From `read_waveform`; takes the place of the pulse.

    Returns:
        Arrays of the same shape: `.frequency`, per MHz², and `.intensity`, per unit relative variance. With two
        photons, `.frequency` is for the sum of the lasers' frequencies, and `.intensity` for two independent lasers
        with the same spectrum. `.frequency_blue`, `.frequency_red`, `.intensity_blue` and `.intensity_red` then give
        each laser's own.

    Raises:
        InputError: If a frequency is negative or not finite, or too high for so long a gate.

    Example:
        >>> response = noise_response(Scenario({"protocol": "time-optimal"}), [0, 10])
        >>> response.intensity.round(1)
        array([1.1, 1.2])
    """
    frequencies, system = _checked(frequencies_mhz), gate_of(scenario, waveform).on(scenario)
    disturbances = FREQUENCY_NOISE.disturbances[scenario.excitation] + INTENSITY_NOISE.disturbances[scenario.excitation]
    if scenario.excitation == "dipole":
        return NoiseResponse(frequencies, *_at(system, disturbances, frequencies))
    frequency, red, blue = _at(system, disturbances, frequencies)
    (frequency_blue,) = _at(system, (BLUE_FREQUENCY,), frequencies)
    return NoiseResponse(frequencies, frequency, red + blue, frequency.copy(), frequency_blue, red, blue)


@dataclass(frozen=True, eq=False)
class NoiseCurves:
    """One kind of noise against frequency, for a chart. Losses are of the average gate fidelity."""

    frequencies_mhz: Reals  # rising, and above 0; it holds every edge of the spectrum, so that no spur falls between
    density_per_hz: Reals  # Hz²/Hz or 1/Hz, between the frequency before and this one: draw it as steps
    response: Reals  # I(f), per MHz² or per unit relative variance
    running_loss: Reals  # ∫S·I df from 0 to each frequency
    warnings: list[str]

    @property
    def loss(self) -> float:
        return float(self.running_loss[-1])


def _grid_mhz(bands: Bands, duration_us: float) -> Reals:
    """From 0. Even in log f, and nowhere too coarse for the ripple."""
    top_mhz = bands.edges_mhz[-1]
    low_mhz = min(_LOWEST_SHOWN_MHZ, top_mhz / 100, bands.edges_mhz[0] or math.inf)
    logarithmic = np.geomspace(low_mhz, top_mhz, math.ceil(_POINTS_PER_DECADE * math.log10(top_mhz / low_mhz)))
    even = np.linspace(0, top_mhz, 2 + min(math.ceil(_POINTS_PER_RIPPLE * top_mhz * duration_us), _MOST_EVEN_POINTS))
    return np.unique(np.concatenate([logarithmic, even, bands.edges_mhz]))


def _curves(scenario: Scenario, system: System, source: LaserSource, hz_scale: float) -> NoiseCurves:
    given = source.spectrum(scenario.laser) or Bands(np.array([0.0, scenario.laser.band_mhz]), np.zeros(1))
    bands = given.cut_at(_grid_mhz(given, system.schedule.duration_us))
    frequencies_mhz, widths_mhz = bands.edges_mhz[1:], np.diff(bands.edges_mhz)
    found = responses(system, source.disturbances[scenario.excitation], frequencies_mhz[-1])
    at_edges = np.sum([each.in_bands(frequencies_mhz)[AVERAGE_GATE] for each in found], axis=0)
    in_bands = np.sum([each.in_bands(bands.centres_mhz, widths_mhz)[AVERAGE_GATE] for each in found], axis=0)
    density_per_hz = hz_scale * bands.powers / (widths_mhz * HZ_PER_MHZ)
    warnings = laser_loss(scenario, system).warnings
    return NoiseCurves(frequencies_mhz, density_per_hz, at_edges, np.cumsum(bands.powers * in_bands), warnings)


def noise_curves(scenario: Scenario, *, waveform: Waveform | None = None) -> dict[str, NoiseCurves]:
    """Under "frequency" and "intensity". A kind that is off still has its response, over the scenario's band."""
    system = gate_of(scenario, waveform).on(scenario)
    return {
        "frequency": _curves(scenario, system, FREQUENCY_NOISE, HZ_PER_MHZ**2),
        "intensity": _curves(scenario, system, INTENSITY_NOISE, 1.0),
    }
