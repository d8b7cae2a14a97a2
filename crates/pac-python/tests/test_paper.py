"""Figures and tables for a printed paper."""

import shutil
import subprocess

import pac_codes as pac
import pytest
from matplotlib import pyplot

LABELS = [r"\end{axis} 50% $x_1$ #1 & {a}~^", '[a] <b> "c" -- d|e, f=g]', "Δ ≤ 10⁻³, Érdős ą 極"]
PAGE = r"""\documentclass[twocolumn]{article}
\usepackage{pgfplots,booktabs}
\begin{document}
\noindent\input{fer}\par\noindent\input{sizes}\par\noindent\input{points}\par\noindent\input{gains}
\end{document}"""


@pytest.fixture(scope="module")
def results():
    code = pac.Code(32, 16)
    decoders = {
        label: pac.ListDecoder(code, 2 ** (2 + place)) for place, label in enumerate(LABELS)
    }
    return pac.simulate(decoders, ebn0_db=[1, 2.5, 4, 5.5, 7], max_frames=3000, at_fer=0.05)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex")
@pytest.mark.filterwarnings("ignore:pdflatex lacks")
def test_pdflatex_sets_awkward_labels_within_a_column(results, tmp_path):
    results.save_figure(tmp_path / "fer.tex", bounds=["normal", "rcu"])
    curves = {LABELS[0]: [pac.ScDecoder(pac.Code(n, k)) for n in (32, 64) for k in (8, 16)]}
    pac.required_snr(curves, fer=0.1, precision_db=0.3).save_figure(tmp_path / "sizes.tex")
    files = {"points": results.to_tex(), "gains": results.to_tex(0.05), "page": PAGE}
    for name, text in files.items():
        (tmp_path / f"{name}.tex").write_text(text, encoding="utf-8")
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "page"], cwd=tmp_path, capture_output=True, input=b""
    )
    assert run.returncode == 0 and b"Overfull \\hbox" not in run.stdout, run.stdout[-2000:]


@pytest.mark.parametrize("own_axes", [False, True])
def test_a_narrow_figure_keeps_its_legend_and_notes_on_the_page(own_axes):
    code = pac.Code(32, 16)
    decoders = [pac.ScDecoder(code), pac.ListDecoder(code, 8), pac.ListDecoder(code, 32)]
    results = pac.simulate(decoders, ebn0_db=[0.25, 1, 1.75, 2.5], at_fer=0.15)
    if own_axes:
        ax = results.plot(pyplot.figure(figsize=(3.5, 3.5), layout="constrained").gca())
    else:
        ax = results.plot(width=3.5)
    ax.figure.canvas.draw()
    page, drawn = ax.figure.bbox, ax.get_tightbbox()
    assert page.width == 3.5 * ax.figure.dpi and ax.bbox.width > 0.7 * page.width
    assert page.contains(*drawn.min) and page.contains(*drawn.max)
    assert list(ax.get_xticks()) == [0.25, 1, 1.75, 2.5]
    with pytest.raises(TypeError, match="either it or `ax`"):
        results.plot(ax, width=3.5)
    pyplot.close("all")


@pytest.mark.parametrize("keys", [{}, {"rare_events": {"below": 1e-3}}])
def test_curves_and_columns_differ_without_their_colours(keys):
    code = pac.Code(16, 8)
    decoders = {"A": pac.ScDecoder(code), "B": pac.ListDecoder(code, 4)}
    results = pac.simulate(decoders, ebn0_db=[1, 3, 8], max_frames=20_000, **keys)
    ax = results.plot(pyplot.figure().gca(), y=["fer", "undetected"], bounds=[])
    lines, labels = ax.get_legend_handles_labels()
    assert len({(line.get_marker(), line.get_linestyle()) for line in lines}) == len(labels) == 4
    # Without a CRC every error is undetected, so that line lies on the FER.
    assert lines[0].get_markersize() > lines[1].get_markersize()
    pyplot.close("all")


def test_curves_without_errors_keep_their_markers_at_a_shared_limit(tmp_path):
    code = pac.Code(16, 8)
    decoders = [pac.ScDecoder(code), pac.ListDecoder(code, 4)]
    results = pac.simulate(decoders, ebn0_db=[1, 12], max_frames=1000)
    limit = pytest.approx([results.curve("SC")["fer_high"][1]], rel=1e-3)
    ax = results.plot(pyplot.figure().gca(), bounds=[])
    assert {"o", "s"} <= {line.get_marker() for line in ax.lines if line.get_ydata() == limit}
    assert len(ax.get_legend_handles_labels()[1]) == 2
    pyplot.close("all")
    results.save_figure(tmp_path / "fer.tex")
    lines = (tmp_path / "fer.tex").read_text(encoding="utf-8").splitlines()
    marks = [line.split("mark=")[1].split(",")[0] for line in lines if "{(12," in line]
    assert marks == ["*", "square*"]
