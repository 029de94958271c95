"""What a lesson is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from cztqd_core.scenario import Scenario
from cztqd_core.scenario.spec import Spec
from cztqd_core.views.figures.style import Figure


@dataclass(frozen=True)
class Question:
    """To be answered before the sliders are touched."""

    text: str
    options: tuple[str, ...]
    right: int
    explanation: str


@dataclass(frozen=True)
class Estimate:
    """A number to work out first. The challenge counts only once this is right."""

    text: str
    unit: str
    value: float
    tolerance: float
    hint: str  # after a wrong number
    explanation: str

    def accepts(self, number: float) -> bool:
        return abs(number - self.value) <= self.tolerance


@dataclass(frozen=True)
class Term:
    name: str  # as the glossary lists it
    spellings: tuple[str, ...]  # as the lessons write it
    meaning: str
    lesson: str  # the slug of the lesson that defines it


@dataclass(frozen=True)
class Reading:
    label: str
    value: str
    holds: bool | None = None


@dataclass(frozen=True)
class Picture:
    figures: Mapping[str, Figure]
    readings: tuple[Reading, ...]
    is_solved: bool
    scenario: Scenario | None = None  # the nearest thing in the Explorer
    link_label: str = "Open this gate in Explorer"


@dataclass(frozen=True)
class Lesson:
    slug: str  # part of shared links
    tab: str
    title: str
    text: str  # Markdown
    equation: str  # LaTeX
    sliders: Mapping[str, Spec]  # the keyword arguments of `picture`
    question: Question | Estimate
    challenge: str
    picture: Callable[..., Picture]
    inks: Mapping[str, str] = field(default_factory=dict)  # words of the text, and the colour of their curve
    folded: tuple[str, str] | None = None  # a heading, and the Markdown that it hides
    only_in_links: tuple[str, ...] = ()  # sliders that stay hidden unless a link sets one of them
    is_playable: bool = False
    excitation: str = "dipole"  # whose solver it needs


@dataclass(frozen=True)
class Recap:
    slug: str
    tab: str
    title: str
    text: str  # Markdown
    questions: tuple[Question, ...]
