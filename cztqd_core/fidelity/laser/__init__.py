"""Fast laser noise, to first order, through the gate's filter function."""
