"""A table of text, for a page, a file, a notebook or a terminal."""

import csv
import html
import io
from collections.abc import Sequence
from dataclasses import dataclass

Cell = str | tuple[str, str]  # text, or text and its tone: "good" or "bad"


def toned(cell: Cell) -> tuple[str, str]:
    return (cell, "") if isinstance(cell, str) else cell


def csv_text(rows: Sequence[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def _lines(self) -> list[Sequence[str]]:
        return [self.columns, *([toned(cell)[0] for cell in row] for row in self.rows)]

    def to_csv(self) -> str:
        return csv_text(self._lines())

    def to_text(self, above: str = "", below: Sequence[str] = ()) -> str:
        widths = [max(map(len, column)) for column in zip(*self._lines(), strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in self._lines()]
        return "\n".join(filter(None, [above, *lines, *below]))

    def to_html(self, above: str = "", below: Sequence[str] = ()) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return "".join(f'<{tag} style="text-align: left">{html.escape(cell)}</{tag}>' for cell in cells)

        head, *body = self._lines()
        rows = "".join(f"<tr>{each}</tr>" for each in (row(head, "th"), *(row(cells, "td") for cells in body)))
        title = f"<p><b>{html.escape(above)}</b></p>" if above else ""
        return f"{title}<table>{rows}</table>" + "".join(f"<p>{html.escape(line)}</p>" for line in below)
