"""For `cargo xtask bench`: prints the microseconds that a frame of (128,64) takes on one thread.

The arguments are a file of raw float32 LLRs, the list size, the frames of one call, and the
number of passes, of which the best counts.
"""

import sys
import time

import numpy as np
import pac_codes as pac


def main(path: str, list_size: int, batch: int, passes: int) -> None:
    decoder = pac.ListDecoder(pac.Code(128, 64), list_size)
    llrs = np.fromfile(path, np.float32).reshape(-1, 128)
    calls = list(llrs if batch == 1 else llrs.reshape(-1, batch, 128))
    times = []
    for _ in range(passes):
        start = time.perf_counter()
        for call in calls:
            _ = decoder.decode(call, threads=1).message
        times.append(time.perf_counter() - start)
    print(1e6 * min(times) / len(llrs))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
