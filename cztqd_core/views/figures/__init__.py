"""Pure functions from results to Plotly figures, as plain dicts. `plotly.io.show` displays one."""
