"""The sources of error, and what each does to a shot."""
