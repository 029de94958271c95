"""Free-form pulses by gradient optimal control. Read ansatz, training, objective and multistart, in that order."""
