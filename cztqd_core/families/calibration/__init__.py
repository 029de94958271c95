"""Calibrating a gate, as a lab would before it runs one."""
