"""Step 5: from an engine's answer to figures of merit."""
