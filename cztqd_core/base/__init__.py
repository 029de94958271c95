"""What every layer uses: units, errors, threads, child processes, and numbers and tables as text."""
