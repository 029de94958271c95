"""Real atoms and their traps, as values for a scenario."""
