"""Searching for a better gate."""
