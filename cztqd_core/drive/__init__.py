"""Pulses arranged into gates."""
