"""The command line, for those who installed the wheel."""

import os
import sys

from ._errors import CloseoutError
from ._locate import cannot_start, command


def main() -> None:
    try:
        _become(command())
    except CloseoutError as failure:
        sys.exit(f"error: {failure}")


def _become(program: str) -> None:
    line = [program, *sys.argv[1:]]
    try:
        if sys.platform == "win32":
            # There, exec returns to the shell at once, and loses the exit code.
            import subprocess

            sys.exit(subprocess.call(line))
        os.execvp(program, line)
    except OSError as failure:
        raise cannot_start(program, failure) from failure


if __name__ == "__main__":
    main()
