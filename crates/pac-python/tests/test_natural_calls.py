"""Calls that a user would try first. Each works, or names the keyword that was meant."""

import io
import types

import numpy as np
import pac_codes as pac
import pandas
import pytest
import scipy.sparse

QAM = {"modulation": "16qam", "interleaver": False}
HAMMING = np.array([[1, 0, 0, 1, 0, 1, 1], [0, 1, 0, 1, 1, 1, 0], [0, 0, 1, 0, 1, 1, 1]])
MASK = np.array([0, 0, 0, 1, 0, 1, 1, 1], dtype=bool)


def test_a_channel_object_is_its_point(code):
    sc = pac.ScDecoder(code)
    for channel, keys in [
        (pac.Bsc(0.05), {"channel": "bsc", "crossover": 0.05}),
        (pac.Awgn(2, code.rate, **QAM), {"ebn0_db": 2, **QAM}),
    ]:
        assert pac.simulate(sc, channel=channel)["frames"] == pac.simulate(sc, **keys)["frames"]
    with pytest.raises(TypeError, match='channel="bsc"'):
        pac.simulate(sc, channel=pac.Bsc(0.05), crossover=0.1)
    with pytest.raises(ValueError, match="has the rate 0.5"):
        pac.simulate(sc, channel=pac.Awgn(2, rate=0.25))


def test_the_point_of_an_own_channel_may_be_called_rate(code):
    points = set()

    def noiseless(words, rate, rng):
        points.add(rate)
        return 1 - 2.0 * words

    channel = pac.CustomChannel(noiseless, [0.1])
    assert pac.simulate(pac.ScDecoder(code), channel=channel, max_frames=10)["fer"] == 0
    assert points == {0.1}


@pytest.mark.parametrize(
    "keys",
    [
        {"info_set": np.array([[4, 6, 7, 8]]), "index_base": 1},
        {"info_set": np.array([[3], [5], [6], [7]])},
        {"info_set": frozenset([3, 5, 6, 7])},
        {"info_set": MASK},
        {"info_set": MASK.tolist(), "index_base": 1},
        {"frozen_set": ~MASK},
    ],
)
def test_a_set_may_be_a_vector_or_a_mask(keys):
    assert pac.Code(8, 4, **keys).info_set.tolist() == [3, 5, 6, 7]


def test_any_mapping_is_a_table():
    dynamic = types.MappingProxyType({4: [3]})
    assert pac.Code(8, 4, info_set=[3, 5, 6, 7], dynamic=dynamic).constraints[4] == [3]


@pytest.mark.parametrize(
    "form", [scipy.sparse.csr_matrix, scipy.sparse.coo_array, pandas.DataFrame]
)
def test_a_matrix_may_be_sparse_or_a_data_frame(form):
    assert pac.Code(parity_check_matrix=form(HAMMING)) == pac.Code(parity_check_matrix=HAMMING)


def test_a_size_may_be_a_whole_float():
    assert pac.bounds.rcu(128, 64.0, 2) == pac.bounds.rcu(128, 64, 2)


def without_its_first_row():
    return pandas.read_csv(io.StringIO("\n".join(",".join(map(str, row)) for row in HAMMING)))


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (lambda: pac.Code(8, 4, profile=[3, 5, 6, 7]), "`info_set`"),
        (lambda: pac.Code(parity_check_matrix=np.vstack([HAMMING] * 2).T), "transposed"),
        (lambda: pac.Code(HAMMING), "generator_matrix=G"),
        (lambda: pac.Code(8, 4, info_set=[*MASK, False]), "mask of 9 entries"),
        (lambda: pac.Code(parity_check_matrix=without_its_first_row()), "header=None"),
        (lambda: pac.bounds.rcu(128, 0.5, 2), "`k` must be a whole number"),
    ],
)
def test_the_keyword_that_was_meant_is_named(call, phrase):
    with pytest.raises((TypeError, ValueError), match=phrase):
        call()
