"""The command line, for those who installed the wheel."""

import os
import sys

from ._process import command


def main() -> None:
    os.execvp(command(), [command(), *sys.argv[1:]])


if __name__ == "__main__":
    main()
