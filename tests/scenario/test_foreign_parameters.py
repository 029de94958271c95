import pytest

from cztqd_core import InputError, Scenario
from cztqd_core.scenario import SPECS, links

APPENDED = (
    "utm_source utm_medium utm_campaign utm_term utm_content UTM_ID fbclid gclid gclsrc gad_source dclid gbraid wbraid "
    "msclkid twclid ttclid yclid igshid mc_cid mc_eid mkt_tok _ga _gl _hsenc _hsmi __cft__[0] __tn__ ref ref_src "
    "source si s t usp trk authuser lang srsltid li_fat_id $deep_link"
)


@pytest.mark.parametrize("name", APPENDED.split())
def test_a_parameter_that_another_site_appends_is_ignored(name):
    assert links.from_query({"format": "1", "pulse.width": "0.3", name: "x"}) == Scenario({"pulse.width": 0.3})


@pytest.mark.parametrize(
    "name",
    ["pulse_width", "Protocol", "lifetime", "omega", "pulse", "laser.linewidth_khz", "amp;protocol", "pulse[width]"],
)
def test_what_may_be_meant_as_a_key_is_refused(name):
    with pytest.raises(InputError, match="unknown key"):
        links.from_query({name: "1"})


def test_no_key_and_no_slip_of_one_letter_is_ignored():
    for key in ["format", *(key for key in SPECS if not key.startswith("lab."))]:
        for name in {key, key.rpartition(".")[2], key.replace(".", "_")}:
            dropped = [name[:at] + name[at + 1 :] for at in range(len(name))]
            swapped = [name[:at] + name[at + 1] + name[at] + name[at + 2 :] for at in range(len(name) - 1)]
            query = dict.fromkeys([name, *dropped, *swapped], "1")
            assert links.without_foreign(query) == query
