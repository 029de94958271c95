"""What the studies found, in sentences and tables."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from cztqd_core.base.numbers import hertz_text, loss_text
from cztqd_core.base.text_table import Table
from cztqd_core.base.units import Reals, wrap_pi
from cztqd_core.families import CTQD, family_of
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity.measures import error_name
from cztqd_core.fidelity.resources import laser_peaks_mhz
from cztqd_core.studies.comparing.comparison import Contender, Ranking
from cztqd_core.studies.comparing.entrants import YOUR_GATE
from cztqd_core.studies.comparing.winner_map import WinnerMap
from cztqd_core.studies.cross_check import FIGURES, Solved
from cztqd_core.studies.result import average_of


def _with_error(contender: Contender) -> str:
    label = f"{YOUR_GATE}, {family_of(contender.scenario).label}" if contender.label == YOUR_GATE else contender.label
    return f"“{label}” ({loss_text(contender.budget.total.mean)})"


def _winners(ranking: Ranking) -> str:
    best, *tied = map(_with_error, ranking.winners)
    return f"{best}, too close to call against {', '.join(tied)}" if tied else best


def verdict(ranking: Ranking, measure: str) -> str:
    """Which gate wins, where cTQD stands, and which term decides it."""
    best = ranking.ordered[0]
    text = f"The least {error_name(measure)} here is that of {_winners(ranking)}."
    if best.is_designed and best.scenario.excitation == "quadrupole" and not best.is_yours:
        blue_mhz, red_mhz = laser_peaks_mhz(calibrate(best.scenario).asked)
        text += (
            f" It needs lasers of {blue_mhz:.0f} MHz (blue) and {red_mhz:.0f} MHz (red) at Δ_B = "
            f"{best.scenario.pulse.delta_blue_mhz:.0f} MHz, which may not be yours."
        ).replace("= -", "= −")
    if ranking.ours and ranking.better:
        others = len(ranking.ordered) - 1
        text += f" {_with_error(ranking.ours)} is beaten by {len(ranking.better)} of the other {others}."
        if ranking.ours.scenario.excitation == "quadrupole":
            text += " It is the better of the two ways to play cTQD without tuning."
    if loser := ranking.loser:
        if loser is not ranking.ours:
            text += f" Next comes {_with_error(loser)}."
        name = ranking.deciding_term(loser)
        lost, won = (loss_text(max(each.budget.terms[name].mean, 0.0)) for each in (loser, best))
        text += f" “{loser.budget.labels[name]}” decides it: it costs that gate {lost}, and the winner {won}."
    return text


def standard_verdict(ranking: Ranking) -> str:
    """`ranking` is of the standard gates alone."""
    return f"Among the standard gates, which are only calibrated, the best is {_winners(ranking)}."


def fairness(contenders: Sequence[Contender], power_rise: float) -> list[str]:
    """What was done to each gate. The user's own is the first."""
    scenario = contenders[0].scenario
    more_power = f", which takes {power_rise:.1%} more power than the peak shown" * (power_rise >= 0.0005)
    on_the_signal = (
        f"As in a lab, its Ω and one-qubit phase are set on the mean field that the moving atoms see{more_power}."
    )
    calibration = (
        f"“{YOUR_GATE}” is exactly the Explorer's gate. Every other gate has the same atoms, noise, hardware and peak "
        "Rabi frequency, and is recalibrated for them. "
        f"{on_the_signal if scenario.noise.shots else 'Noise is off, so the errors leave it out.'} The adiabatic gate "
        "takes its best duration under noise. Your own protocol has a second row, marked recalibrated, wherever that "
        "treatment changes it."
    )
    designed = (
        "Tuned cTQD and the free-form preset were designed for the default noise and ideal hardware, and are only "
        "scaled in time to this peak. Their laser power is raised to make up for atoms away from the focus, where that "
        "lowers the error. The Rydberg time is the mean over the four qubit states. Peak |Δ| includes the rate of "
        "change of the phase for the amplitude-robust and free-form gates, but not for the time-optimal gate, where "
        "that rate peaks at 0.75 Ω."
    )
    if scenario.excitation == "dipole":
        return [calibration, designed]
    presets = [each for each in contenders[1:] if each.is_designed]
    own = [f"{each.label} has {each.scenario.pulse.delta_blue_mhz:.0f} MHz" for each in presets]
    two_photon = (
        "Each gate of constant Ω is played in the sense that scatters less, and with smooth edges where they help. The "
        f"standard gates share your Δ_B of {scenario.pulse.delta_blue_mhz:.0f} MHz."
    )
    return [calibration, designed, two_photon + f" A designed gate brings its own: {', and '.join(own)}." * bool(own)]


def stopped_short(contenders: Sequence[Contender]) -> str:
    averages = {each.label: average_of(each.result) for each in contenders}
    labels = [label for label, average in averages.items() if average and average.is_stopped_short]
    if not labels:
        return ""
    return (
        f"The average over noise stopped at its limit on work for {', '.join(labels)}. The table gives the standard "
        "error where it matters, and the Explorer averages further."
    )


def map_finding(found: WinnerMap, among: str) -> str:
    """`among` names the gates of this map."""
    outcomes = [found.winners(cell) for cell in found.cells]
    wins = Counter(found.gates[winners[0]].label for winners in outcomes if len(winners) == 1)
    tally = [f"{label} wins {count}" for label, count in wins.most_common()]
    if ties := [winners for winners in outcomes if len(winners) > 1]:
        tally.append(f"{len(ties)} too close to call")
    text = f"Among {among}, of {len(outcomes)} cells: {'; '.join(tally)}."
    ctqd = {index for index, gate in enumerate(found.gates) if gate.is_ctqd}
    if not ctqd or any(len(winners) == 1 and winners[0] in ctqd for winners in outcomes):
        return text
    ever_ties = any(ctqd.intersection(winners) for winners in ties)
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
    return Table(["Figure", "Fast engine", "QuTiP", "Difference"], [*rows, times])
