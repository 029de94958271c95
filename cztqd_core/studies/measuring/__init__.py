"""What a lab measures of a gate, and how it tunes the gate up."""
