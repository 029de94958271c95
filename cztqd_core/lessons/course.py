"""The lessons in order, their recap and their glossary."""

from cztqd_core.base.text_table import Table
from cztqd_core.lessons import bell, choosing, four_pulses, goal, noise, one_atom, transitionless, two_atoms, two_sweeps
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
    two_sweeps.ADIABATIC_GATE,
    two_sweeps.MISMATCH,
    four_pulses.INNER_STEP,
    four_pulses.OUTER_STEP,
    bell.BELL,
    noise.SPEED,
    noise.TWO_PHOTONS,
    choosing.CHOOSE,
)

RECAP = Recap(
    slug="recap",
    tab="Recap",
    title="The gate in six steps",
    text="1. Atoms interact only in |r⟩, and time there costs fidelity.\n"
    "2. A sweep carries an atom to |r⟩ whatever its exact Ω, but only slowly. TQD adds a field that makes a fast sweep "
    "exact.\n"
    "3. The blockade makes the pair move differently from a lone atom, which gives the entangling phase.\n"
    "4. A TQD pulse for the pair leaves part of a lone atom behind. So cTQD plays it four times: the inner step sets "
    "the entangling phase, and the outer step returns the lone atom.\n"
    "5. A fast gate loses its tolerance to noise in Ω, and a slow gate loses to motion and decay.\n"
    "6. Which gate is best depends on the lab's noise.\n\n"
    "For each question, try to give the reason before you choose.",
    questions=(
        Question(
            "Where does the counterdiabatic term come from?",
            (
                "It widens the gap between the eigenstates, so that the atom can follow",
                "It cancels the stray field that the sweep's own turning causes",
                "It makes up for the decay of |r⟩",
            ),
            1,
            "In the frame that turns with the sweep, a stray field of size dΘ/dt points along −y. Light with the "
            "phase ξ = −π/2 points along +y, and cancels it.",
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
            "The step that returns a lone atom also undoes the phase. With four pulses the pair is home at the "
            "midpoint, so a second step there can return the lone atom and leave the pair alone.",
        ),
        Question(
            "Why does cTQD get worse when it is made very short?",
            ("The atoms cannot follow the sweep", "The pulse comes to need an exact Ω", "More atoms decay from |r⟩"),
            1,
            "TQD is exact at any speed. But Ω_c grows as 1/T and takes over from the sweep, and its area must be π.",
        ),
        Question(
            "Your laser's intensity wavers by 5%, and your atoms are cold. Which gate do you take?",
            ("One that forgives a wrong Ω", "The shortest", "The longest"),
            0,
            "The short gates rely on an exact Ω. Here cTQD beats them, and the amplitude-robust gate beats cTQD.",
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
