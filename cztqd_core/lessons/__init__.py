"""The lessons of the Learn page: words, sliders, and a live picture from the simulator."""
