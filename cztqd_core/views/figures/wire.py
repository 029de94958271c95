"""Figures as compact JSON for `chart.js`."""

import base64
import json
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from cztqd_core.families import FAMILIES
from cztqd_core.views.figures.style import ON_DARK, Figure


def _encode(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        raise TypeError(f"cannot send {type(value).__name__} to a chart")
    return {"floats": base64.b64encode(value.astype("<f4").tobytes()).decode(), "shape": value.shape}


def to_json(figure: Figure) -> str:
    return json.dumps(figure, default=_encode, separators=(",", ":"), allow_nan=False)


def plotly_folder() -> Path:
    """Holds plotly.min.js, which the Python package ships. No chart needs the internet."""
    return Path(str(resources.files("plotly"))) / "package_data"


def asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


def colours_on_dark() -> dict[str, str]:
    return ON_DARK | {family.colour: family.colour_on_dark for family in FAMILIES.values()}


def chart_script() -> str:
    return "\n".join(
        [f"const ON_DARK = {json.dumps(colours_on_dark())};", *map(asset, ("text.js", "sketch.js", "chart.js"))]
    )
