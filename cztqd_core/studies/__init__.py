"""Step 6: questions asked of a scenario."""
