"""Step 7: results as files."""
