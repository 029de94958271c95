"""Time per noisy shot with decay, on one core: the fast engine against QuTiP and dynamiqs, each at its best."""

import contextlib
import math
import os
import subprocess
import sys
import warnings

import numpy as np

from cztqd_core.engine import engine_named
from cztqd_core.engine.interface import Outcome, Shots
from cztqd_core.families.calibration.gate import calibrate
from cztqd_core.fidelity import measures
from cztqd_core.fidelity.averages.monte_carlo import run_shots
from cztqd_core.fidelity.noise.sources import normal_count, shots_from_normals
from cztqd_core.scenario.presets import PAPER_ROWS
from tests.benchmarks.measure import best_time, target

ACCURACY = 1e-5
TOLERANCES = 10.0 ** -np.arange(2, 10.1, 0.5)
QUTIP_METHODS = ("vern7", "vern9", "tsit5", "dop853", "adams")
SPLINE_POINTS = 1001
FAST_SHOTS, DYNAMIQS_BATCH = 1000, 4
QUBIT_INDICES = [0, 1, 5, 6]
SECOND_LEVEL = {"atoms.second_level_mhz": -56}


def error_of(state, exact, phases):
    """The larger of the errors in the Bell fidelity and in any entry of ρ on the qubit states."""
    levels = math.isqrt(len(state))
    qubit_states = [0, 1, levels, levels + 1]
    response = 4 * np.asarray(state)[np.ix_(qubit_states, qubit_states)][None]
    found, wanted = (
        measures.fidelities(Outcome(each, each), phases).bell[0] for each in (response, exact.response[:1])
    )
    return max(abs(found - wanted), np.abs(response - exact.response[:1]).max() / 4)


def time_qutip(system, shot, exact, phases):
    """Sparse operators and array coefficients; each method at the loosest tolerance that holds. Set-up is untimed."""
    import qutip

    from cztqd_core.engine import reference

    first, *others = (reference.ket(state, reference.levels_of(system)) for state in reference.QUBIT_STATES)
    start = sum(others, first).proj() / 4
    collapse = reference.collapse_operators(system)
    segments = system.schedule.segments
    hamiltonians = [reference.hamiltonian(system, segment, shot, SPLINE_POINTS) for segment in segments]
    best = (np.inf, "")
    for method, matrix_form in [*((method, False) for method in QUTIP_METHODS), ("vern7", True)]:
        for tolerance in TOLERANCES:
            options = {
                "method": method,
                "atol": tolerance,
                "rtol": tolerance,
                "nsteps": 10**8,
                "matrix_form": matrix_form,
            }
            solvers = [qutip.MESolver(each, collapse, options=options) for each in hamiltonians]

            def solve(solvers=solvers):
                state = start
                for solver, segment in zip(solvers, segments, strict=True):
                    state = solver.run(state, [0, segment.pulse.duration_us]).final_state
                return state.full()

            with contextlib.suppress(qutip.IntegratorException):
                seconds, state = best_time(solve, 1)
                if seconds > 2 * best[0]:
                    break  # a tighter tolerance will not be faster
                if error_of(state, exact, phases) <= ACCURACY:
                    best = min(best, (min(seconds, best_time(solve, 2)[0]), f"{method}, {tolerance:.0e}"))
                    break
    return best


def time_dynamiqs(system, shots, exact, phases):
    """A batch of shots in double precision with sparse operators. Compilation is not timed."""
    import dynamiqs as dq
    import jax
    import jax.numpy as jnp

    from cztqd_core.engine import reference

    dq.set_precision("double")
    jumps = [dq.asqarray(each.full(), layout=dq.dia) for each in reference.collapse_operators(system)]
    fraction = np.linspace(0, 1, 8 * SPLINE_POINTS)
    delta_blue = system.schedule.intermediate_detuning

    def sparse(matrix):
        return dq.asqarray(matrix, layout=dq.dia)

    def on(atom, to, start):
        return reference.transition(atom, to, start).full()

    constant = np.array([shift[0] * on(0, "r", "r") + shift[1] * on(1, "r", "r") for shift in shots.shift])
    constant += (delta_blue or 0) * (on(0, "p", "p") + on(1, "p", "p"))
    constant[:, -1, -1] += system.blockade
    hamiltonians = []
    for segment in system.schedule.segments:
        controls, times_us = segment.controls(fraction), jnp.array(fraction * segment.pulse.duration_us)
        terms = [] if delta_blue else [(controls.detuning, np.ones(len(shots)), on(0, "r", "r") + on(1, "r", "r"))]
        for atom in (0, 1):
            up = on(atom, "p" if delta_blue else "1", "r") * np.exp(1j * segment.phase_rad)
            terms.append((np.abs(controls.rabi), shots.rabi_scale[:, atom] / 2, up + up.conj().T))
            if delta_blue:
                terms.append((controls.blue, shots.blue_scale[:, atom] / 2, on(atom, "1", "p") + on(atom, "p", "1")))
        total = dq.constant(sparse(constant))
        for values, scales, operator in terms:
            total += dq.modulated(lambda t, x=times_us, y=values, z=scales: jnp.interp(t, x, y) * z, sparse(operator))
        hamiltonians.append((total, times_us[jnp.array([0, -1])]))

    start = np.zeros((len(shots), 25, 25), dtype=complex)
    start[np.ix_(range(len(shots)), QUBIT_INDICES, QUBIT_INDICES)] = 0.25
    for tolerance in TOLERANCES[4::2]:
        method = dq.method.Tsit5(rtol=tolerance, atol=tolerance, max_steps=10**7)

        def solve(method=method):
            state = dq.asqarray(start)
            for hamiltonian, span_us in hamiltonians:
                result = dq.mesolve(
                    hamiltonian, jumps, state, span_us, method=method, progress_meter=False, cartesian_batching=False
                )
                state = result.final_state
            return np.asarray(jax.block_until_ready(state.to_jax()))

        if error_of(solve()[0], exact, phases) <= ACCURACY:
            return best_time(solve, 1)[0] / len(shots), f"Tsit5, {tolerance:.0e}"
    raise RuntimeError("dynamiqs met the accuracy at no tolerance")


def on_one_core():
    warnings.simplefilter("ignore")
    fast, verdicts = engine_named("fast"), []
    rows = {name: row.scenario for name, row in PAPER_ROWS.items()}
    rows |= {f"{name} with r′": rows[name].with_values(SECOND_LEVEL) for name in ("ctqd-dipole", "ctqd-quadrupole")}
    for name, row in rows.items():
        has_second_level = row.atoms.second_level_mhz is not None
        count, least_ratio = (FAST_SHOTS // 10, 100) if has_second_level else (FAST_SHOTS, 300)
        scenario = row.with_values({"noise.model": "lab", "noise.shots": count})
        system = calibrate(scenario).on(scenario)
        shots = shots_from_normals(
            scenario, np.random.default_rng(0).standard_normal((DYNAMIQS_BATCH, normal_count(scenario)))
        )
        exact, phases = engine_named("qutip").outcome(system, shots[:1]), fast.qubit_phases(system, Shots.ideal())
        own_error = np.abs(fast.outcome(system, shots[:1]).response - exact.response).max() / 4
        fast_s = best_time(lambda: run_shots(scenario, system, fast))[0] / count  # noqa: B023
        qutip_s, qutip_setting = time_qutip(system, shots[:1], exact, phases)
        verdicts += [
            target(f"{name}: fast {fast_s * 1e6:.0f} µs a shot, error {own_error:.0e} (≤ 1e-5)", own_error <= ACCURACY),
            target(
                f"  QuTiP {qutip_s * 1e3:.0f} ms ({qutip_setting}): {qutip_s / fast_s:.0f}× (≥ {least_ratio})",
                qutip_s >= least_ratio * fast_s,
            ),
        ]
        if not has_second_level:
            dynamiqs_s, setting = time_dynamiqs(system, shots, exact, phases)
            text = f"  dynamiqs {dynamiqs_s * 1e3:.0f} ms ({setting}): {dynamiqs_s / fast_s:.0f}× (> 1)"
            verdicts.append(target(text, dynamiqs_s > fast_s))
    return verdicts


def run(options):
    """In a process of its own, so that every library starts with one thread."""
    env = os.environ | dict.fromkeys(("CZTQD_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    pin = (
        (lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])) if hasattr(os, "sched_setaffinity") else None
    )
    return [subprocess.run([sys.executable, "-m", __name__], env=env, preexec_fn=pin).returncode == 0]


if __name__ == "__main__":
    sys.exit(not all(on_one_core()))
