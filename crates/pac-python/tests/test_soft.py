"""Soft output."""

import itertools
import pickle

import numpy as np
import pac_codes as pac
import pytest


def test_a_full_list_is_bitwise_map_on_any_batch_shape():
    code = pac.Code(12, 5, profile="dega")
    words = code.encode(list(itertools.product([0, 1], repeat=5)))
    llrs = np.random.default_rng(1).normal(1, 2, (3, 700, 12)).astype(np.float32)
    out = pickle.loads(pickle.dumps(pac.ListDecoder(code, 32, reject_above=0.5).decode(llrs)))
    mass = np.exp(-llrs.astype(float) @ words.T)
    assert np.allclose(out.app_llrs, np.log((mass @ (1 - words)) / (mass @ words)), atol=1e-3)
    assert np.allclose(out.error_probability, 1 - mass.max(-1) / mass.sum(-1), atol=1e-4)
    assert (out.codeword == words[mass.argmax(-1)]).all()
    assert ((out.status == "rejected") == (out.error_probability > 0.5)).all()
    assert (out.ok == (out.status == "decoded")).all() and 0 < out.ok.mean() < 1


def test_a_hard_decoder_has_a_codeword_and_no_soft_output():
    out = pac.ScDecoder(pac.Code(32, 16)).decode(np.ones(32))
    assert out.codeword.tolist() == [0] * 32
    with pytest.raises(AttributeError, match="soft=True"):
        _ = out.app_llrs
    with pytest.raises(ValueError, match="min-sum"):
        pac.ListDecoder(pac.Code(32, 16), soft=True, check_node="min-sum")


def test_false_alarms_and_undetected_errors_are_drawn(tmp_path):
    decoder = pac.ListDecoder(pac.Code(32, 16), 4, reject_above=0.1)
    pac.simulate(decoder, ebn0_db=[1, 2], y=["fer", "undetected"], out=tmp_path / "a")
    assert "undetected" in (tmp_path / "a/fer.svg").read_text("utf-8")
    noise = pac.simulate(decoder, ebn0_db=2, signal="none", out=tmp_path / "b")
    assert 0 < noise["false_alarm_rate"][0] < 0.5 and "false-alarm rate" in repr(noise)
    assert "False-alarm rate" in (tmp_path / "b/fer.svg").read_text("utf-8")
