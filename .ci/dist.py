"""Builds what a user downloads: a wheel, and an archive with the command and the C library.

    pip install --requirement .ci/requirements-dist.txt
    python .ci/dist.py [--target TARGET] [--only wheel|archive]

The files go to `dist`. The archive is laid out like an installation, and can be unpacked anywhere.
"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"
C_CRATE = ROOT / "crates/pac-c"
# The oldest C library that Rust supports. Zig links against it on any newer system.
GLIBC, MANYLINUX = "2.17", "manylinux2014"
DOCUMENTS = {
    "README.md": "README.md",
    "LICENSE-MIT": "LICENSE-MIT",
    "LICENSE-APACHE": "LICENSE-APACHE",
    "crates/pac-plot/font/LICENSE": "LICENSE-FONT",
}


def run(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def copy(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, destination)


def build_wheel(target: str) -> None:
    portable = []
    if "linux" in target:
        # Python ends daemon threads through the system's unwinder, and Zig's own would crash then.
        unwinder = run("cc", "-print-file-name=libgcc_s.so.1").strip()
        portable = ["--zig", "--compatibility", MANYLINUX, "--", f"-Clink-arg={unwinder}"]
    run("maturin", "build", "--release", "--locked", "--target", target, "--out", DIST, *portable)


def install_for_unix(target: str, built: Path, prefix: Path) -> None:
    cargo, target = (
        ("cargo-zigbuild", f"{target}.{GLIBC}") if "linux" in target else ("cargo", target)
    )
    run(
        cargo,
        "rustc",
        "--release",
        "--locked",
        "--target",
        target,
        "-p",
        "pac-sim",
        "--bin",
        "pac-sim",
    )
    copy(built / "pac-sim", prefix / "bin/pac-sim")
    run("make", "-C", C_CRATE, "install", f"PREFIX={prefix}", f"CARGO={cargo}", f"TARGET={target}")


def install_for_windows(target: str, built: Path, prefix: Path) -> None:
    options = ["--release", "--locked", "--target", target]
    is_msvc = target.endswith("msvc")
    if is_msvc:
        # The programs then need no redistributable of Visual C++.
        options += ["--config", f"target.{target}.rustflags=['-Ctarget-feature=+crt-static']"]
    run("cargo", "build", *options, "-p", "pac-sim")
    run("cargo", "rustc", *options, "-p", "pac-c", "--lib", "--crate-type", "cdylib")
    for name in ["pac-sim.exe", "pac_codes.dll"]:
        copy(built / name, prefix / "bin" / name)
    # Both MinGW and MSVC accept an import library under this name.
    copy(
        built / ("pac_codes.dll.lib" if is_msvc else "libpac_codes.dll.a"),
        prefix / "lib/pac_codes.lib",
    )
    shutil.copytree(C_CRATE / "include", prefix / "include")
    shutil.copytree(C_CRATE / "matlab", prefix / "share/pac-codes/matlab")


def build_archive(target: str) -> None:
    metadata = json.loads(run("cargo", "metadata", "--no-deps", "--format-version", "1"))
    name = f"pac-codes-{metadata['packages'][0]['version']}-{target}"
    install = install_for_windows if "windows" in target else install_for_unix
    with tempfile.TemporaryDirectory() as folder:
        prefix = Path(folder, name)
        install(target, Path(metadata["target_directory"], target, "release"), prefix)
        share = prefix / "share/pac-codes"
        shutil.copytree(C_CRATE / "examples", share / "examples")
        shutil.copytree(ROOT / "docs", share / "docs")
        for source, copied in DOCUMENTS.items():
            copy(ROOT / source, share / copied)
        shutil.make_archive(str(DIST / name), "zip" if "windows" in target else "gztar", folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", help="Rust's name of the system; the default is this one")
    parser.add_argument("--only", choices=["wheel", "archive"])
    arguments = parser.parse_args()
    target = (
        arguments.target or run(os.environ.get("RUSTC", "rustc"), "--print", "host-tuple").strip()
    )
    if arguments.only != "archive":
        build_wheel(target)
    if arguments.only != "wheel":
        build_archive(target)


if __name__ == "__main__":
    main()
