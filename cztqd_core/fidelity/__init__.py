"""From an engine's answer to figures of merit."""
