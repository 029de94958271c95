"""What is said about a photodiode's trace."""

from cztqd_core.base.numbers import loss_text


def noise_leaves(uncertainty: float) -> str:
    size = "under 10⁻⁶" if uncertainty < 1e-6 else f"± {loss_text(uncertainty)}"
    return (
        f"The noise of the trace leaves the intrinsic fidelity uncertain by {size} (one standard deviation). Any error "
        "in the peak Rabi frequency comes on top of that."
    )


def recalibration(amplitude_scale: float, extra_detuning_mhz: float, *, has_new_settings: bool) -> str:
    own = "fits the programmed phase and detuning anew"
    if amplitude_scale == 1 and not extra_detuning_mhz:
        return (
            f"Calibrating again {own}, at the same power." if has_new_settings else "Nothing needs calibrating again."
        )
    power, detuning = f"{amplitude_scale**2 - 1:+.2%}".replace("-", "−"), f"{extra_detuning_mhz:+.3g}".replace("-", "−")
    text = f"Calibrating again changes the laser's power by {power} and the detuning by {detuning} MHz"
    return text + f", and {own}" * has_new_settings + "."
