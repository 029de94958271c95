import math

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, noise_response, read_spectrum
from cztqd_core.readers.spectra import MAX_BYTES, MAX_ROWS
from cztqd_core.scenario.spectrum import MAX_BANDS
from cztqd_core.studies.laser_noise import noise_curves
from cztqd_core.views.figures.laser_noise import GateCurves, noise_figure
from tests.marks import first_quick

FLAT = {"unit": "Hz^2/Hz", "one_sided": True}
IN_HZ = FLAT | {"frequency_unit": "Hz"}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        if not isinstance(content, str):
            content = "\n".join(f"{f!r},{value!r}" for f, value in np.column_stack(content).tolist())
        (tmp_path / "spectrum.csv").write_text(content, encoding="utf-8")
        return read_spectrum(tmp_path / "spectrum.csv", **options)

    return read


def bands(measured):
    (spectrum,) = measured.values.values()
    return np.array(spectrum.edges_hz), np.array(spectrum.powers)


def variance(measured):
    return bands(measured)[1].sum()


F = np.linspace(1e3, 1e6, 50)


@pytest.mark.parametrize(
    ("unit", "values", "one_sided", "key", "density"),
    [
        ("Hz^2/Hz", 0 * F + 400, True, "frequency", 400),
        ("hz2_per_hz", 0 * F + 400, False, "frequency", 800),
        ("Hz/sqrt(Hz)", 0 * F + 20, True, "frequency", 400),
        ("Hz/√Hz", 0 * F + 20, False, "frequency", 800),
        ("rad²/Hz", 400 / F**2, True, "frequency", 400),
        *(("dBc/Hz", 10 * np.log10(200 / F**2), sides, "frequency", 400) for sides in (None, True, False)),
        ("1/Hz", 0 * F + 1e-12, True, "intensity", 1e-12),
        ("dB/Hz", 0 * F - 120, False, "intensity", 2e-12),
    ],
)
def test_white_noise_in_each_unit(read, unit, values, one_sided, key, density):
    measured = read((F, values), unit=unit, one_sided=one_sided, frequency_unit="hz")
    edges_hz, powers = bands(measured)
    assert list(measured.values) == [f"laser.{key}_spectrum"]
    assert (edges_hz[0], edges_hz[-1]) == (1e3, 1e6)
    assert powers / np.diff(edges_hz) == pytest.approx(density, rel=3e-3, abs=0)


def test_dbc_is_the_power_in_one_sideband_of_a_modulated_carrier(read):
    samples, tone_hz, depth_rad = 4096, 500.0, 0.01  # one second, so that a bin is 1 Hz
    field = np.exp(1j * depth_rad * np.sin(math.tau * tone_hz * np.arange(samples) / samples))
    power = np.abs(np.fft.fft(field)) ** 2
    sideband_dbc = 10 * np.log10(power[1:1000] / power[0] + 1e-30)
    measured = read((np.arange(1.0, 1000), sideband_dbc), unit="dBc/Hz", frequency_unit="Hz")
    assert variance(measured) == pytest.approx((depth_rad * tone_hz) ** 2 / 2, rel=1e-3)


@pytest.mark.parametrize(
    "content",
    [
        "Frequency (MHz),PSD\n1,2\n2,4\n3,2",
        "Laser 2, 5 January\n\nf_KHZ;S\n3000;2,0\n1000;2,0\n2000;3,5\n2000;4,5\nEnd",
        "f\tS\nGHz\tHz²/Hz\n0.001\t2\n0.002\t4\n0.003\t2",
        "PSD,Frequency [Hz]\n2,1e6\n4,2e6\n2,3e6",
        ",freq_mhz,psd\n0,1,2\n1,2,4\n2,3,2",
        "f (MHz),rbw,S (Hz^2/Hz)\n0,1,nan\n1,1,2\n2,1,4\n3,1,2\n5000,1,7",
    ],
)
def test_one_spectrum_written_in_many_ways(read, content):
    measured = read(content, **FLAT)
    assert variance(measured) == pytest.approx(6e6, rel=1e-4)
    assert not measured.warnings


def test_a_two_sided_spectrum_may_list_its_negative_half(read):
    measured = read("0,3\n1e6,3\n-2e6,3\n-1e6,3", **IN_HZ | {"one_sided": False})
    assert variance(measured) == pytest.approx(3 * 4e6, rel=1e-4)


def test_a_datasheets_corners_are_joined_by_power_laws(read):
    assert variance(read("1e2,1e6\n1e3,1e4\n1e5,1", **IN_HZ)) == pytest.approx(1e10 * (1e-2 - 1e-5), rel=1e-3)


@pytest.mark.parametrize("seed", first_quick(1, [0, 1, 2]))
def test_narrow_spurs_keep_their_power_and_frequency(read, seed):
    rng = np.random.default_rng(seed)
    f = np.arange(1, 100_001) * 500.0
    densities = (100 + 1e12 / f**2) * rng.exponential(size=len(f))
    spurs = rng.choice(np.arange(2000, 99_000), 12, replace=False)
    densities[spurs] = 1e8 * rng.uniform(0.3, 3, len(spurs))
    order = rng.permutation(len(f))
    edges_hz, powers = bands(read((f[order], densities[order]), **IN_HZ))
    assert len(powers) <= MAX_BANDS
    assert powers.sum() == pytest.approx(np.trapezoid(densities, f), rel=2e-3)
    below = np.insert(np.cumsum(powers), 0, 0)
    within = np.interp(f[spurs] + 1000, edges_hz, below) - np.interp(f[spurs] - 1000, edges_hz, below)
    assert within == pytest.approx(500 * densities[spurs], rel=0.05)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("f (Hz),S (Hz^2/Hz)\n1,1\n2,1", {"one_sided": True}, "unit is not given"),
        ("1,1\n2,1", IN_HZ | {"unit": "dBV"}, "unit = 'dBV' is not allowed"),
        ("1,1\n2,1", IN_HZ | {"one_sided": None}, "one_sided is not given"),
        ("1,1\n2,1", IN_HZ | {"one_sided": "no"}, "one_sided = 'no'"),
        ("1,1\n2,1", FLAT, "does not give the unit of its frequencies"),
        ("Span 10 MHz, RBW 1 kHz\n1,1\n2,1", FLAT, "does not give the unit"),
        ("f (mHz),S\n1,1\n2,1", FLAT, "does not give the unit"),
        ("1,1\n2,1", FLAT | {"frequency_unit": "rpm"}, "must be Hz, kHz"),
        ("1,1\n2,1", FLAT | {"frequency_unit": "rad/s"}, "angular, in rad/s"),
        ("1,1,1\n2,1,1", IN_HZ, "3 columns of numbers: say which"),
        ("1,1,1\n2,1,1", IN_HZ | {"columns": (0, 1)}, "from 1 to 3"),
        ("f,S\n1,1\n2,-90", IN_HZ, "row 3, column 'S': -90 is negative.*decibels"),
        ("1,1\n-2,1", IN_HZ, "row 2, column 1: -2 is a negative frequency"),
        ("1,1\n2,nan\n3,1", IN_HZ, "row 2, column 2: 'nan' is not a finite"),
        ("1,1\n1,2", IN_HZ, "at least 2 different frequencies"),
        ("1e3,1\n1e6,2", FLAT | {"frequency_unit": "MHz"}, "check their unit"),
        ("1,140\n1e6,150", IN_HZ | {"unit": "dB/Hz"}, "check the unit and the sign"),
        ("0,1e300\n1,1e300", IN_HZ | {"unit": "dBc/Hz"}, "far more noise"),
        pytest.param("1,1\n" * 2 * MAX_ROWS, IN_HZ, "limit of 1,000,000 rows", id="rows"),
    ],
)
def test_bad_input_is_refused_with_its_cause(read, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)


def test_a_huge_file_is_refused(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_spectrum(tmp_path / "huge.csv", **IN_HZ)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("f,S (rad^2/Hz)\n1,1\n1e6,1", "says rad²/Hz, but it was read in Hz²/Hz"),
        ("f,S (kHz^2/Hz)\n1,1\n1e6,1", "says kHz^2/Hz"),
        ("f (kHz),S\n1,1\n1e6,1", "says kHz, but it was read in Hz"),
        ("f,RIN\n1,1\n1e6,1", "says RIN"),
        ("0.1,1\n30,1", "ends at 30 Hz"),
        ("0,1e6\n1e5,1\n2e5,1", "row at 0 Hz"),
    ],
)
def test_a_likely_slip_gets_a_warning(read, content, doubt):
    (warning,) = read(content, **IN_HZ).warnings
    assert doubt in warning


def test_a_spectrum_is_kept_in_a_saved_scenario(read, tmp_path):
    scenario = Scenario().with_values(read("0,1,5\n1e6,1,5", **IN_HZ, columns=(1, 3)).values)
    scenario.save(tmp_path / "lab.toml")
    assert sum(Scenario.load(tmp_path / "lab.toml").laser.frequency_spectrum.powers) == pytest.approx(5e6, rel=1e-4)


@pytest.mark.parametrize("protocol", ["ctqd", "time-optimal"])
@pytest.mark.parametrize(("unit", "kind", "level"), [("Hz^2/Hz", "frequency", 10.0), ("1/Hz", "intensity", 1e-14)])
def test_the_bands_cost_a_gate_what_the_whole_file_does(read, protocol, unit, kind, level):
    rng, f = np.random.default_rng(3), np.arange(1, 20_001) * 2500.0
    densities = level * (1 + 1e6 / f + 30 * np.exp(-(((f - 2e6) / 3e5) ** 2))) * rng.exponential(size=len(f))
    densities[rng.choice(len(f), 8)] = 2e4 * level
    scenario = Scenario({"protocol": protocol}).with_values(read((f, densities), **IN_HZ | {"unit": unit}).values)
    coarse_mhz = np.linspace(0, 50, 1001)
    response = np.interp(f / 1e6, coarse_mhz, getattr(noise_response(scenario, coarse_mhz), kind))
    whole = np.trapezoid(densities * response, f) * (1e-12 if kind == "frequency" else 1)
    assert noise_curves(scenario)[kind].loss == pytest.approx(whole, rel=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_odd_spectra_give_finite_curves_or_an_input_error(read):
    rng, drawn = np.random.default_rng(5), 0
    frequencies = [0, 1e-9, 1e-3, 1, 1 + 2e-16, 10, 1e6, 1e6 + 1e-9, 1e6 + 1, 99_999_999.99, 1e8, 1e300]
    for _ in range(30):
        rows = rng.integers(2, 7)
        try:
            measured = read((rng.choice(frequencies, rows), rng.choice([0, 1e-320, 1e-9, 1, 1e9], rows)), **IN_HZ)
        except InputError:
            continue
        curves = noise_curves(Scenario().with_values(measured.values))
        figure = noise_figure("frequency", [GateCurves("Gate", "#000000", curves)], note="")
        assert np.isfinite(curves["frequency"].running_loss).all()
        assert np.isfinite([figure["layout"][name]["range"] for name in ("xaxis", "yaxis", "yaxis3")]).all()
        drawn += 1
    assert drawn > 20
