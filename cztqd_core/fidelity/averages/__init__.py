"""Averaging a gate over slow noise, by random shots or to a stated accuracy."""
