"""The command's warnings reach Python, and point at the user's line."""

import numpy as np
import pac_codes as pac
import pytest

AFFINE_CRC = {"bits": 4, "poly": 0x3, "notation": "normal", "start": 0xF}


def too_slow(_):
    hopeless = pac.FanoDecoder(pac.Code(1024, 512, profile="rm-polar"), max_visits=1e15)
    pac.simulate({"Slow": hopeless}, ebn0_db=-2, max_seconds=0.1)


def fewer_errors(folder):
    for errors in [20, 10]:
        pac.simulate(pac.ScDecoder(pac.Code(8, 4)), ebn0_db=1, frame_errors=errors, out=folder)


def on_the_bsc(**keys):
    return pac.simulate(pac.ScDecoder(pac.Code(8, 4)), channel="bsc", crossover=0.1, **keys)


def small_sc():
    return pac.ScDecoder(pac.Code(8, 4))


def from_a_file(folder):
    (folder / "e.toml").write_text("code = { n = 8, k = 2, info_set = [0, 7] }")
    pac.Code.from_file(folder / "e.toml")


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (too_slow, 'curve "Slow" at -2: nothing ended within max_seconds'),
        (fewer_errors, "keep more frames"),
        (from_a_file, "least reliable bit"),
        (
            lambda _: pac.simulate(small_sc(), ebn0_db=1, modulation="16qam"),
            "without an interleaver",
        ),
        (lambda _: pac.Awgn(esn0_db=9, modulation="16qam"), "without an interleaver"),
        (lambda _: pac.Code(8, 4, profile="pw", design_snr_db=1), "`design_snr_db` has no effect"),
        (lambda _: pac.FanoDecoder(pac.Code(8, 4), threshold="jump"), "`threshold` has no effect"),
        (lambda _: pac.ScDecoder(pac.Code(1024, 512)), "default profile"),
        (lambda _: pac.Code(32, 8, crc=AFFINE_CRC).generator_matrix, "fixed word"),
        (lambda folder: on_the_bsc(title="極", out=folder), 'lacks the characters "極"'),
        (lambda folder: on_the_bsc().save_figure(folder / "f", bounds=["rcu"]), "no bound"),
    ],
)
def test_a_warning_points_at_the_users_line(tmp_path, call, phrase):
    with pytest.warns(UserWarning, match=phrase) as caught:
        call(tmp_path)
    assert [warning.filename for warning in caught] == [__file__]


def test_notes_can_be_switched_off(code, tmp_path):
    def has_notes(results, **keys):
        results.save_figure(tmp_path / "f", **keys)
        return "at FER" in (tmp_path / "f.svg").read_text("utf-8")

    keys = {"ebn0_db": np.arange(3), "at_fer": 0.5}
    results = pac.simulate(pac.ScDecoder(code), **keys)
    assert has_notes(results) and not has_notes(results, notes=False)
    assert not has_notes(pac.simulate(pac.ScDecoder(code), notes=False, **keys))


@pytest.mark.parametrize(("crc", "bits"), [(11, 3), (0x07, 2), (0x21, 5)])
def test_a_crc_that_may_mean_another_says_what_was_understood(crc, bits):
    with pytest.warns(UserWarning, match=f"a CRC of {bits} bits") as caught:
        code = pac.Code(128, 64, crc=crc)
    assert code == pac.Code(128, 64, crc={"bits": bits, "poly": crc, "notation": "whole"})
    assert [warning.filename for warning in caught] == [__file__]


def test_osd_warns_once_about_samples_that_are_not_llrs():
    decoder = pac.OsdDecoder(pac.Code(128, 85, family="ebch"))
    sigma = 0.55
    samples = np.random.default_rng(1).normal(1, sigma, (200, 128))
    decoder.decode(2 * samples / sigma**2)
    with pytest.warns(UserWarning, match="too small to be LLRs") as caught:
        for frame in samples:
            decoder.decode(frame)
    assert [warning.filename for warning in caught] == [__file__]
