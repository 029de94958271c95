"""What the wheel holds."""

import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder


def test_the_wheel_says_that_it_is_typed_and_holds_no_compiled_kernel(tmp_path):
    (wheel,) = WheelBuilder(str(Path(__file__).parents[1])).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert "cztqd_core/py.typed" in names
    assert "cztqd_core/scenario/atoms/table.json" in names
    assert not [name for name in names if "__pycache__" in name]
