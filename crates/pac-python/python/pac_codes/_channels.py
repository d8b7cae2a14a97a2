"""The built-in channels, each at one point."""

from __future__ import annotations

import operator
import secrets
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._keys import QamKeys

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Channel:
    """A channel by its keys in `[channel]` of an experiment file. `rate` is the code's k / n."""

    def __init__(self, rate: float, **keys: Any) -> None:
        self._rate = rate
        self._keys = keys
        self._channel = _native.Channel(keys, rate)

    def transmit(
        self, words: ArrayLike, seed: int | None = None, *, threads: int | None = None
    ) -> NDArray[np.float32]:
        """Sends bits `(..., n)`, and returns their LLRs `(..., n)`. A positive LLR means 0.

        A frame's noise depends on `seed` and on its place in the batch alone. Without a seed, each
        call has new noise.
        """
        seed = secrets.randbits(64) if seed is None else operator.index(seed)
        if not 0 <= seed < 2**64:
            raise ValueError(f"seed must be from 0 to 2**64 - 1, not {seed}")
        return self._channel.transmit(words, seed, threads)

    def __getstate__(self) -> tuple[float, dict[str, Any]]:
        return self._rate, self._keys

    def __setstate__(self, state: tuple[float, dict[str, Any]]) -> None:
        rate, keys = state
        Channel.__init__(self, rate, **keys)

    def __repr__(self) -> str:
        keys = (f"{key}={value!r}" for key, value in self._keys.items() if value is not None)
        return f"<Channel {', '.join(keys)}>"


class _Gaussian(Channel):
    _KIND: str

    def __init__(
        self,
        ebn0_db: float | None = None,
        rate: float | None = None,
        *,
        esn0_db: float | None = None,
        **keys: Unpack[QamKeys],
    ) -> None:
        if ebn0_db is not None and rate is None:
            raise TypeError("an Eb/N0 needs the code's `rate`, k / n")
        rate = 1.0 if rate is None else rate
        super().__init__(rate, kind=self._KIND, ebn0_db=ebn0_db, esn0_db=esn0_db, **keys)


class Awgn(_Gaussian):
    """Gaussian noise, at an Eb/N0 in dB for a code of this rate, or at an Es/N0.

    `modulation` is "bpsk" by default, or "qpsk", "16qam", "64qam", "256qam" or "1024qam".
    """

    _KIND = "awgn"


class Rayleigh(_Gaussian):
    """As `Awgn`, after an independent Rayleigh gain for each symbol, which the receiver knows."""

    _KIND = "rayleigh"


class Bsc(Channel):
    """The binary symmetric channel."""

    def __init__(self, crossover: float) -> None:
        super().__init__(1.0, kind="bsc", crossover=crossover)


class Bec(Channel):
    """The binary erasure channel. Its LLRs are 0 or infinite."""

    def __init__(self, erasure: float) -> None:
        super().__init__(1.0, kind="bec", erasure=erasure)
