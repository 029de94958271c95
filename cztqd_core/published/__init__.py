"""The paper and the published experiments, recomputed beside their own figures."""
