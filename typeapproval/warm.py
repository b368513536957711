"""Makes a long-lived process quick from its first request or task."""

import gc


def up() -> None:
    """Call it when all is imported. Otherwise each full collection of garbage walks the modules, for 100 ms."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)
