"""Arrays of any shape, order and type, and the errors of wrong ones."""

import tracemalloc

import numpy as np
import pac_codes as pac
import pytest
from numpy.testing import assert_array_equal


class Tensor:
    """Like a CPU tensor with gradients, it is an array only once it is detached."""

    def __init__(self, values, is_detached=False):
        self.values, self.dtype, self.is_detached = values, values.dtype, is_detached

    def detach(self):
        return Tensor(self.values, is_detached=True)

    def __array__(self, dtype=None, copy=None):
        assert self.is_detached
        return self.values


def unaligned(values):
    bytes_ = np.frombuffer(b"x" + values.tobytes(), values.dtype, offset=1)
    return bytes_.reshape(values.shape)


FORMS = [
    np.asfortranarray,
    lambda values: np.repeat(values, 2, axis=1)[:, ::2],
    lambda values: values[::-1].copy()[::-1],
    lambda values: values.tolist(),
    unaligned,
    Tensor,
    *(lambda values, t=t: values.astype(t) for t in ["f2", "f8", ">f4", "i1", "i8", "longdouble"]),
]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_answers(code, messages, llrs, form):
    whole = llrs.round()
    decoder = pac.ListDecoder(code, 4)
    assert_array_equal(decoder.decode(form(whole)).message, decoder.decode(whole).message)
    assert_array_equal(code.encode(form(messages)), code.encode(messages.astype(bool)))


@pytest.mark.parametrize("shape", [(), (1,), (5, 3), (2, 1, 4), (0,), (3, 0)])
def test_any_batch_shape_goes_through(code, messages, shape):
    sent = messages[: int(np.prod(shape))].reshape(*shape, code.k)
    llrs = pac.Bsc(crossover=0).transmit(code.encode(sent))
    decoder = pac.ListDecoder(code, 4)
    out = decoder.decode(llrs)
    assert (llrs.dtype, out.message.dtype) == (np.float32, np.uint8)
    assert_array_equal(out.message, sent)
    assert out.message.shape == sent.shape
    for column in [out.status, out.ok, out.metric, out.time_steps, out.operations, out.visits]:
        assert np.shape(column) == shape
    assert np.all(out.status == "decoded") and np.all(out.time_steps == 126)
    assert decoder.decode_list(llrs).message.shape == (*shape, 4, code.k)


def test_an_empty_list_is_an_empty_batch(code):
    assert pac.ScDecoder(code).decode([]).message.shape == (0, code.k)


def test_contiguous_float32_is_not_copied(code, llrs):
    many = np.tile(llrs, (50, 1))

    def peak(values):
        tracemalloc.start()
        pac.ScDecoder(code).decode(values)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(many) < many.nbytes / 100
    assert peak(np.asfortranarray(many)) >= many.nbytes


def test_huge_llrs_are_certain(code):
    assert not pac.ScDecoder(code).decode([1e300] * code.n).message.any()


@pytest.mark.parametrize("frames", [3, 600])
def test_nan_is_refused_with_its_index(code, llrs, frames):
    values = llrs[:frames].reshape(3, -1, code.n).copy()
    values[2, 0, 17] = np.nan
    for decode in [pac.FanoDecoder(code).decode, pac.ListDecoder(code).decode_list]:
        with pytest.raises(ValueError, match=r"llrs\[2, 0, 17\] is NaN"):
            decode(values)


@pytest.mark.parametrize(
    ("values", "error", "cause"),
    [
        (np.zeros((64, 5)), ValueError, r"\(\.\.\., 64\), not \(64, 5\).*transposed"),
        (np.zeros(128), ValueError, r"reshape it to \(-1, 64\)"),
        (1.0, ValueError, r"not \(\)"),
        ([[1.0] * 64, [1.0]], ValueError, "rows of one length"),
        (np.zeros(64, complex), TypeError, "real numbers, not dtype complex"),
        ("0101", TypeError, "not str"),
        (None, TypeError, "not NoneType"),
        (np.ma.masked_less(np.arange(64.0), 3), ValueError, "masked"),
    ],
)
@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_wrong_llrs_name_their_cause(code, values, error, cause):
    with pytest.raises(error, match=cause):
        pac.ScDecoder(code).decode(values)


@pytest.mark.parametrize("wrong", [2, -1, 0.5, 256, np.nan])
def test_bits_must_be_0_or_1(code, wrong):
    bits = [[0] * code.k, [0, 1, wrong] + [0] * (code.k - 3)]
    with pytest.raises(ValueError, match=r"messages\[1, 2\] is .* 0 or 1"):
        code.encode(bits)
    with pytest.raises(ValueError, match=r"words\[1, 2\]"):
        pac.Bec(0.1).transmit(bits)


@pytest.mark.parametrize("form", [lambda words: 1 - 2 * words, lambda words: words == 0])
def test_llrs_without_a_sign_are_refused(code, form):
    decoder = pac.ListDecoder(code, 4)
    for decode in [decoder.decode, decoder.decode_list]:
        with pytest.raises(TypeError, match=r"no sign.*1 - 2\.0 \* bits"):
            decode(form(code.encode(np.ones(code.k))))
    with pytest.raises(TypeError, match="the channel's llrs.*no sign"):
        pac.simulate(decoder, channel=pac.CustomChannel(lambda words, *_: form(words), [1]))
