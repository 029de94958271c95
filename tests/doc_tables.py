"""The tables in docs/ that are made from the code. `make docs` rewrites them, and a test keeps them true."""

import itertools
import re

from cztqd_core.base.text_table import Table, toned
from cztqd_core.families import FAMILIES
from cztqd_core.published.claims import RULE, scorecard
from cztqd_core.published.experiments.contest import contest
from cztqd_core.published.experiments.report import SCORECARDS
from cztqd_core.published.experiments.scorecard import input_table
from cztqd_core.published.paper.report import all_exhibits
from cztqd_core.scenario import SPECS
from cztqd_core.scenario.keys import default_of, is_used
from cztqd_core.scenario.sections import EXCITATIONS
from tests.support import ROOT

BLOCK = re.compile(r"(?<=<!-- generated -->\n).*?(?=<!-- end -->)", re.DOTALL)


def markdown(table):
    rows = [table.columns, ["---"] * len(table.columns), *table.rows]
    return "".join("| " + " | ".join(toned(cell)[0].replace("|", "\\|") for cell in row) + " |\n" for row in rows)


def _default(key):
    """That of the default gate, then each that differs from it."""

    def text(value):
        unset = "calibrated" if key.startswith("phases.") else "none"
        return {type(None): unset, str: value, tuple: "none"}.get(type(value)) or f"{value:g}"

    plain = {excitation: SPECS[key].default_for(excitation) for excitation in EXCITATIONS}
    parts = [f"{text(value)} ({where})" for where, value in plain.items()]
    parts = parts if len(set(plain.values())) > 1 else [text(plain["dipole"])]
    for excitation, protocol in itertools.product(EXCITATIONS, FAMILIES):
        if (value := default_of(key, excitation, protocol)) != plain[excitation]:
            parts.append(f"{text(value)} ({excitation}/{protocol})")
    return "; ".join(parts)


def _users(key):
    users = {each: [name for name in FAMILIES if is_used(key, each, name)] for each in EXCITATIONS}
    if users["dipole"] == users["quadrupole"]:
        return "all" if len(users["dipole"]) == len(FAMILIES) else ", ".join(users["dipole"])
    parts = (
        each if len(names) == len(FAMILIES) else f"{each}: {', '.join(names)}" for each, names in users.items() if names
    )
    return "; ".join(parts)


def scenario_table():
    rows = [
        [f"`{key}`", _default(key), spec.allowed, _users(key), f"{spec.label}. {spec.help}"]
        for key, spec in SPECS.items()
    ]
    return markdown(Table(["Key", "Default", "Allowed", "Used by", "Meaning"], rows))


def scorecard_table():
    return f"{RULE}\n\n" + markdown(scorecard([claim for make in all_exhibits() for claim in make().claims]))


def experiment_tables():
    parts = []
    for make in SCORECARDS.values():
        card = make()
        inputs = f"<details><summary>Inputs</summary>\n\n{markdown(input_table(card.lab))}\n</details>\n"
        parts += [f"## {card.title}\n", f"{card.finding} {card.caveat}\n", markdown(card.table())]
        parts += [f"{contest(card.lab).finding}\n", inputs]
    return "\n".join(["", *parts, ""]).replace("T₂*", "T₂\\*")


TABLES = {
    ROOT / "docs/scenario.md": scenario_table,
    ROOT / "docs/paper.md": scorecard_table,
    ROOT / "docs/experiments.md": experiment_tables,
}

if __name__ == "__main__":
    for path, make in TABLES.items():
        path.write_text(BLOCK.sub(lambda _, make=make: make(), path.read_text(encoding="utf-8")), encoding="utf-8")
