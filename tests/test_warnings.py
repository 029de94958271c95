"""Python's filters of warnings belong to the whole process, and the server runs this package in many threads."""

import io
import threading
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy

from cztqd_core.readers.tables import arrays
from tests.readers.tables.test_binary import NUMBERS, found, saved, workbook
from tests.support import HANG_GUARD_S, ROOT


def test_no_source_swaps_the_filters_for_a_while():
    sources = [ROOT / "app.py", *(ROOT / "cztqd_core").rglob("*.py"), *(ROOT / "pages").rglob("*.py")]
    assert [path for path in sources if "catch_warnings" in path.read_text(encoding="utf-8")] == []


def test_a_warning_is_heard_while_another_thread_reads_a_file(monkeypatch):
    meeting = threading.Barrier(2, timeout=HANG_GUARD_S)
    in_npy = arrays.in_npy

    def slow_to_read(*arguments):
        array = in_npy(*arguments)
        meeting.wait()
        meeting.wait()
        return array

    def warn_during_the_read():
        with ThreadPoolExecutor(1) as reader:
            reading = reader.submit(found, saved(np.save, NUMBERS))
            meeting.wait()
            warnings.warn("something else", UserWarning, stacklevel=1)
            meeting.wait()
            reading.result()

    monkeypatch.setattr(arrays, "in_npy", slow_to_read)
    with pytest.warns(UserWarning, match="something else"):
        warn_during_the_read()


def workbook_with_an_extension():
    extension = b'<extLst><ext uri="{78C0D931-6437-407d-A8EE-F0AAD7539E65}"/></extLst></worksheet>'
    plain = zipfile.ZipFile(io.BytesIO(workbook(data=NUMBERS.tolist())))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as extended:
        for name in plain.namelist():
            extended.writestr(name, plain.read(name).replace(b"</worksheet>", extension))
    return file.getvalue()


def array_from_python_2():
    return saved(np.save, NUMBERS).replace(b"(3, 2), }  ", b"(3L, 2L), }")


def matlab_file_with_a_name_twice():
    raw = saved(scipy.io.savemat, {"data": NUMBERS})
    return raw + raw[128:]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", [workbook_with_an_extension, array_from_python_2, matlab_file_with_a_name_twice])
def test_a_librarys_remarks_on_a_readable_file_stay_unheard(make):
    assert found(make()).values == pytest.approx(NUMBERS)
