"""What can go wrong, and what can be doubtful."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in the input."""

    source: str
    """A file, a frame such as "market.history", a keyword, or "model" for the dict."""
    place: str
    """The key or the column; empty if there is none."""
    message: str
    """What is wrong, and the cure."""
    line: int | None = None
    """In a file, the line."""
    row: Hashable | None = None
    """In a frame, the row's label."""

    def __str__(self) -> str:
        source = self.source
        if self.line is not None:
            source += f":{self.line}"
        if self.row is not None:
            source += f", row {self.row}"
        return ": ".join(part for part in (source, self.place, self.message) if part)


class CloseoutError(Exception):
    """The calculation gave no result."""


class InputError(CloseoutError, ValueError):
    """The model or an option is at fault. `problems` has every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class CloseoutWarning(UserWarning):
    """Something unconverged, repaired, assumed or left out. Its text starts with its code."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(code, text)
        self.code = code
        self.text = text

    def __str__(self) -> str:
        return f"{self.code}: {self.text}"
