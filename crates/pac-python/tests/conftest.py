import subprocess
import sys

import numpy as np
import pac_codes as pac
import pytest


@pytest.fixture(scope="session")
def code():
    return pac.Code(n=64, k=32)


@pytest.fixture(scope="session")
def messages(code):
    return np.random.default_rng(1).integers(0, 2, (600, code.k))


@pytest.fixture(scope="session")
def llrs(code, messages):
    return pac.Awgn(ebn0_db=2.5, rate=code.rate).transmit(code.encode(messages), seed=1)


@pytest.fixture
def python(tmp_path):
    """Runs Python with these arguments in an empty folder, and returns its output."""

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
