"""The `pac-sim` command, which `python -m pac_codes` runs too."""

import glob
import signal
import sys

from . import _native


def _expanded(argument: str) -> list[str]:
    """The paths that match `*` and `?` in an argument, or else the argument itself."""
    return sorted(glob.glob(argument.replace("[", "[[]"))) or [argument]


def main() -> int:
    """Runs the command line of this process, and returns the exit code."""
    # Python's own handler would wait until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        # The shells of Windows leave wildcards to the program.
        arguments = [path for argument in arguments for path in _expanded(argument)]
    return _native.command(["pac-sim", *arguments])


if __name__ == "__main__":
    sys.exit(main())
