"""The `fast` engine. docs/architecture.md explains the method."""

from cztqd_core.engine.fast.engine import FastEngine, Propagators, propagators
from cztqd_core.engine.fast.loading import is_loaded, load

__all__ = ["FastEngine", "Propagators", "is_loaded", "load", "propagators"]
