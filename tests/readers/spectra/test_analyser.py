"""Traces as spectrum analysers save them. The stored files' powers are from a separate calculation."""

import numpy as np
import pytest
import scipy

from cztqd_core import InputError, Scenario, error_budget, read_spectrum
from tests.support import LAB_FILES

PHOTODIODE = {"unit": "dBm", "dc_volts": 0.8}
BEAT = {"unit": "dBm", "beat_note": True, "rbw_hz": 1e3}
IN_HZ2 = {"unit": "Hz^2/Hz", "one_sided": True}
TRACE = np.loadtxt(LAB_FILES / "analyser_dbm.csv", delimiter=",", skiprows=11)


@pytest.fixture
def read(tmp_path):
    def run(header, *columns, separator=",", **options):
        rows = (separator.join(f"{value:.12g}" for value in row) for row in zip(*columns, strict=True))
        (tmp_path / "trace").write_text("\n".join([header, *rows]), encoding="utf-8")
        return read_spectrum(tmp_path / "trace", **options)

    return run


def power(measured):
    (spectrum,) = measured.values.values()
    return sum(spectrum.powers)


@pytest.mark.parametrize(
    ("name", "options", "key", "expected"),
    [
        ("analyser_dbm.csv", PHOTODIODE, "intensity", 1.660e-6),
        ("analyser_dbm.csv", {"dc_volts": -0.8, "impedance_ohm": 75}, "intensity", 1.5 * 1.660e-6),
        ("beat_note.csv", BEAT, "frequency", 3.94e8),
        ("beat_note.csv", BEAT | {"beat_share": 0.5}, "frequency", 1.97e8),
    ],
)
def test_the_stored_traces(name, options, key, expected):
    measured = read_spectrum(LAB_FILES / name, **options)
    assert (power(measured), measured.warnings) == (pytest.approx(expected, rel=1e-3), ())
    assert error_budget(Scenario({"noise.shots": 2}).with_values(measured.values)).terms[f"laser_{key}_noise"].mean > 0


@pytest.mark.parametrize(
    ("header", "separator", "hertz"),
    [
        ("Type;FSV-7;\nRBW;3000.000000;Hz\nVBW;300;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nValues;80;", ";", 1),
        ("[Parameters]\nResolution Bandwidth,3,kHz\nXUnits,MHz\nYUnits,dBm", ",", 1e6),
        ("# RBW: 3 kHz, VBW: 30 Hz\n# Frequency (kHz)\tPower (dBm)", "\t", 1e3),
        ("Span/RBW,106\nRBW Auto,0\nRes BW (kHz),3\nFreq(Hz),Trace1(dBm)", ",", 1),
        ('% rbw = 3e3\n"Frequency [MHz]","Level [dBm]"', ",", 1e6),
        ("! FREQ UNIT Hz\n! DATA UNIT dBm\n! 3 kHz RBW, 300 Hz VBW, 100 averages", ",", 1),
        ("# file: rin_rbw1k.csv\nAuto RBW,1\nRBW,+3.00000000E+003\nf (Hz),P", ",", 1),
        ("RBW (3 dB): 3 000 Hz\nf (Hz),P", ",", 1),
        ("RBW,3\nRBW Unit,kHz\nf (Hz),P", ",", 1),
        ("VBW: 300 Hz RBW: Auto (3 kHz)\nω/2π (Hz),P", ",", 1),
        ('RBW,"3,000 Hz"\nFrequency Unit,Hz', ",", 1),
    ],
)
def test_other_makers_headers(read, header, separator, hertz):
    measured = read(header, TRACE[:, 0] / hertz, TRACE[:, 1], separator=separator, **PHOTODIODE)
    assert (power(measured), measured.warnings) == (pytest.approx(1.660e-6, rel=1e-3), ())


@pytest.mark.parametrize(
    ("setting", "doubt"),
    [
        ("RBW,0.003", "does not suit rows 50 kHz apart"),
        ("RBW,3000\nAverage Type,LogPower(Video)", "2.5 dB too low"),
        ("RBW,3000\nDetector,Pos Peak", "peak detector"),
        ("RBW,3000\n! DATA UNIT dBmV", "says dBmV"),
    ],
)
def test_settings_that_put_a_trace_in_doubt(read, setting, doubt):
    assert doubt in read(f"{setting}\nf (Hz),P", *TRACE.T, **PHOTODIODE).warnings[0]


@pytest.mark.parametrize(
    ("detector", "rbw_hz", "off_row_hz"), [("RMS", 300, 0), ("RMS", 1e3, 2e3), ("Sample", 4e3, 2e3), ("", 1e4, 1500)]
)
def test_the_carriers_power_is_found_wherever_it_falls_between_the_rows(read, detector, rbw_hz, off_row_hz):
    rows_hz = 4e3 * np.arange(-200, 201)
    within_hz = np.linspace(-2e3, 2e3, 400, endpoint=False) + 5 if detector == "RMS" else np.zeros(1)
    filtered = np.exp(-np.pi * ((rows_hz[:, None] + within_hz - off_row_hz) / rbw_hz) ** 2).mean(axis=1)
    levels_dbm = 10 * np.log10(filtered + 1e-12 * rbw_hz)
    measured = read(f"Detector,{detector}\nf (Hz),dBm", 80e6 + rows_hz, levels_dbm, beat_note=True, rbw_hz=rbw_hz)
    assert measured._beat.carrier_dbm == pytest.approx(0, abs=0.05)


def test_a_carrier_that_the_rows_may_have_missed_is_pointed_out(read):
    columns = np.loadtxt(LAB_FILES / "beat_note.csv", delimiter=",").T
    assert "taken as the whole carrier" in read("Detector,Sample\nf (Hz),P", *columns, **BEAT).warnings[0]
    assert "taken as the whole carrier" in " ".join(read("f (Hz),P", *columns, **BEAT).description)


@pytest.mark.parametrize(
    ("header", "options", "doubt"),
    [
        ("Angular frequency,S", IN_HZ2, "may mean an angular frequency"),
        ("2*pi*f,S", IN_HZ2, "may mean an angular frequency"),
        ("f,S (DSB)", IN_HZ2, "says two-sided"),
        ("# return_onesided=False\nf,S", IN_HZ2, "says two-sided"),
        ("# two_sided: False\nf,S", IN_HZ2, None),
        ("f,RIN (dBc/Hz)", {"unit": "dB/Hz", "one_sided": True}, None),
        ("f,AM Noise (dBc/Hz)", {"unit": "dBc/Hz"}, "says RIN"),
    ],
)
def test_what_a_header_says_in_words(read, header, options, doubt):
    level = -120 if "dB" in options["unit"] else 100
    warnings = read(header, [1e3, 1e6], [level] * 2, frequency_unit="Hz", **options).warnings
    assert [doubt in each for each in warnings] == [True] * bool(doubt)


def test_a_trace_per_hertz_needs_no_bandwidth(read):
    measured = read("f (Hz),Noise (dBm/Hz)", TRACE[:, 0], TRACE[:, 1] - 10 * np.log10(3e3), dc_volts=0.8)
    assert power(measured) == pytest.approx(1.660e-6, rel=1e-3)


def test_a_bandwidth_that_is_given_replaces_the_headers_with_a_warning():
    measured = read_spectrum(LAB_FILES / "analyser_dbm.csv", **PHOTODIODE, rbw_hz=1e3)
    assert power(measured) == pytest.approx(3 * 1.660e-6, rel=1e-3)
    assert measured.warnings == ("The header gives an RBW of 3 kHz, but 1 kHz was used.",)


@pytest.mark.parametrize("span", ["both sides", "off centre", "one side", "offsets", "at 9 GHz"])
def test_a_beat_note_made_in_time_gives_back_its_frequency_noise(read, span):
    """A carrier with a servo bump in its frequency, analysed by Welch's method."""
    rate_hz, count, generator = 40e6, 2**20, np.random.default_rng(0)
    bins_hz = np.fft.rfftfreq(count, 1 / rate_hz)
    density = 2000 * np.exp(-(((bins_hz - 1.5e6) / 0.4e6) ** 2))
    noise = generator.standard_normal(len(bins_hz)) + 1j * generator.standard_normal(len(bins_hz))
    deviation_hz = np.fft.irfft(noise * np.sqrt(density * rate_hz * count / 4))
    field = 0.01 * np.exp(2j * np.pi * np.cumsum(deviation_hz + 1234.5) / rate_hz)
    window = scipy.signal.get_window(("gaussian", 256), 4096)
    offsets_hz, watts = scipy.signal.welch(
        field, rate_hz, window, detrend=False, return_onesided=False, scaling="spectrum"
    )
    rbw_hz = rate_hz * (window**2).sum() / window.sum() ** 2
    low_hz, high_hz = {"off centre": (-1e6, 5e6), "one side": (-5e3, 5e6)}.get(span, (-4e6, 4e6))
    kept = (low_hz < offsets_hz) & (offsets_hz < high_hz)
    carrier_hz = {"offsets": 0, "at 9 GHz": 9e9}.get(span, 110e6)
    levels_dbm = 10 * np.log10(1e3 * watts[kept] + 1e-15)
    measured = read("f (Hz),dBm", carrier_hz + offsets_hz[kept], levels_dbm, beat_note=True, rbw_hz=rbw_hz)
    assert power(measured) == pytest.approx(deviation_hz.var(), rel=0.03)
    assert measured._beat.carrier_hz == pytest.approx(carrier_hz, abs=rbw_hz / 2)
    assert measured.warnings == ()


def test_a_line_far_wider_than_the_bandwidth_is_weighed_by_its_whole_power(read):
    """White frequency noise h makes a Lorentzian of full width πh."""
    offsets_hz, white = np.linspace(-5e6, 5e6, 5001), 2e4
    per_hz = (white / 2) / (offsets_hz**2 + (np.pi * white / 2) ** 2)
    measured = read("f (Hz),dBm", 80e6 + offsets_hz, 10 * np.log10(1e3 * per_hz), beat_note=True, rbw_hz=1e3)
    (spectrum,) = measured.values.values()
    assert power(measured) / np.ptp(spectrum.edges_hz) == pytest.approx(white, rel=0.02)
    assert "far more than the RBW" in measured.warnings[0]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("analyser_dbm.csv", {"unit": "dBm"}, "give dc_volts=X.*or beat_note=True"),
        ("analyser_dbm.csv", {"beat_note": True}, "no carrier was found"),
        ("analyser_dbm.csv", PHOTODIODE | {"dc_volts": 0}, "dc_volts = 0 is not allowed"),
        ("analyser_dbm.csv", PHOTODIODE | {"rbw_hz": float("nan")}, "rbw_hz = nan is not allowed"),
        ("analyser_dbm.csv", PHOTODIODE | {"beat_share": 0.5}, "beat_share is not allowed without beat_note"),
        ("beat_note.csv", {"unit": "dBm", "beat_note": True}, "rbw_hz=X"),
        ("beat_note.csv", BEAT | {"dc_volts": 1}, "dc_volts is not allowed with beat_note"),
        ("beat_note.csv", BEAT | {"rbw_hz": 1e6}, "covers nearly all of the trace"),
        ("beat_note.csv", BEAT | {"unit": "dBc/Hz"}, "is for a trace in dBm"),
        ("header_two_sided.csv", PHOTODIODE | {"rbw_hz": 1}, "not a trace in dBm"),
        ("angular_axis.csv", IN_HZ2, "angular, in rad/µs"),
        ("angular_axis.csv", IN_HZ2 | {"frequency_unit": "MHz"}, "angular, in rad/µs"),
    ],
)
def test_what_is_missing_or_wrong_is_named(name, options, words):
    with pytest.raises(InputError, match=words):
        read_spectrum(LAB_FILES / name, **options)


def test_the_advice_for_an_angular_axis_gives_the_right_power(read):
    omega, density = np.loadtxt(LAB_FILES / "angular_axis.csv", delimiter=",", skiprows=1).T
    measured = read("f (Hz),S", 1e6 * omega / (2 * np.pi), 1e6 * density / (2 * np.pi), **IN_HZ2)
    assert power(measured) == pytest.approx(1.926e9, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "options", "doubts"),
    [
        ("analyser_dbm.csv", {"unit": "dB/Hz", "one_sided": True}, ["says dBm", "25.2% rms, which is more"]),
        ("beat_note.csv", {"unit": "dBc/Hz", "frequency_unit": "Hz"}, ["carrier at 80 MHz", "31.8 MHz rms"]),
        ("beat_note.csv", PHOTODIODE | {"rbw_hz": 1e3}, ["looks like a beat note"]),
        ("header_other_unit.csv", IN_HZ2, ["says (rad/s)^2/Hz"]),
        ("header_two_sided.csv", IN_HZ2, ["says two-sided"]),
        ("header_two_sided.csv", IN_HZ2 | {"one_sided": False}, []),
    ],
)
def test_a_wrong_reading_draws_its_warnings(name, options, doubts):
    warnings = read_spectrum(LAB_FILES / name, **options).warnings
    assert [doubt in warning for doubt, warning in zip(doubts, warnings, strict=True)] == [True] * len(doubts)


@pytest.mark.parametrize(
    "heading",
    [
        "V^2/Hz",
        "S (V/sqrt(Hz))",
        "dBV",
        "Level (dBµV)",
        "rad/√Hz",
        "rad^2/s^2/Hz",
        "MHz^2/MHz",
        "psd (rad/us)",
        "deg²/Hz",
        "S (Hz Hz^-1/2)",
        "S (Hz_rms/√Hz)",
        "S (rad^2/s)",
        "dB Hz^2/Hz",
        "ASD",
    ],
)
def test_any_other_unit_in_the_header_draws_a_warning(read, heading):
    (warning,) = read(f"f (Hz),{heading}", [1e3, 1e6], [100, 100], **IN_HZ2).warnings
    assert "but it was read in Hz²/Hz" in warning


def test_sides_named_above_the_table_and_a_laser_too_quiet_to_be_true_draw_warnings(read):
    sides = read("# single-sided PSD\nf (Hz),S", [1e3, 1e6], [100, 100], **IN_HZ2 | {"one_sided": False})
    assert "says one-sided" in sides.warnings[0]
    assert "less than the quietest" in read("f (Hz),S", [1e3, 1e6], [1e-9, 1e-9], **IN_HZ2).warnings[0]


def test_a_spur_in_a_spectrum_of_offsets_is_not_taken_for_a_carrier(read):
    offsets_hz = np.linspace(1e4, 2e6, 200)
    assert read("f (Hz),S", offsets_hz, 100 + 1e5 * (np.arange(200) == 100), **IN_HZ2).warnings == ()
