"""Simulation, its results, and functions of one's own in it."""

import csv
import io

import numpy as np
import pac_codes as pac
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

EXPERIMENT = """
seed = 5
code = { n = 64, k = 32 }
channel.ebn0_db = [1, 2]
stop.frame_errors = 40
curve = [{ decoder = "list", list_size = 4 }, { decoder = "fano", bias_snr_db = "channel" }]
"""
KEYS = {"ebn0_db": np.array([1, 2]), "seed": 5}


def counts(results):
    timed = ("seconds", "frames_per_second")
    return [{key: row[key] for key in row if key not in timed} for row in results.rows()]


@pytest.fixture(scope="module")
def decoders(code):
    return [pac.ListDecoder(code, 4), pac.FanoDecoder(code, bias_snr_db="channel")]


@pytest.fixture(scope="module")
def results(decoders):
    return pac.simulate(decoders, frame_errors=40, **KEYS)


def test_the_command_and_python_go_on_from_each_other(decoders, results, python, tmp_path):
    (tmp_path / "e.toml").write_text(EXPERIMENT)
    command = ["-m", "pac_codes", "run", "e.toml", "--out", "out"]
    python(*command, "--set", "stop.frame_errors=10")
    assert set(pac.Results.load(tmp_path / "out")["frame_errors"]) == {10}
    pac.simulate(decoders, frame_errors=25, out=tmp_path / "out", **KEYS)
    assert "List 4" in python(*command)
    assert counts(pac.Results.load(tmp_path / "out")) == counts(results)

    from_file = pac.run(tmp_path / "e.toml", out=tmp_path / "new", threads=3, save_failures=2)
    assert counts(from_file) == counts(results) and from_file.is_complete
    assert {"fer.pdf", "failures"} < {file.name for file in (tmp_path / "new").iterdir()}
    with pytest.raises(ValueError, match="the seed was 5"):
        pac.run(tmp_path / "e.toml", out=tmp_path / "new", overrides=["seed=6"])


def test_another_figure_is_not_overwritten(decoders, tmp_path):
    (tmp_path / "fer.png").write_text("mine")
    with pytest.raises(ValueError, match="would be overwritten"):
        pac.simulate(decoders, out=tmp_path, **KEYS)


def test_rows_columns_and_tables_agree(results, code, tmp_path):
    written = list(csv.DictReader(io.StringIO(results.to_csv())))
    for row, text in zip(results.rows(), written, strict=True):
        assert row == {key: type(row[key])(cell) if cell else None for key, cell in text.items()}
    assert results["frames"].dtype.kind == "i" and np.isnan(results["unproved"]).all()
    assert_array_equal(results.curve("Fano")["fer"], results["fer"][2:])
    assert results.to_pandas().groupby("curve").frame_errors.sum()["Fano"] == 80
    assert results._repr_html_().count("<tr>") == 5 and "List 4" in repr(results)
    assert results.codes == {"List 4": code, "Fano": code}
    results.save(tmp_path / "r.json")
    assert pac.Results.load(tmp_path / "r.json").rows() == results.rows()


def test_figures(results, tmp_path):
    results.save_figure(tmp_path / "a" / "mine.pdf", bounds=["rcu"])
    assert "RCU" in (tmp_path / "a" / "mine.svg").read_text("utf-8")
    ax = results.plot(Figure().subplots())
    lines, labels = ax.get_legend_handles_labels()
    assert labels == ["List 4", "Fano", "Normal approx. (64,32)"]
    np.testing.assert_allclose(lines[0].get_ydata(), results["fer"][:2])
    with pytest.raises(ValueError, match="time_steps"):
        results.plot(ax, y="steps")


def test_labels_tell_codes_and_twins_apart(code):
    twins = [pac.ScDecoder(code)] * 2 + [pac.ScDecoder(pac.Code(64, 32, generator=1))]
    assert list(pac.simulate(twins, channel="bsc", crossover=0.1).codes) == [
        "SC, PAC(64,32)",
        "SC, PAC(64,32) (2)",
        "SC, polar(64,32)",
    ]
    assert list(pac.simulate({"A": twins[0]}, ebn0_db=1).codes) == ["A"]


def test_a_function_sees_the_frames_of_the_built_in_curves(code, decoders, results):
    points = set()

    def mine(llrs, point):
        points.add(point)
        return decoders[0].decode(llrs).message

    own = pac.simulate(pac.CustomDecoder(code, mine), frame_errors=40, **KEYS)
    assert points == {1, 2} and list(own.codes) == ["mine"]
    for column in ["frames", "bit_errors", "ml_errors"]:
        assert_array_equal(own[column], results.curve("List 4")[column])


def test_a_function_can_flag_its_answers(code):
    def guess(llrs):
        return np.zeros((len(llrs), code.k)), llrs[:, 0] > 0

    (row,) = pac.simulate(pac.CustomDecoder(code, guess), ebn0_db=1).rows()
    assert 30 < row["crc_failed"] == 100 - row["undetected"] < 70


def test_an_own_channel_repeats_on_any_threads_and_after_a_pause(code, tmp_path):
    def gaussian(words, ebn0_db, rng, rate):
        variance = 1 / (2 * rate * 10 ** (ebn0_db / 10))
        return 2 * (1 - 2.0 * words + rng.normal(0, variance**0.5, words.shape)) / variance

    decoder = pac.ScDecoder(code)
    channel = pac.CustomChannel(gaussian, [2], axis="snr", name="v1")
    pac.simulate(decoder, channel=channel, max_frames=333, out=tmp_path, threads=1)
    resumed = pac.simulate(decoder, channel=channel, max_frames=9000, out=tmp_path, threads=3)
    assert counts(resumed) == counts(pac.simulate(decoder, channel=channel, max_frames=9000))
    built_in = pac.simulate(decoder, ebn0_db=2, max_frames=9000)
    assert resumed["snr"] == 2 and abs(resumed["fer"] / built_in["fer"] - 1) < 0.1


def test_the_ml_bound_of_an_own_channel_needs_independent_bits(code, tmp_path):
    def flips(words, chance, rng):
        return 1 - 2.0 * (words ^ (rng.random(words.shape) < chance))

    def simulate(**declared):
        channel = pac.CustomChannel(flips, [0.1], name="v1", **declared)
        return pac.simulate(pac.MlDecoder(code), channel=channel, frame_errors=20, out=tmp_path)

    unknown = simulate()
    assert np.isnan(unknown["ml_lower_bound"]) and "ML only if" in repr(unknown)
    declared = simulate(independent_bits=True)
    assert 0 < declared["ml_lower_bound"] <= declared["fer"] == unknown["fer"]
    assert pac.Results.load(tmp_path)["ml_errors"] == declared["ml_errors"]


@pytest.mark.parametrize(
    ("function", "error", "cause"),
    [
        (lambda llrs: {}["oops"], KeyError, "oops"),
        (lambda llrs: llrs < 0, ValueError, r"the shape \(\d+, 32\), not \(\d+, 64\)"),
        (lambda llrs: llrs[:, :32], ValueError, "0 or 1"),
        (lambda llrs: None, TypeError, "returned None; it must return one message"),
    ],
)
def test_a_functions_faults_reach_the_caller(code, function, error, cause):
    with pytest.raises(error, match=cause):
        pac.simulate(pac.CustomDecoder(code, function), ebn0_db=1)


def test_wrong_experiments_name_their_cause(code, decoders, tmp_path):
    with pytest.raises(TypeError, match="did you mean `frame_errors`"):
        pac.simulate(decoders, ebn0_db=1, frame_error=5)
    with pytest.raises(ValueError, match="needs `ebn0_db`"):
        pac.simulate(decoders)
    with pytest.raises(TypeError, match="CustomDecoder"):
        pac.simulate(lambda llrs: llrs, ebn0_db=1)
    with pytest.raises(ValueError, match="needs a `name`"):
        pac.simulate(pac.CustomDecoder(code, np.sign), ebn0_db=1, out=tmp_path)
    with pytest.raises(ValueError, match="is NaN"):
        pac.simulate(decoders, channel=pac.CustomChannel(lambda w, p, r: w * np.nan, [1]))
    with pytest.raises(ValueError, match="missing.toml"):
        pac.run(tmp_path / "missing.toml")


def test_progress_shows_only_where_it_is_wanted(decoders, capsys):
    pac.simulate(decoders, ebn0_db=1)
    assert capsys.readouterr().err == ""
    pac.simulate(decoders, ebn0_db=1, progress=True)
    assert "Fano at 1: 100 errors" in capsys.readouterr().err
