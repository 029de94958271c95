import math
from urllib.parse import urlencode

import numpy as np
import pytest

from cztqd_core import InputError, Scenario
from cztqd_core.families.calibration.gate import design_part
from cztqd_core.scenario import links
from cztqd_core.scenario.spec import Spec, as_plain, as_text
from cztqd_core.scenario.spectrum import MAX_BANDS, Spectrum

LARGEST = Spectrum(np.geomspace(1, 1e9, MAX_BANDS + 1), np.geomspace(1e-20, 1e20, MAX_BANDS))
MEASURED = Scenario({"laser.frequency_spectrum": LARGEST, "laser.intensity_spectrum": LARGEST})
LIST = Spec(label="Steps", help="", default=(), limits=(-5, 5), most_items=3)


@pytest.mark.parametrize("suffix", [".toml", ".json"])
def test_the_largest_spectra_survive_a_file(tmp_path, suffix):
    MEASURED.save(tmp_path / f"gate{suffix}")
    assert Scenario.load(tmp_path / f"gate{suffix}") == MEASURED


def test_spectra_survive_a_link_and_repr_and_print_short():
    query = links.to_query(MEASURED)
    assert links.from_query(query) == eval(repr(MEASURED)) == MEASURED
    assert "%" not in urlencode(query)
    assert "300 bands from 1 to 1e+09 Hz" in str(MEASURED)
    assert hash(design_part(MEASURED)) == hash(Scenario())


@pytest.mark.parametrize(
    ("edges_hz", "powers", "cause"),
    [
        ([0, 1], [-1], "never negative, and one is -1"),
        ([0, 1], [math.nan], "one is nan"),
        ([0, math.inf], [1], "one is inf"),
        ([0, 1], [10**400], "one is a number of over 60 digits"),
        ([0, 1], ["1"], "one is '1'"),
        ([1, 1], [1], "must rise"),
        ([0, 1], [1, 1], "one more edge"),
        (range(400), [1] * 399, "from 1 to 300"),
        (3, [1], "must be a list"),
    ],
)
def test_a_bad_spectrum_is_refused_with_its_cause(edges_hz, powers, cause):
    with pytest.raises(InputError, match=f"laser.frequency_spectrum is not allowed: .*{cause}"):
        Scenario({"laser.frequency_spectrum": {"edges_hz": edges_hz, "powers": powers}})


@pytest.mark.parametrize("value", [(), (1.0,), (-0.1, 1e-20, 5.0)])
def test_a_list_survives_text_and_files(value):
    assert LIST.parse("steps", as_text(value)) == LIST.check("steps", as_plain(value)) == value


@pytest.mark.parametrize("text", ["1,2.5", "[1, 2.5]", "1 2.5", "1;2.5"])
def test_a_list_is_read_as_people_type_it(text):
    assert LIST.parse("steps", text) == (1.0, 2.5)


@pytest.mark.parametrize("text", ["1_2_3_4", "1_6", "1_nan", "1__2", "0,5;1,5"])
def test_a_bad_list_is_refused(text):
    with pytest.raises(InputError, match=r"steps.* is not allowed"):
        LIST.parse("steps", text)
