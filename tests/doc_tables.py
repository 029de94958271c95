"""The tables in docs/ that are made from the code. `make docs` rewrites them, and a test keeps them true."""

import re

from cztqd_core.exports.tables import Table, toned
from cztqd_core.paper.claims import RULE, scorecard
from cztqd_core.paper.contents import all_exhibits
from cztqd_core.scenario import SPECS
from tests.support import ROOT

BLOCK = re.compile(r"(?<=<!-- generated -->\n).*?(?=<!-- end -->)", re.DOTALL)


def markdown(table):
    rows = [table.columns, ["---"] * len(table.columns), *table.rows]
    return "".join("| " + " | ".join(toned(cell)[0].replace("|", "\\|") for cell in row) + " |\n" for row in rows)


def _default(spec):
    if isinstance(spec.default, dict):
        return "; ".join(f"{value:g} ({where})" for where, value in spec.default.items())
    return {type(None): "calibrated", str: spec.default}.get(type(spec.default)) or f"{spec.default:g}"


def scenario_table():
    rows = [
        [f"`{key}`", _default(spec), spec.allowed, ", ".join(spec.used_by) or "all", f"{spec.label}. {spec.help}"]
        for key, spec in SPECS.items()
    ]
    return markdown(Table(["Key", "Default", "Allowed", "Used by", "Meaning"], rows))


def scorecard_table():
    return f"{RULE}\n\n" + markdown(scorecard([claim for make in all_exhibits() for claim in make().claims]))


TABLES = {ROOT / "docs/scenario.md": scenario_table, ROOT / "docs/paper.md": scorecard_table}

if __name__ == "__main__":
    for path, make in TABLES.items():
        path.write_text(BLOCK.sub(lambda _, make=make: make(), path.read_text(encoding="utf-8")), encoding="utf-8")
