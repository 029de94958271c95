"""Laser pulses as functions of time, in rad/µs and µs."""
