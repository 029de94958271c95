"""The `cztqd` command."""
