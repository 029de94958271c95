"""A one-file HTML page that opens offline and prints well. All text is escaped."""

import html
import json
from collections.abc import Mapping

from cztqd_core.base.text_table import Table, toned
from cztqd_core.views.figures import style, wire
from cztqd_core.views.figures.style import Figure

_STYLE = """
body { max-width: 1060px; margin: 24px auto; padding: 0 14px; font-family: "Segoe UI", Helvetica, Arial, sans-serif; }
h2 { margin: 28px 0 6px; break-after: avoid; }
h2 + p { break-after: avoid; }
.cz-charts, .cz-table { margin: 10px 0; }
pre { padding: 10px; background: var(--well); border-radius: 8px; white-space: pre-wrap; columns: 260px; }
.finding { padding: 10px 14px; background: var(--well); border-radius: 8px; font-size: 18px; }
summary { margin-top: 20px; cursor: pointer; font-weight: 600; }
tr, pre { break-inside: avoid; }
@page { margin: 12mm; }
@media print {
  body { width: 1060px; max-width: none; margin: 0; zoom: 0.66; } /* charts keep the size they were drawn at */
  .cz-table { overflow: visible; }
  .cz-table td { padding-block: 3px; }
}
"""
_DRAW = """
for (const node of document.querySelectorAll(".cz-charts")) {
  const charts = Object.entries(JSON.parse(node.dataset.figures)).map(([name, json]) => [new Chart(node, name), json]);
  for (const [chart, json] of charts) chart.update({ json }, false);
}
"""


def _rich(text: str) -> str:
    return style.subscripts(html.escape(text))


def heading(text: str) -> str:
    return f"<h2>{_rich(text)}</h2>"


def paragraph(text: str) -> str:
    return f"<p>{_rich(text)}</p>" if text else ""


def finding(text: str) -> str:
    return f'<p class="finding">{_rich(text)}</p>' if text else ""


def folded(title: str, *parts: str) -> str:
    return f"<details><summary>{_rich(title)}</summary>{''.join(parts)}</details>"


def verbatim(text: str) -> str:
    return f"<pre>{html.escape(text)}</pre>"


def table(content: Table) -> str:
    head = "".join(f"<th>{_rich(column)}</th>" for column in content.columns)
    rows = [
        "".join(f'<td class="{tone} {"long" * (len(text) > 34)}">{_rich(text)}</td>' for text, tone in map(toned, row))
        for row in content.rows
    ]
    return f'<div class="cz-table"><table>{"".join(f"<tr>{row}</tr>" for row in (head, *rows))}</table></div>'


def charts(figures: Mapping[str, Figure], height_px: int = 360) -> str:
    encoded = json.dumps({name: wire.to_json(figure) for name, figure in figures.items()})
    layout = f"--columns: {min(len(figures), 2)}; --height: {height_px}px"
    return f'<div class="cz-charts" style="{layout}" data-figures="{html.escape(encoded)}"></div>'


def page(title: str, *parts: str) -> str:
    plotly = (wire.plotly_folder() / "plotly.min.js").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{html.escape(title)}</title><style>{wire.asset('chart.css')}{_STYLE}</style>"
        f'<body class="cz"><h1>{_rich(title)}</h1>{"".join(parts)}'
        f"<script>{plotly}</script><script>{wire.chart_script()}{_DRAW}</script></body></html>"
    )
