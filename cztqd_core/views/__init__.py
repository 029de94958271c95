"""Results as people see them: figures and verdicts."""
