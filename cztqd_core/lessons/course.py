"""The lessons in order, their recap and their glossary."""

from cztqd_core.base.text_table import Table
from cztqd_core.lessons import choosing, four_pulses, goal, in_the_lab, one_atom, transitionless, two_atoms
from cztqd_core.lessons.lesson import Question, Recap
from cztqd_core.lessons.terms import ON_OTHER_PAGES, TERMS

LESSONS = (
    goal.GOAL,
    one_atom.PASSAGE,
    one_atom.TOO_FAST,
    transitionless.COUNTERDIABATIC,
    transitionless.ONE_LASER,
    two_atoms.BLOCKADE,
    two_atoms.PHASE,
    four_pulses.FOUR,
    four_pulses.CONSTRAINED,
    in_the_lab.BELL,
    in_the_lab.TWO_PHOTONS,
    choosing.CHOOSE,
)

RECAP = Recap(
    slug="recap",
    tab="Recap",
    title="The gate in five steps",
    text="1. Atoms interact only in |r⟩, and time there costs fidelity.\n"
    "2. A sweep carries an atom to |r⟩ whatever its exact Ω, but only slowly. TQD adds a field that lets it hurry.\n"
    "3. The blockade makes |11⟩ move differently from a lone atom, so it gains a phase of its own.\n"
    "4. cTQD plays a pulse made for |11⟩ four times, and steps the laser's phase in between.\n"
    "5. Which gate is best depends on the lab's noise.\n\n"
    "Now check what has stayed. Try to say why, before you choose.",
    questions=(
        Question(
            "Where does the counterdiabatic term come from?",
            (
                "It widens the gap between the eigenstates, so that the atom can follow",
                "It cancels the stray field that the sweep's own turning causes",
                "It makes up for the decay of |r⟩",
            ),
            1,
            "Seen from the turning field, the turning is a field along −y, as large as the rate of change of Θ. Light "
            "a quarter cycle late points along +y, and cancels it.",
        ),
        Question(
            "You make a TQD pulse twice as fast. What happens to Ω_c?",
            ("It doubles", "It stays the same", "It halves"),
            0,
            "It is the rate of change of Θ, and Θ has to cover the same π in half the time.",
        ),
        Question(
            "Why is the entangling phase φ_11 − 2φ_10, and not φ_11?",
            (
                "The blockaded pair swings twice as fast as a lone atom does",
                "The gate has two halves",
                "Each of the two atoms would gain φ_10 by itself",
            ),
            2,
            "Those two phases can be turned back one atom at a time. Only the excess needs the other atom.",
        ),
        Question(
            "Why are two pulses not enough for cTQD?",
            (
                "|11⟩ does not return",
                "One step cannot both bring the lone atom back and make the phase π",
                "The blockade needs the time of more than two pulses to build up to its full size",
            ),
            1,
            "Two jobs need two knobs. Three pulses would leave the pair in |+⟩, so it takes four.",
        ),
        Question(
            "Your laser's intensity wavers by 5%, and your atoms are cold. Which gate do you take?",
            ("One that forgives a wrong Ω", "The shortest", "The longest"),
            0,
            "The short gates rely on the exact Ω. They win once the laser is steady.",
        ),
    ),
)

_NUMBERS = {lesson.slug: str(number) for number, lesson in enumerate(LESSONS, 1)}
GLOSSARY = Table(
    ["Term", "Meaning", "Lesson"],
    [
        *((term.name, term.meaning, _NUMBERS[term.lesson]) for term in TERMS),
        *((name, meaning, "Other pages") for name, meaning in ON_OTHER_PAGES),
    ],
)
