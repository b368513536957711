"""Finds the ids that stand more than once in a list. It keeps eight bytes of each in memory, and the ids on disk."""

import pickle
from collections import Counter
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

_MOST_NAMED, _HASHED_BYTES = 10, 256
_MASKS = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)
_MIXER, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(29)


class Repeats:
    """`spool` is a file of its own."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool, self._hashes = spool, list[NDArray[np.uint64]]()

    def add(self, ids: Any) -> None:
        """`ids` is an Arrow array of texts."""
        if len(ids):
            self._hashes.append(_hashed(ids))
            pickle.dump(ids, self._spool)

    def _repeated(self) -> NDArray[np.uint64]:
        """Each hash that stands more than once, in their order."""
        ordered = np.concatenate([np.empty(0, np.uint64), *self._hashes])
        ordered.sort()
        ordered = ordered[np.searchsorted(ordered, np.uint64(0), "right") :]
        as_the_next = ordered[:-1] == ordered[1:]
        as_the_next[1:] &= ~as_the_next[:-1]
        repeated: NDArray[np.uint64] = ordered[:-1][as_the_next]
        return repeated

    def warnings(self) -> list[str]:
        if not len(twice := self._repeated()):
            return []
        counts = Counter[str]()
        self._spool.seek(0)
        for hashes in self._hashes:
            ids = pickle.load(self._spool)
            counts.update(ids.filter(np.isin(hashes, twice[:_MOST_NAMED])).to_pylist())
        named = ", ".join(f"{name[:60]} ({count} times)" for name, count in sorted(counts.items()) if count > 1)
        more = f", and {len(twice) - _MOST_NAMED:,} more" if len(twice) > _MOST_NAMED else ""
        return [f"These ids are repeated, and each of their rows is answered: {named}{more}."] if named else []


def _hashed(ids: Any) -> NDArray[np.uint64]:
    """Eight bytes of all ids at a time. An empty id gives 0."""
    _, offsets, data = ids.buffers()
    edges = np.frombuffer(offsets, np.int32)[ids.offset :][: len(ids) + 1]
    starts, lengths = edges[:-1], np.diff(edges)
    padded = bytes(data or b"") + bytes(_HASHED_BYTES + 8)
    words = np.ndarray((len(padded) - 7,), "<u8", padded, strides=(1,))
    hashes, longest = lengths.astype(np.uint64), int(lengths.max())
    # Ids of one length, as VINs are, stand at even steps and need not be gathered.
    are_even = lengths.min() == longest
    for step in range(0, min(longest, _HASHED_BYTES), 8):
        if are_even:
            hashes = _mixed(hashes, words[starts[0] + step :: longest][: len(ids)] & _MASKS[min(longest - step, 8)])
        else:
            rest = lengths - step
            hashes = np.where(rest > 0, _mixed(hashes, words[starts + step] & _MASKS[rest.clip(0, 8)]), hashes)
    return hashes


def _mixed(hashes: NDArray[np.uint64], words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    mixed = (hashes ^ words) * _MIXER
    mixed ^= mixed >> _HALF
    return mixed
