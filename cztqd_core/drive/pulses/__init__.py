"""Step 2: laser pulses as functions of time, in rad/µs and µs."""
