"""Every experiment, by the name of its preset."""

from cztqd_core.published.experiments import rubidium, strontium, ytterbium
from cztqd_core.scenario import labs

SCORECARDS = {
    labs.RUBIDIUM.name: rubidium.scorecard,
    labs.STRONTIUM.name: strontium.scorecard,
    labs.YTTERBIUM.name: ytterbium.scorecard,
}
