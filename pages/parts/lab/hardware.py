"""The Lab page's hardware. It is part of the scenario, so every other page follows it."""

from cztqd_core.drive.hardware import is_ideal
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.families.free_form import PHASE
from cztqd_core.studies import bandwidth
from cztqd_core.views.figures import hardware as hardware_figures
from cztqd_core.views.figures.overview import gate_figures
from pages.ui import controls, display, headline, jobs, scenario_controls, session


def show(state: session.Session) -> None:
    panel = scenario_controls.receive(state, "hardware", {"reset": "hardware"})
    scenario = state.scenario
    sliders = scenario_controls.sliders(scenario, "hardware")
    panel.show(controls.group("", [*sliders, controls.button("reset", "Ideal hardware")]))
    gate, inputs = calibrate(scenario), scenario.without("noise", "atoms.distance_um")
    figures = headline.watch(scenario, gate)
    curve = jobs.result_of("rise", inputs, lambda: bandwidth.against_rise_time(inputs))
    charts = {
        "delivered": gate_figures(scenario, gate)["pulses"],
        "spectrum": hardware_figures.spectrum_figure(scenario, gate),
        "rise-time": hardware_figures.rise_time_figure(scenario, curve.value),
    }
    about = (
        "The gate time includes the modulator's tails. Phases that are automatic are calibrated on the delivered "
        "waveform."
    )
    if is_ideal(scenario.hardware):
        about = "No real modulator follows a jump in power, detuning or phase. Set a rise time to see what it delivers."
    elif scenario.uses(PHASE) and scenario[PHASE]:
        about = "A designed pulse is not recalibrated for the hardware. Tune designs one through it."
    display.show(
        "hardware-results",
        headline.tiles(scenario, figures),
        display.notes(about, warnings=figures.warnings),
        display.charts(charts, columns=3, height="max(380px, 100vh - 440px)"),
        display.progress(curve, "Calibrating at each rise time"),
        pending=figures.job.is_running,
    )
