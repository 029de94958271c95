import json
import re
from dataclasses import replace

import numpy as np
import pytest

from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.fidelity import measures
from cztqd_core.scenario.presets import PRESETS
from tests.marks import first_quick
from tests.support import PRINTED_PHASES


def intrinsic(scenario):
    return simulate(scenario).summary()["fidelity_intrinsic"]


def slowed_export(protocol, device, **values):
    """The gate as slowly as the device's refusal advises."""
    scenario = Scenario({"protocol": protocol} | values)
    with pytest.raises(InputError, match="it needs a Rabi frequency of") as refusal:
        export(scenario, to="pulser", device=device)
    slowed = {key: float(value) for key, value in re.findall(r"(pulse\.\w+) = ([\d.]+)", str(refusal.value))}
    return export(scenario.with_values(slowed), to="pulser", device=device)


def pulser_fidelity(text):
    import pulser
    from pulser_simulation import QutipEmulator

    sequence = pulser.Sequence.from_abstract_repr(text)
    apart = sequence.with_new_device(
        replace(pulser.MockDevice, rydberg_level=sequence.device.rydberg_level)
    ).with_new_register(pulser.Register({"control": (0, 0), "target": (5000, 0)}))
    together, alone = (
        QutipEmulator.from_sequence(each)
        .run(atol=1e-10, rtol=1e-10)
        .get_final_state(ignore_global_phase=False)
        .full()[-1, 0]
        for each in (sequence, apart)
    )
    return measures.intrinsic_fidelity(np.array([1, np.sqrt(alone), np.sqrt(alone), together]))


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Switching a sequence")
@pytest.mark.parametrize(
    ("values", "tolerance"),
    first_quick(
        1,
        [
            ({}, 1e-4),
            (PRINTED_PHASES, 1e-4),
            ({"protocol": "time-optimal"}, 1e-4),
            ({"protocol": "levine-pichler"}, 1e-4),
            ({"atoms.blockade_mhz": 40} | PRINTED_PHASES, 5e-3),  # only right signs give this one
            *(
                ({"protocol": protocol, "pulse.omega0_mhz": 3}, 5e-4)
                for protocol in ("time-optimal", "levine-pichler", "pi-2pi-pi")
            ),
        ],
    ),
)
def test_pulsers_emulator_agrees(values, tolerance):
    made = export(Scenario(values), to="pulser")
    assert pulser_fidelity(made.text) == pytest.approx(intrinsic(Scenario(values)), abs=tolerance)
    assert ("is rounded to Pulser's" in " ".join(made.notes)) == ("protocol" in values)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Switching a sequence")
@pytest.mark.parametrize(
    ("device", "protocol"),
    first_quick(
        1, [("AnalogDevice", "levine-pichler"), ("analogdevice", "ctqd"), ("DigitalAnalogDevice", "pi-2pi-pi")]
    ),
)
def test_a_real_device_says_what_would_fit_and_that_fits(device, protocol):
    made = slowed_export(protocol, device)
    promised = float(re.search(r"F₀ = (\d\.\d+)", made.notes[0])[1])
    assert promised > 0.99
    assert pulser_fidelity(made.text) == pytest.approx(promised, abs=2e-4)


@pytest.mark.parametrize(
    ("protocol", "options", "words"),
    [
        ("ctqd", {"to": "pulser", "device": "Analog"}, "did you mean AnalogDevice"),
        ("pi-2pi-pi", {"to": "pulser", "device": "AnalogDevice"}, "cannot address one atom"),
        ("ctqd", {"to": "csv", "device": "AnalogDevice"}, "only pulser"),
    ],
)
def test_bad_devices(protocol, options, words):
    with pytest.raises(InputError, match=words):
        export(Scenario({"protocol": protocol}), **options)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Switching a sequence")
@pytest.mark.parametrize("scenario", [PRESETS["free-form-dipole"].scenario, Scenario({"protocol": "amplitude-robust"})])
def test_a_shaped_phase_survives_as_a_detuning(scenario):
    assert pulser_fidelity(export(scenario, to="pulser").text) == pytest.approx(intrinsic(scenario), abs=1e-4)


def channel_in(made):
    import pulser

    return pulser.Sequence.from_abstract_repr(made.text).declared_channels["rydberg"]


@pytest.mark.parametrize("device", ["AnalogDevice", "WeightedAnalogDevice"])
def test_the_advised_rise_time_is_that_of_a_step_through_pulsers_modulator(device):
    made = slowed_export("time-optimal", device)
    rising_field = np.asarray(channel_in(made).modulate(np.ones(2000)))[:1000]
    early_ns, late_ns = np.interp([0.1, 0.9], np.maximum.accumulate(rising_field), np.arange(1000))
    advised_ns = float(re.search(r"hardware\.rise_time_ns = (\d+)", " ".join(made.notes))[1])
    assert advised_ns == pytest.approx(late_ns - early_ns, abs=0.5)


def test_a_device_without_a_modulator_has_no_rise_time_or_phase_jump_to_note():
    notes = " ".join(slowed_export("levine-pichler", "DigitalAnalogDevice").notes)
    assert "rise_time" not in notes
    assert "phase_jump_time" not in notes


@pytest.mark.parametrize(("device", "jump_ns"), [("AnalogDevice", 170), ("WeightedAnalogDevice", 28)])
@pytest.mark.parametrize(("protocol", "has_step"), [("levine-pichler", True), ("ctqd", True), ("time-optimal", False)])
def test_a_step_of_the_phase_that_is_too_quick_for_the_device_is_noted(device, jump_ns, protocol, has_step):
    made = slowed_export(protocol, device)
    phases_rad = {step["phase"] for step in json.loads(made.text)["operations"] if step["op"] == "pulse"}
    assert (len(phases_rad) > 1) == has_step
    noted = re.findall(r"needs (\d+) ns between pulses .* leaves (\d+) ns", " ".join(made.notes))
    assert noted == ([(str(jump_ns), "0")] if has_step else [])


def test_pulses_of_one_phase_need_no_phase_jump():
    made = slowed_export("ctqd", "AnalogDevice", **{"phases.inner_pi": 0, "phases.outer_pi": 0})
    assert "phase_jump_time" not in " ".join(made.notes)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Switching a sequence")
@pytest.mark.parametrize(("protocol", "has_step"), [("levine-pichler", True), ("time-optimal", False)])
def test_soft_edges_turn_no_phase_into_a_spike_of_detuning(protocol, has_step):
    scenario = Scenario({"protocol": protocol, "pulse.omega0_mhz": 1.5, "pulse.edge_ns": 20})
    made = export(scenario, to="pulser", device="AnalogDevice")  # a spike would be over its limit
    promised = float(re.search(r"F₀ = (\d\.\d+)", made.notes[0])[1])
    assert pulser_fidelity(made.text) == pytest.approx(promised, abs=2e-4)
    assert ("phase_jump_time" in " ".join(made.notes)) == has_step


def test_the_sequence_says_that_it_cannot_hold_a_second_level():
    pytest.importorskip("pulser")
    notes = export(Scenario({"atoms.second_level_mhz": -300}), to="pulser").notes
    assert any("cannot hold the second Rydberg level" in note for note in notes)
