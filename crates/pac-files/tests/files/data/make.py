"""Writes the files beside it with NumPy and SciPy, so that the tests read what others wrote."""

from pathlib import Path

import numpy as np
from scipy import io, sparse

HERE: Path = Path(__file__).parent
LLRS: np.ndarray = np.array([[-12.0, 20, 0, 9], [14, -22, 31, 0], [1, 0, -3, 4]])
BITS: np.ndarray = LLRS > 0


def main() -> None:
    cells = np.empty(2, dtype=object)
    cells[:] = ["text", LLRS]
    runs = np.array([(-LLRS,), (LLRS,)], dtype=[("llrs", object)])
    classes = {
        kind: LLRS.astype(kind) for kind in ["double", "single", "int8", "int16", "int32", "int64"]
    }
    workspace = classes | {
        "title": "a run",
        "run": {"note": "x", "inner": {"llrs": LLRS}},
        "runs": runs,
        "cells": cells,
        "thin": sparse.csc_array(LLRS),
        "column": LLRS.reshape(-1, 1),
        "transposed": LLRS.T,
        "complex": LLRS * 1j,
        "cube": np.ones((2, 3, 4)),
        "logical": BITS,
        "bytes": BITS.astype("uint8"),
        "thin_logical": sparse.csc_array(BITS),
    }
    io.savemat(HERE / "v6.mat", workspace)
    io.savemat(HERE / "v7.mat", workspace, do_compression=True)
    old = ["title", "double", "single", "int16", "int32", "thin", "column", "complex"]
    io.savemat(HERE / "v4.mat", {name: workspace[name] for name in old}, format="4")
    curves = {"EbN0_dB": [1, 2], "FER_SC": [0.5, 0.1], "FER_SCL": [0.2, 0.01], "N": 128}
    other = {"EbNo": [3.0], "bler": [0.25]}
    io.savemat(HERE / "curves.mat", {"a": curves, "b": other}, do_compression=True)
    np.save(HERE / "half.npy", (LLRS / 4).astype("float16"))
    np.save(HERE / "batches.npy", np.stack([LLRS, LLRS]).astype(">i2"))


if __name__ == "__main__":
    main()
