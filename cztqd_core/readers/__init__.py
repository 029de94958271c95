"""Reading users' files: tables of numbers, and the waveforms and noise spectra that they hold."""
