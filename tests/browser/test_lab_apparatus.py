from playwright.sync_api import expect

from cztqd_core import atom_data
from tests.browser import browsing


def choose(page, key, value):
    page.locator(f'[data-key="{key}"] select').select_option(value)


def test_an_atom_and_its_lasers_are_entered_and_survive_a_reload(page, server):
    browsing.visit(page, f"{server}/lab?section=apparatus&protocol=time-optimal&noise.shots=4")
    choose(page, "lab.atom", "rb87")
    choose(page, "side", "above")
    typed = {"lab.n": 53, "atoms.distance_um": 2, "detuning": 7800, "blue": 237, "red": 303, "noise.temperature_uk": 10}
    for key, value in typed.items():
        browsing.type_value(page, key, value)
    expect(browsing.field(page, "pulse.omega0_mhz")).to_have_value("4.603269")
    page.locator('[data-key="pulse.edge_ns"] .cz-mark').click()
    expect(page.get_by_text("Time-optimal, two photons")).to_contain_text("-7800")
    expect(page.get_by_text("7800 MHz above |1⟩ → |p⟩ and 965 MHz above |0⟩ → |p⟩")).to_be_visible()
    browsing.type_value(page, "lab.n", 30)
    expect(page.locator('[data-key="lab.n"]')).to_contain_text("a whole number from 40 to 120")
    page.reload()
    for key, value in typed.items():
        expect(browsing.field(page, key)).to_have_value(str(value))
    for key, mark in {
        "noise.temperature_uk": "yours",
        "pulse.edge_ns": "yours",
        "noise.axial_trap_khz": "assumed",
    }.items():
        expect(page.locator(f'[data-key="{key}"] .cz-mark')).to_have_text(mark)
    blockade_mhz = atom_data("Rb87", "53S1/2", distance_um=2).blockade_mhz
    expect(browsing.field(page, "atoms.blockade_mhz")).to_have_value(f"{blockade_mhz:g}")
    expect(page.locator('[data-chart="budget"]')).to_contain_text("Spread of B")
