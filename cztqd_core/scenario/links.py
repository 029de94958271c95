"""A scenario as the query of a link: the format, and every key that differs from its default."""

from collections.abc import Mapping

from cztqd_core.scenario.model import FORMAT, Scenario, check_format, spec_of


def to_query(scenario: Scenario) -> dict[str, str]:
    return {"format": str(FORMAT)} | {key: str(value) for key, value in scenario.changes().items()}


def from_query(query: Mapping[str, str]) -> Scenario:
    version = query.get("format", str(FORMAT))
    check_format(int(version) if version.isdecimal() and len(version) < 10 else version)
    return Scenario({key: spec_of(key).parse(key, text) for key, text in query.items() if key != "format"})
