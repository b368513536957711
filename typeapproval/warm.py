"""Makes a process start quickly, and a long-lived one quick from its first request or task."""

import gc

_YOUNG_OBJECTS = 20_000


def begin() -> None:
    """Call it before the imports. They make hardly any garbage, and looking for it takes a quarter of a start."""
    gc.set_threshold(max(gc.get_threshold()[0], _YOUNG_OBJECTS))


def up() -> None:
    """Call it when all is imported. Otherwise each full collection of garbage walks the modules, for 100 ms."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
