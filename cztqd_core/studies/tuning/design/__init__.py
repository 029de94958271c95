"""Designing a free-form pulse by gradients. docs/studies.md gives the method."""
