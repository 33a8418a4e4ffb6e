"""Times a closeout command on made-up books, and prints the tables of docs/benchmarks.md."""

import argparse
import shlex
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from commands import HEADER, WORK, Commands
from peers import NAMES, Peers

GROUPS = {"commands": list(WORK), "peers": NAMES}


def command(text: str) -> list[str]:
    program, *arguments = shlex.split(text) or [""]
    found = shutil.which(program)
    if found is None:
        raise argparse.ArgumentTypeError(f"there is no command '{program}'")
    return [str(Path(found).absolute()), *arguments]


def table(names: list[str], row: Callable[[str], list[str]]) -> None:
    if names:
        print("| " + " | ".join(HEADER) + " |", "|---" * len(HEADER) + "|", sep="\n")
        for name in names:
            print("| " + " | ".join(row(name)) + " |", flush=True)
        print()


def main() -> None:
    known = [*GROUPS, *WORK, *NAMES]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"by default, all: {', '.join(known)}")
    add("--closeout", type=command, default="closeout", help="the command to time")
    add("--older", type=command, default=[], help="an older build to compare it with")
    add("--patience", type=float, default=0, help="stop each timed command after this many seconds")
    add("--skip", action="append", default=[], metavar="NAME", help="leave this one out")
    add("--keep", type=Path, metavar="FOLDER", help="leave the books here")
    given = parser.parse_intermixed_args()
    for name in given.names + given.skip:
        if name not in known:
            parser.error(f"'{name}' is not one of: {', '.join(known)}")

    def expand(names: list[str]) -> set[str]:
        return {each for name in names for each in GROUPS.get(name, [name])}

    chosen = expand(given.names or list(GROUPS)) - expand(given.skip)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(given.keep or scratch).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        commands = Commands(folder, given.closeout, given.older, given.patience)
        table([name for name in WORK if name in chosen], commands.row)
        table([name for name in NAMES if name in chosen], Peers(commands).row)


if __name__ == "__main__":
    main()
