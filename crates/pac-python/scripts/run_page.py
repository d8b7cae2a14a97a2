"""Runs the Python blocks of a Markdown page as one script, in the working directory."""

import os
import re
import sys
from pathlib import Path


def main(page: str) -> None:
    os.environ["MPLBACKEND"] = "agg"
    blocks = re.findall(r"```python\n(.*?)```", Path(page).read_text(encoding="utf-8"), re.DOTALL)
    if not blocks:
        sys.exit(f"{page} has no Python")
    exec(compile("\n".join(blocks), page, "exec"), {"__name__": "__main__"})
    print(len(blocks), "blocks ran")


if __name__ == "__main__":
    main(sys.argv[1])
