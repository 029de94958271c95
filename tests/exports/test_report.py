import html
import re

import pytest

from cztqd_core import InputError, Scenario, export, simulate
from cztqd_core.base.numbers import error_text
from cztqd_core.scenario.presets import PRESETS

LAB = PRESETS["lab-sr"].scenario.with_values({"laser.frequency_noise_hz2_per_hz": 50, "noise.intensity_sigma": 0.004})


def body_of(**options):
    return html.unescape(export(LAB, to="html", **options).text.partition("<body")[2].partition("<script>")[0])


def test_the_report_names_the_atom_leads_with_the_answer_and_marks_assumptions():
    body, result = body_of(measure="gate"), simulate(LAB)
    title, answer, measured = re.findall(r"<(?:h1|p class=.finding.)>(.*?)</", body)[:3]
    assert title == "Time-optimal CZ gate: Sr-88, n = 61, one photon"
    assert f"an average gate error of {error_text(1 - result.gate_fidelity_realistic)}" in answer
    assert "The measured average gate error is 2.9×10⁻³" in measured
    sources = dict(re.findall(r"<tr><td[^>]*>([^<]*)</td><td[^>]*>[^<]*</td><td[^>]*>([a-z-]+)</td></tr>", body))
    assert (sources["Temperature"], sources["Intensity σ"], sources["Atomic mass"]) == ("assumed", "yours", "table")
    assert all(f'"{chart}"' in body for chart in ("budget", "spectrum", "frequency-noise"))
    shown, folded = body.split("<details>")
    assert "[pulse]" in folded
    assert "1000000000" not in re.sub(r"<div class=.cz-charts.*?</div>", "", shown)
    assert "Before and after" not in body


def test_the_report_sets_an_earlier_gate_beside_the_present_one():
    body = body_of(before=LAB.with_values({"pulse.omega0_mhz": 4}))
    assert all(words in body for words in ("Before and after", "% less", "4 MHz", "7.7 MHz"))


@pytest.mark.parametrize("options", [{"measure": "inches"}, {"before": "gate.toml"}, {"to": "csv", "measure": "gate"}])
def test_bad_options_of_the_report_are_refused(options):
    with pytest.raises(InputError, match="is not allowed"):
        export(Scenario(), **{"to": "html"} | options)
