"""The results of Dalal and Sanders, arXiv:2206.08915, recomputed beside what they printed."""
