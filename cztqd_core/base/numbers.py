"""Fidelities, losses and frequencies, to the digits that they deserve."""

import math

_PREFIXES = (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3))


def fidelity_text(value: float | None, error: float | None = None) -> str:
    """Five decimals, six where they would round to 1, and no more than the standard error supports."""
    if value is None:
        return "–"
    if error is None or error < 5e-7:
        return f"{value:.6f}" if value > 0.99999 else f"{value:.5f}"
    decimals = min(max(-math.floor(math.log10(error)) + (1 if f"{error:e}"[0] in "12" else 0), 2), 6)
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def loss_text(value: float) -> str:
    """An infidelity to two digits, down to the solver's accuracy."""
    if abs(value) < 1e-6:
        return "< 10⁻⁶"
    digits, exponent = f"{value:.1e}".split("e")
    return (f"{value:#.2g}" if int(exponent) >= -2 else f"{digits}×{power_of_ten(int(exponent))}").replace("-", "−")


def error_text(error: float | None, standard_error: float | None = None) -> str:
    """An error 1 − F to two digits. Its standard error follows only if it reaches into those digits."""
    if error is None:
        return "–"
    if not standard_error or error < 1e-6:
        return loss_text(max(error, 0.0))
    exponent = int(f"{error:.1e}".partition("e")[2])
    if standard_error < 10.0 ** (exponent - 1):
        return loss_text(error)
    if exponent >= -2:
        return f"{error:.{1 - exponent}f} ± {standard_error:.{1 - exponent}f}"
    unit = 10.0**exponent
    return f"({error / unit:.1f} ± {standard_error / unit:.1f})×{power_of_ten(exponent)}"


def fidelity_of_error_text(error: float | None) -> str:
    """The fidelity, to the digits of `error_text`."""
    if error is None:
        return ""
    exponent = int(f"{max(error, 1e-6):.1e}".partition("e")[2])
    return f"{1 - error:.{min(max(1 - exponent, 2), 6)}f}"


def hertz_text(frequency_hz: float) -> str:
    rounded = float(f"{frequency_hz:.3g}")
    unit, scale = next(((unit, scale) for unit, scale in _PREFIXES if rounded >= scale), ("Hz", 1.0))
    return f"{rounded / scale:.3g} {unit}"


def rms_text(variance: float, *, is_relative: bool) -> str:
    return f"{100 * math.sqrt(variance):.3g}%" if is_relative else hertz_text(math.sqrt(variance))
