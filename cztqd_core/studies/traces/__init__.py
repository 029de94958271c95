"""A photodiode's trace as the amplitude of a gate."""
