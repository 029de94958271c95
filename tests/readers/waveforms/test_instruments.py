"""Made-up data, laid out as oscilloscopes save it."""

import io

import numpy as np
import pytest
import scipy

from cztqd_core import InputError
from cztqd_core.readers.waveforms import parse_trace, parse_waveform, preview

SECONDS = np.arange(-20, 100) * 2e-9
VOLTS = np.round(0.01 + 0.4 * np.sin(np.pi * np.clip(SECONDS / 160e-9, 0, 1)) ** 4, 5)


def rows(pattern, beside=()):
    lines = (pattern.format(n=n, t=t, ns=t * 1e9, v=v) for n, (t, v) in enumerate(zip(SECONDS, VOLTS, strict=True)))
    lines = (line.replace("@", beside[n] if n < len(beside) else ",,") for n, line in enumerate(lines))
    return "\n".join(lines) + "\n"


def saved(save, *arguments, **keywords):
    save(file := io.BytesIO(), *arguments, **keywords)
    return file.getvalue()


PAIRS = rows("{t:.6e},{v}")
LAYOUTS = {
    "no header": PAIRS,
    "Tektronix TDS": rows("@,{t:.12f},  {v},", ["Record Length,1.2e+02,", "Vertical Units,V,", "Horizontal Units,s,"]),
    "Tektronix DPO": rows("@,{t:.6e},{v}", ['"Record Length",120,"Points"', '"Sample Interval",2e-9,s', '"",,']),
    "Tektronix MSO": "Model,X\nHorizontal Units,s\nVertical Units,V\n,\nLabel,\nTIME,CH1\n" + PAIRS,
    "Tektronix, two clocks": "Label,,,Label,\nTIME,CH1,,TIME,Trigger\n" + rows("{t:.6e},{v},,{t:.6e},3.3"),
    "Keysight": "x-axis,1\nsecond,Volt\n-44.0E-09,\n-42.0E-09,\n" + rows("{t:+.5E},{v:+.5E}") + "+200.0E-09,\n",
    "Keysight Infiniium": "Points:,120\nXInc:,2E-9\nXOrg:,-4E-8\nXUnits:,second\nYUnits:,Volt\nData:,\n" + PAIRS,
    "Keysight, values only": "Points: 120\nXInc: 2E-9\nXOrg: -4E-8\nYUnits: Volt\nData:\n" + rows("{v}"),
    "Rigol DS": "X,CH1,Start,Increment,\nSequence,Volt,-4e-08,2e-09\n" + rows("{n},{v},"),
    "Rigol DS, old": "X,CH1,\nSecond,Volt,\n" + rows("{t:.5e},{v},"),
    "Rigol MSO": "Time(s),CH1V\n" + PAIRS,
    "Rigol DHO": "CH1(V),t0 = -4e-08s, tInc = 2e-09,\n" + rows("{v},,"),
    "LeCroy": "LECROY,1,Waveform\nSegments,1,SegmentSize,120\n#1,01-Jan-2000 00:00:00,0\nTime,Ampl\n" + PAIRS,
    "LeCroy, spaces": "LECROY 1 Waveform\nSegments 1 SegmentSize 120\nTime Ampl\n" + rows("{t:.6e} {v}"),
    "Siglent": "Record Length,Analog:120\nSample Interval,CH1:2E-09\nSource,CH1\nSecond,Value\n" + PAIRS,
    "Siglent, beside": "Record Length,120,,Source,CH1\nSample Interval,2e-9,,Second,Volt\n" + rows("@,{t:.6e},{v}"),
    "R&S RTB": "in s,C1 in V\n" + PAIRS,
    "R&S HMO": "[s],CH1[V]\n" + PAIRS,
    "R&S, peak detection": "in s,C1 in V\n" + rows("{t:.6e},{v}\n{t:.6e},{v}"),
    "R&S RTH": "Model;RTH\nHorizontal Unit;s\nSample Interval;2e-9\n;\nTIME;CH1\n" + rows("{t:.6e};{v}"),
    "GW Instek": "Memory Length,120,\nVertical Units,V,\nSampling Period,2e-09,\nWaveform Data,\n" + rows("{v},"),
    "Yokogawa": '"TraceName","CH1"\n"VUnit","V"\n"HResolution",2E-09\n"HUnit","s"\n"Time","12:00:00"\n' + rows(",{v}"),
    "Hantek": "#timebase=20(ns)\n#SampleRate=500MSa/s\n#size=120\n" + rows("{v}"),
    "Owon": "Channel :,CH1\nTime interval :,2.000nS\n\nindex,CH1_Voltage(mV)\n" + rows("{n},{v}"),
    "Pico, German": "Zeit;Kanal A\n(ns);(V)\n\n" + rows("{ns:.4f};{v}").replace(".", ","),
    "Pico, MATLAB 4": saved(scipy.io.savemat, {"A": VOLTS, "Tstart": -4e-8, "Tinterval": 2e-9}, format="4"),
    "Digilent": "#Sample rate: 5e+08Hz\n#Channel 1: Range: 500 mV/div\n\nTime (s),Channel 1 (V)\n" + PAIRS,
    "Moku": "% Moku\n% Acquired 2020-01-01 T 12:00:00\n% Time (s), Channel A (Input 1) (V)\n" + rows("{t:.6e}, {v}"),
    "Moku, NumPy": saved(np.save, np.rec.fromarrays([SECONDS, VOLTS], names=["Time (s)", "Channel A (V)"])),
    "Zurich": "% Module: Scope\n% Time (s), Amplitude (V)\n" + rows("{t:.6e}; {v}"),
    "LabVIEW": "Delta_X\t2E-9\n***End_of_Header***\nX_Value\tVoltage\tComment\n" + rows("{t:.6e}\t{v}"),
    "index, time and a trigger": "nr,time,PD,trigger\n" + rows("{n},{t:.6e},{v},3.3"),
    "a rate in kS/s, decimal commas": "Sampling rate [kS/s];500000\nCH1\n" + rows("{n};{v}").replace(".", ","),
    "bare array": saved(np.save, np.array([SECONDS, VOLTS])),
}


def raw(name):
    return LAYOUTS[name] if isinstance(LAYOUTS[name], bytes) else LAYOUTS[name].encode()


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_trace(name):
    trace = parse_trace(raw(name))
    assert trace.signal == pytest.approx(VOLTS)
    assert trace.times_us - trace.times_us[0] == pytest.approx((SECONDS - SECONDS[0]) * 1e6)
    assert [role.quantity for role in preview(raw(name)).roles].count("signal") == 1


@pytest.mark.parametrize("name", LAYOUTS)
def test_no_message_leads_to_reading_volts_as_megahertz(name):
    with pytest.raises(InputError, match="--photodiode-peak-mhz") as refusal:
        parse_waveform(raw(name))
    assert "omega" not in str(refusal.value)


def test_two_channels_are_a_question_whose_flag_answers_it():
    content = ("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4e-08,2e-09\n" + rows("{n},0.5,{v},")).encode()
    with pytest.raises(InputError, match="--columns=-,signal,-"):
        parse_trace(content)
    trace = parse_trace(content, columns="-,-,signal")
    assert (trace.times_us, trace.signal) == (pytest.approx(SECONDS * 1e6), pytest.approx(VOLTS))


def test_volts_read_as_megahertz_on_request_are_warned_of():
    assert "another unit" in parse_waveform(raw("Digilent"), columns=["time_s", "omega_mhz"]).warnings[0]


@pytest.mark.slow
def test_a_trace_on_the_command_line(cli, tmp_path):
    (tmp_path / "scope.csv").write_bytes(raw("Rigol DS"))
    found = cli(
        "simulate", "--set=noise.shots=0", "--waveform", tmp_path / "scope.csv", "--photodiode-peak-mhz", 5, "--json"
    )
    assert found["population_10"] == pytest.approx(np.cos(np.pi * 5 * 0.08) ** 2, abs=0.01)
    assert any("uncertain by" in warning for warning in found["warnings"])
    assert any("only intensity" in warning for warning in found["warnings"])
