"""Published experiments: their error budgets beside the model's, and cTQD on their apparatus."""
