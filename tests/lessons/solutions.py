"""Slider values that solve each lesson's challenge."""

SOLUTIONS = {
    "goal": {"time_us": 0.1},
    "passage": {"omega0_mhz": 20},
    "too-fast": {"duration_us": 0.23},
    "counterdiabatic": {"strength": 1, "duration_us": 0.008},
    "one-laser": {"duration_us": 0.02, "omega0_mhz": 28},
    "blockade": {"blockade_mhz": 100},
    "phase": {"blockade_mhz": 1000, "turn_back_pi": 1.31},
    "adiabatic-gate": {"duration_us": 0.18},
    "mismatch": {"coupling": 1.414},
    "four": {"inner_pi": 1},
    "constrained": {"inner_pi": 0.42, "outer_pi": 1.92},
    "bell": {"step": 4, "inner_pi": 0.415},
    "speed": {"gate_time_us": 0.22},
    "two-photons": {"duration_us": 0.06, "delta_blue_mhz": 2800},
    "choose": {"intensity_percent": 0},
}
