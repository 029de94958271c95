"""Step 3: pulses arranged into gates."""
