"""Converts arrays, lists and tensors to the NumPy arrays that the extension module takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_real(values: Any, what: str) -> NDArray[Any]:
    """Converts an array, a list or a tensor to an array of real numbers. Errors call it `what`."""
    if hasattr(values, "detach"):
        # NumPy takes neither a tensor that has gradients nor PyTorch's bfloat16.
        values = values.detach()
        if "bfloat16" in str(values.dtype):
            values = values.float()
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked values; fill them in first")
    try:
        array = np.asarray(values)
        if array.dtype == object:
            # Before NumPy 1.24, ragged rows become objects. Asking for numbers shows the cause.
            np.asarray(values, dtype=bool)
    except ValueError as error:
        raise ValueError(f"{what} must have rows of one length: {error}") from None
    if array.dtype.kind not in "biuf":
        found = f"dtype {array.dtype}" if array.ndim else type(values).__name__
        raise TypeError(f"{what} must hold real numbers, not {found}")
    return array


def as_llrs(values: Any, what: str) -> NDArray[np.float32]:
    """Converts to float32 in C order. Values too large for float32 become infinite."""
    array = as_real(values, what)
    if array.dtype.kind in "bu":
        raise TypeError(
            f"{what} has dtype {array.dtype}, which has no sign, so it cannot hold LLRs. To turn "
            "bits into LLRs, write `1 - 2.0 * bits`: with `2` in place of `2.0`, an unsigned -1 "
            "wraps around"
        )
    with np.errstate(over="ignore"):
        return np.require(array, np.float32, ["C", "A", "E"])


def as_bits(values: Any, what: str) -> NDArray[np.uint8]:
    """Converts to uint8 in C order, and checks that each value is 0 or 1."""
    array = as_real(values, what)
    wrong = array > 1 if array.dtype.kind in "bu" else (array != 0) & (array != 1)
    if wrong.any():
        index = np.unravel_index(wrong.argmax(), array.shape)
        place = ", ".join(map(str, index))
        raise ValueError(f"{what}[{place}] is {array[index]}, and a bit must be 0 or 1")
    return np.require(array, np.uint8, ["C", "A", "E"])


def as_indices(values: Any, what: str) -> list[int]:
    """Converts to a list of non-negative integers."""
    array = as_real(sorted(values) if isinstance(values, set) else values, what)
    if array.ndim != 1 or array.dtype.kind not in "iu" or (array < 0).any():
        raise ValueError(
            f"{what} must be a list of whole numbers from 0 up, "
            f"not {array.dtype} of shape {array.shape}"
        )
    return [int(index) for index in array]
