"""Every term and symbol of the lessons, with the lesson that defines it."""

from cztqd_core.lessons.lesson import Term

_BY_LESSON: dict[str, list[tuple[str, tuple[str, ...], str]]] = {
    "goal": [
        ("Qubit, |0⟩, |1⟩", ("qubit",), "Two stable levels of an atom, and any superposition of them."),
        ("Rydberg state, |r⟩", ("Rydberg state", "|r⟩"), "A level with one electron very far from the nucleus."),
        ("CZ gate", ("CZ gate", "CZ"), "Controlled-Z: it changes the sign of |11⟩, and of nothing else."),
        ("Fidelity F", ("fidelity",), "The chance that the gate does its job. The error is 1 − F."),
    ],
    "passage": [
        ("Rabi frequency Ω, Ω₀", ("Rabi frequency", "Ω₀"), "The laser's strength, and its peak. In MHz it is Ω/2π."),
        ("Detuning Δ", ("detuning",), "How far the laser is from resonance."),
        ("Eigenstate", ("eigenstate", "eigenstates"), "A state that would not change if Ω and Δ were held fixed."),
        ("Gap", ("gap",), "The distance between the two eigenstates' energies, √(Ω² + Δ²)."),
        ("Adiabatic", ("adiabatic",), "So slow that the atom stays in its eigenstate."),
    ],
    "too-fast": [
        (
            "Bloch sphere",
            ("Bloch sphere",),
            "Its poles are the two levels, and its equator their equal superpositions.",
        ),
        ("Field", ("field",), "The laser as an arrow in the sphere, (Ω, 0, −Δ). The state circles it."),
        ("Θ", ("Θ",), "The angle from the top of the sphere to the field. A sweep takes it from 0 to π."),
        ("Overlap", ("overlap",), "The chance that the atom is still in its eigenstate."),
    ],
    "counterdiabatic": [
        (
            "Stray field",
            ("stray field",),
            "The apparent field in the frame that turns with the sweep. Its size is dΘ/dt.",
        ),
        (
            "Counterdiabatic term Ω_c",
            ("counterdiabatic term", "Ω_c"),
            "The extra field that cancels the stray field. It equals dΘ/dt.",
        ),
        ("Laser's phase ξ", ("laser's phase",), "Where on the sphere's equator the laser's field points."),
        ("TQD", ("TQD",), "Transitionless quantum driving: a sweep with its counterdiabatic term."),
    ],
    "one-laser": [
        (
            "TQD laser",
            ("TQD laser",),
            "One laser that carries the sweep and the extra field. A tilde marks its Ω and Δ.",
        ),
        (
            "T_min",
            ("T_min",),
            "The shortest TQD pulse that peaks within 10% of the plain sweep. The Explorer warns below it.",
        ),
    ],
    "blockade": [
        (
            "Blockade B",
            ("blockade",),
            "The energy shift of two atoms that are both in |r⟩, which keeps them out of it.",
        ),
        ("|rr⟩", ("|rr⟩",), "Both atoms in the Rydberg state."),
        ("|+⟩", ("|+⟩",), "Two atoms sharing one excitation: (|1r⟩ + |r1⟩)/√2."),
        ("Lone atom", ("lone atom",), "The atom in |1⟩ when its partner is in |0⟩, as in |10⟩ and |01⟩."),
        ("Pair", ("pair",), "Two atoms that both start in |1⟩. Under blockade they swing between |11⟩ and |+⟩."),
    ],
    "phase": [
        ("φ_10, φ_11", ("φ_10", "φ_11"), "The phases that the atoms gain during the gate, from |10⟩ and from |11⟩."),
        (
            "Entangling phase",
            ("entangling phase",),
            "φ_11 − 2φ_10: the phase that |11⟩ gains beyond that of two lone atoms.",
        ),
    ],
    "adiabatic-gate": [("Adiabatic gate", ("adiabatic gate",), "A CZ made of two slow sweeps: one up, and one down.")],
    "four": [("ξ_in", ("ξ_in",), "The laser's phase step before pulses 2 and 4. The other pages call it φ_r.")],
    "constrained": [
        ("ξ_out", ("ξ_out",), "What is added to the laser's phase in the second half. The other pages call it φ_R."),
        ("cTQD", ("cTQD",), "Constrained TQD: four pulses, shaped for the pair alone, with two phase steps."),
        (
            "Levine–Pichler",
            ("Levine–Pichler",),
            "A CZ of two square pulses, with one phase step (Levine et al., 2019).",
        ),
    ],
    "bell": [
        ("Bell state", ("Bell state",), "A fully entangled state of two qubits; here (|01⟩ − |10⟩)/√2."),
        ("Entangled", ("entangled",), "Not to be written as one state for each atom."),
        ("Hadamard H", ("Hadamard",), "It turns |0⟩ into (|0⟩ + |1⟩)/√2, and |1⟩ into (|0⟩ − |1⟩)/√2."),
        ("Control, target", ("control", "target"), "The first and the second atom. The CZ treats them alike."),
    ],
    "speed": [("Noise", ("noise",), "Errors that differ from one run of the gate to the next.")],
    "two-photons": [
        ("|p⟩", ("|p⟩",), "The short-lived level on the way to |r⟩, when two lasers are used."),
        ("Ω_B, Ω_R", ("Ω_B", "Ω_R"), "The Rabi frequencies of the blue and the red laser."),
        ("Δ_B", ("Δ_B",), "How far the blue laser is tuned from |p⟩."),
        ("Light shift", ("light shift",), "The change of a level's energy that an off-resonant laser causes."),
    ],
    "choose": [
        ("Time-optimal", ("time-optimal",), "The shortest CZ at a given peak Ω (Jandura and Pupillo, 2022)."),
        ("π–2π–π", ("π–2π–π",), "The first blockade gate: lift one atom, swing the other once round, lower the first."),
        ("Amplitude-robust", ("amplitude-robust",), "A CZ whose error hardly changes when Ω is a little wrong."),
    ],
}

TERMS = tuple(Term(*entry, slug) for slug, entries in _BY_LESSON.items() for entry in entries)

ON_OTHER_PAGES = (
    ("F₀", "The intrinsic fidelity: with no decay and no noise."),
    ("T, τ, T_g", "The duration of one pulse, its width, and the time of the whole gate."),
    ("Δ₀", "The sweep runs from −Δ₀ to +Δ₀."),
    ("Calibrate", "To adjust a gate's few free settings, such as the two phase steps, until it works best."),
    ("Shot", "One run of the gate, with one draw of the noise."),
    ("|g⟩", "All the ground states outside the qubit."),
    ("Dipole, quadrupole", "The paper's words for drive by one laser and by two."),
    ("ARP", "Adiabatic rapid passage: a sweep through resonance that the atom can follow."),
    ("STIRAP", "Stimulated Raman adiabatic passage: two overlapping pulses, the upper one first."),
    ("LCG, ZCHG", "The paper's pulse shapes: linearly chirped Gaussian, and zero-chirp hyper-Gaussian."),
)
