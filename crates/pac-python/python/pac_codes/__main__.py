"""The `pac-sim` command, which `python -m pac_codes` runs too."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line of this process, and returns the exit code."""
    # Python's own handler would wait until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["pac-sim", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
