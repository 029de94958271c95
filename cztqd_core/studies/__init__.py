"""Questions asked of a scenario."""
