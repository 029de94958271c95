"""What the studies found, in sentences and tables."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from cztqd_core.base.numbers import hertz_text, loss_text
from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Reals, wrap_pi
from cztqd_core.families import CTQD
from cztqd_core.studies.comparing.comparison import Contender, Ranking
from cztqd_core.studies.comparing.winner_map import WinnerMap
from cztqd_core.studies.cross_check import FIGURES, Solved
from cztqd_core.studies.result import average_of


def _with_error(contender: Contender) -> str:
    return f"{contender.label} ({loss_text(contender.budget.total.mean)})"


def _winners(ranking: Ranking) -> str:
    best, *tied = map(_with_error, ranking.winners)
    return f"{best}, too close to call against {', '.join(tied)}" if tied else best


def verdict(ranking: Ranking) -> str:
    """Which gate wins, where cTQD stands, and which term decides it."""
    text, best = f"The least error here is that of {_winners(ranking)}.", ranking.ordered[0]
    if ranking.ours and ranking.better:
        text += (
            f" {_with_error(ranking.ours)} is beaten by {len(ranking.better)} of the {len(ranking.ordered) - 1} others."
        )
    if loser := ranking.loser:
        name = ranking.deciding_term(loser)
        lost, won = (loss_text(max(each.budget.terms[name].mean, 0.0)) for each in (loser, best))
        text += f" “{loser.budget.labels[name]}” decides it: {lost} for {loser.label}, against {won} for {best.label}."
    return text


def standard_verdict(ranking: Ranking) -> str:
    """`ranking` is of the standard gates alone."""
    text = f"Among the standard gates, which are only calibrated, the best is {_winners(ranking)}"
    if ranking.ours and ranking.better:
        text += f"; {ranking.ours.label} is in place {len(ranking.better) + 1} of {len(ranking.ordered)}"
    return f"{text}."


def fairness(contenders: Sequence[Contender], power_rise: float) -> list[str]:
    """What was done to each gate."""
    on_the_signal = (
        "As in a lab, Ω and the one-qubit phase are set on the mean field that the moving atoms see, which takes "
        f"{power_rise:.1%} more power than the peak shown."
    )
    calibration = (
        "All have the same atoms, noise, draws and hardware, and ask for the same peak Rabi frequency. "
        f"{on_the_signal if contenders[0].scenario.noise.shots else 'Noise is off, so the errors leave it out.'} Each "
        "standard gate is calibrated at this blockade; the adiabatic one takes its best duration under noise. If your "
        "gate is one of them it is set in the same way, so its figure can differ from the Explorer's."
    )
    designed = (
        "Tuned cTQD and the free-form preset were designed for the default noise and ideal hardware, and are only "
        "scaled in time to this peak. They take the rise in power if it helps them. Rydberg time is averaged over the "
        "four qubit states. Peak |Δ| counts the rate of a spline's phase (amplitude-robust and free-form), but not the "
        "time-optimal gate's sinusoidal phase, whose rate peaks at 0.75 Ω."
    )
    if contenders[0].scenario.excitation == "dipole":
        return [calibration, designed]
    shared_mhz = contenders[0].scenario.pulse.delta_blue_mhz  # the user's gate is the first
    own = [f"{each.label}, {each.scenario.pulse.delta_blue_mhz:.0f} MHz" for each in contenders if each.is_designed]
    two_photon = (
        "The constant-Ω gates get their better sense and smooth edges, unless a gate of several pulses does better "
        f"with yours. Δ_B is {shared_mhz:.0f} MHz"
    )
    return [
        calibration,
        designed,
        f"{two_photon}, but a designed gate brings its own: {'; '.join(own) or 'none here'}.",
    ]


def stopped_short(contenders: Sequence[Contender]) -> str:
    averages = {each.label: average_of(each.result) for each in contenders}
    labels = [label for label, average in averages.items() if average and average.is_stopped_short]
    if not labels:
        return ""
    return (
        f"The average over noise stopped at its limit on work for {', '.join(labels)}. The error bars show how far it "
        "got, and the Explorer goes further."
    )


def map_finding(found: WinnerMap, among: str) -> str:
    """`among` names the gates of this map."""
    outcomes = [found.winners(cell) for cell in found.cells]
    wins = Counter(found.gates[winners[0]].label for winners in outcomes if len(winners) == 1)
    tally = [f"{label} wins {count}" for label, count in wins.most_common()]
    if ties := [winners for winners in outcomes if len(winners) > 1]:
        tally.append(f"{len(ties)} too close to call")
    text = f"Among {among}, of {len(outcomes)} cells: {'; '.join(tally)}."
    labels = [gate.label for gate in found.gates]
    if CTQD.label in wins or CTQD.label not in labels:
        return text
    ever_ties = any(labels.index(CTQD.label) in winners for winners in ties)
    return f"{text} {CTQD.label} {'at best ties' if ever_ties else 'wins none'}."


def where_the_loss_is(kind: str, frequencies_mhz: Reals, running_loss: Reals) -> str:
    """With the band between the first tenth of the loss and the last."""
    loss = float(running_loss[-1])
    if loss <= 0:
        return f"{kind.capitalize()} noise costs this gate nothing, to first order."
    low_mhz, high_mhz = np.interp([0.1 * loss, 0.9 * loss], np.maximum.accumulate(running_loss), frequencies_mhz)
    low, high = hertz_text(1e6 * low_mhz), hertz_text(1e6 * high_mhz)
    where = f"80% of it at {low}" if low == high else f"80% of it from {low} to {high}"
    if running_loss[0] > 0.1 * loss:
        where = f"at least 90% of it below {high}"
    return f"{kind.capitalize()} noise costs {loss_text(loss)}, {where}."


def differences_table(fast: Solved, slow: Solved) -> Table:
    rows = [
        [
            label,
            f"{fast.figures[name]:.9f}",
            f"{slow.figures[name]:.9f}",
            f"{abs(wrap_pi(fast.figures[name] - slow.figures[name])):.1e}",
        ]
        for name, label in FIGURES.items()
    ]
    times = [
        "Time to solve",
        f"{fast.seconds:.3g} s",
        f"{slow.seconds:.3g} s",
        f"{slow.seconds / fast.seconds:.0f} times",
    ]
    return Table(["Figure", "Fast engine", "QuTiP, 25 levels", "Difference"], [*rows, times])
