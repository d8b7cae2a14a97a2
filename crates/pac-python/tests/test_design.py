"""The search for a code, and the catalogue."""

import pickle
import sys

import pac_codes as pac
import pytest

POLAR = pac.ListDecoder(pac.Code(32, 12, generator=1), 8)


def test_it_finds_the_code_of_the_command(python, tmp_path):
    found = pac.design(POLAR, ebn0_db=3, steps=3, family="any", seed=5, out=tmp_path / "py.toml")
    (tmp_path / "e.toml").write_text(
        "seed = 5\ncode = { n = 32, k = 12, generator = 1 }\nchannel.ebn0_db = 3\n"
        "curve = [{ decoder = 'list', list_size = 8 }]"
    )
    arguments = ["e.toml", "--out", "sh.toml", "--steps", "3", "--family", "any"]
    assert python("-m", "pac_codes", "design", *arguments).strip() == str(found)
    assert (tmp_path / "py.toml").read_text("utf-8") == (tmp_path / "sh.toml").read_text("utf-8")
    assert pac.Code.from_file(tmp_path / "sh.toml") == found.code != found.start == POLAR.code
    assert dict([found.distances["Best"]]) == found.code.spectrum()
    assert pac.run(tmp_path / "py.toml")["fer"][0] == found.results.curve("Best")["fer"][-1]

    pickle.loads(pickle.dumps(found)).save_figure(tmp_path / "again.svg")
    assert (tmp_path / "again.svg").read_text("utf-8") == (tmp_path / "py.svg").read_text("utf-8")


def test_a_channel_of_ones_own_gets_whole_frames():
    def flips(words, chance, rng):
        assert words.shape[-1] == 32
        return 3 - 6.0 * (words ^ (rng.random(words.shape) < chance))

    found = pac.design(POLAR, channel=pac.CustomChannel(flips, points=[0.06]), steps=4)
    assert found.results.curve("Best")["fer"] < found.results.curve("Start")["fer"]


@pytest.mark.parametrize(
    ("keys", "error", "phrase"),
    [
        ({"ebn0_db": [1, 2]}, ValueError, "one point"),
        ({"ebn0_db": 1, "family": "all"}, ValueError, "any"),
        ({"ebn0_db": 1, "steps": -1}, ValueError, "steps"),
        ({"ebn0_db": 1, "seconds": 0}, ValueError, "above 0"),
        ({"ebn0_db": 1, "out": __file__}, ValueError, "exists"),
        ({"ebno_db": 1}, TypeError, "in design"),
    ],
)
def test_bad_input_is_named(keys, error, phrase):
    with pytest.raises(error, match=phrase):
        pac.design(POLAR, **keys)


def test_a_code_is_no_decoder():
    with pytest.raises(TypeError, match="not Code"):
        pac.design(POLAR.code, ebn0_db=1)


INTERRUPTED = """
import os, signal, threading
import pac_codes as pac
signal.signal(signal.SIGINT, signal.default_int_handler)
decoder = pac.ListDecoder(pac.Code(32, 12, generator=1), 8)
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    pac.design(decoder, ebn0_db=3, steps=10**9, out="best.toml")
except KeyboardInterrupt as interrupt:
    later = pac.design(decoder, ebn0_db=3, steps=0, out="best.toml")
    left = interrupt.design
    print(left.results, later.start == left.code, "unfinished" in str(later))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_leaves_the_best_so_far(python):
    assert python("-c", INTERRUPTED) == "None True True\n"


def test_the_catalogue_gives_its_codes():
    entry = next(entry for entry in pac.catalog() if entry["name"] == "64-32-list32")
    code = pac.Code(catalog=entry["name"])
    assert (code.n, code.k, code.spectrum()) == (64, 32, {entry["distance"]: entry["words"]})
    with pytest.raises(ValueError, match="64-32-list8"):
        pac.Code(catalog="64-32-list9")


@pytest.mark.parametrize("keys", [{}, {"profile": "rm-polar"}])
def test_every_copy_of_a_code_gives_the_same_start(keys, tmp_path):
    original = pac.ListDecoder(pac.Code(64, 32, **keys), 8)
    lines = [f"code.{key} = {value!r}" for key, value in {"n": 64, "k": 32, **keys}.items()]
    (tmp_path / "e.toml").write_text("\n".join([*lines, "curve = [{ decoder = 'ml' }]"]))
    codes = [
        original.code,
        pickle.loads(pickle.dumps(original.code)),
        pac.Code.from_file(tmp_path / "e.toml"),
        pac.Code.from_file(tmp_path / "e.toml", "ML"),
    ]
    copies = [pickle.loads(pickle.dumps(original)), *(pac.ListDecoder(code, 8) for code in codes)]
    designs = [pac.design(each, ebn0_db=2, steps=1) for each in [original, *copies]]
    (start,) = {str(design).splitlines()[0] for design in designs}
    assert (start == "Start: the given code") == bool(keys)
