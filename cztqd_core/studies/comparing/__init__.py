"""Gates side by side on one lab."""
