"""Estimates of error rates that are too low to count."""

import math

import numpy as np
import pac_codes as pac
import pytest
from matplotlib.figure import Figure

RULE = {"below": 1e-3}


def test_an_estimate_meets_the_closed_form_and_is_marked():
    results = pac.simulate(pac.ScDecoder(pac.Code(8, 1)), ebn0_db=[2, 13], rare_events=RULE)
    counted, estimated = results.rows()
    assert (counted["method"], estimated["method"]) == ("counted", "estimated")
    assert estimated["frames"] is None and estimated["reliable"] == "yes"
    assert estimated["fer"] == pytest.approx(math.erfc(math.sqrt(10**1.3)) / 2, rel=0.1)
    ax = Figure().subplots()
    results.plot(ax)
    assert "white" in [line.get_markerfacecolor() for line in ax.lines]
    assert "estimates" in ax.texts[0].get_text()


def test_a_decoder_in_python_gets_the_estimate_of_its_twin():
    sc = pac.ScDecoder(pac.Code(16, 5))
    own = pac.CustomDecoder(sc.code, lambda llrs: sc.decode(llrs).message, name="own")
    first, second = pac.simulate([sc, own], ebn0_db=9, rare_events=RULE)["fer"]
    assert 0 < first == second < 1e-6


def test_qam_is_refused():
    with pytest.raises(ValueError, match="16qam"):
        decoder = pac.ScDecoder(pac.Code(8, 4))
        pac.simulate(decoder, ebn0_db=9, modulation="16qam", interleaver=True, rare_events=True)


def test_the_light_words_are_codewords():
    code = pac.Code(32, 16)
    words = code.codewords()
    assert {int(weight): len(words) for weight in words.sum(axis=1)} == code.spectrum()
    assert not (words.astype(int) @ code.parity_check_matrix.T % 2).any()
    assert len(np.unique(words, axis=0)) == len(words)
