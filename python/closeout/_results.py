"""The command's JSON with its tables as frames, and its report."""

import html
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ._process import execute, workspace

# JSON does not tell an object with fixed keys from one with the user's names, so these keys do.
ROWS_BY_NAME = {"depth", "xvaBefore", "xvaAfter", "whoPays", "participants"}
RESULTS_BY_NAME = {"before", "after"}
# Vectors that follow the assets; and lists of them, one for each day from the first.
VECTORS = {"book", "price"}
VECTORS_BY_DAY = {"holdings", "trades"}
# Tables whose rows are named by their dates.
ROWS_BY_DATE = {"windows", "worst"}
# An empty list is a table with no rows, unless it is one of these.
TEXT_LISTS = {"warnings", "warningCodes", "tiedWith", "bidders", "clients", "withoutVolume"}


class Result(Mapping[str, Any]):
    """A result, or a part of one, with every key of the command's JSON.

    `result["xvaBefore"]` and `result.xva_before` are the same. A table is a frame, a vector is a
    series by asset, and any other object is a Result.
    """

    def __init__(
        self, json: dict[str, Any], assets: Sequence[str] = (), notes: Sequence[str] = ()
    ) -> None:
        self.json = json
        """The JSON as the command wrote it."""
        self.notes = list(notes)
        """How the tables were read, where that cannot change a figure."""
        self._assets = json.get("assets", assets)

    def __getitem__(self, key: str) -> Any:
        value = self.json[key]
        if isinstance(value, dict):
            return self._object(key, value)
        if isinstance(value, list):
            return self._list(key, value)
        return value

    def __getattr__(self, name: str) -> Any:
        key = re.sub("_([a-z])", lambda match: match[1].upper(), name)
        if name.startswith("_") or name == "json":
            raise AttributeError(name)
        if key not in self.json:
            raise AttributeError(f"this result has no {name!r}. It has {', '.join(self.json)}.")
        return self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.json)

    def __len__(self) -> int:
        return len(self.json)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.json == other.json

    def __dir__(self) -> list[str]:
        names = (re.sub("(?=[A-Z])", "_", key).lower() for key in self.json)
        return [*super().__dir__(), *names]

    def __repr__(self) -> str:
        items = (
            f"{key}=..." if isinstance(value, (dict, list)) else f"{key}={value!r}"
            for key, value in self.json.items()
        )
        return f"Result({', '.join(items)})"

    def row(self, table: str, name: str | int) -> "Result":
        """A row by its name or position, with the tables within it: row("strategies", "hedge")."""
        rows = self.json[table]
        if isinstance(rows, list) and isinstance(name, str):
            rows = {row["name"]: row for row in rows}
        return Result(rows[name], self._assets)

    def within(self, table: str, inner: str) -> pd.DataFrame:
        """A table that each row holds, under that row's name or day: within("days", "greeks")."""
        rows = [row for row in self.json[table] if row.get(inner)]
        if not rows:
            return pd.DataFrame()
        label = "day" if "day" in rows[0] else "name"
        tables = {row[label]: Result(row, self._assets)[inner] for row in rows}
        return pd.concat(tables, names=["day" if label == "day" else table])

    def _object(self, key: str, value: dict[str, Any]) -> Any:
        if key in ROWS_BY_NAME:
            return _frame([{"name": name, **row} for name, row in value.items()])
        if key in RESULTS_BY_NAME:
            return {name: Result(part, self._assets) for name, part in value.items()}
        if key == "positions":
            return self._by_asset(list(value.values()), pd.Index(list(value), name="name"))
        return Result(value, self._assets)

    def _list(self, key: str, value: list[Any]) -> Any:
        if key in VECTORS and self._assets:
            return pd.Series(value, index=self._assets, name=key, dtype=float)
        if key in VECTORS_BY_DAY:
            return self._by_asset(value, pd.RangeIndex(1, len(value) + 1, name="day"))
        if key in ROWS_BY_DATE:
            frame = _frame(value)
            return frame.set_axis(pd.to_datetime(frame.index))
        if key not in TEXT_LISTS and all(isinstance(item, dict) for item in value):
            return _frame(value)
        return list(value)

    def _by_asset(self, vectors: list[list[float]], index: pd.Index) -> pd.DataFrame:
        return pd.DataFrame(vectors, index=index, columns=self._assets, dtype=float)


def _frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame([dict(_cells(row)) for row in rows])
    if "date" in frame:
        return frame.set_index(pd.to_datetime(frame.pop("date")))
    return frame.set_index("name") if "name" in frame else frame


def _cells(row: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """An object's figures become columns such as own.cva. Tables are left to Result.row."""
    for key, value in row.items():
        if isinstance(value, dict):
            if key not in ROWS_BY_NAME | RESULTS_BY_NAME:
                yield from _cells(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value
        elif not any(isinstance(item, dict) for item in value):
            yield prefix + key, tuple(value)


@dataclass(frozen=True)
class Report:
    """One HTML page, which needs no network. A notebook shows it."""

    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page as the command's --out does, or raises an OSError.

        It is written whole or not at all. A link is followed, and a file keeps its permissions.
        """
        target = Path(path).expanduser().absolute()
        with workspace() as folder:
            (folder / "draft").write_bytes(self.html.encode())
            done = execute(["save", "draft", f"--out={target}"], folder)
        if done.status != 0:
            raise OSError(done.reason())

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles out of the notebook, and the sandbox lets nothing run.
        return (
            f'<iframe title="Closeout report" sandbox srcdoc="{html.escape(self.html)}" '
            'style="width: 100%; height: 50rem; border: 0"></iframe>'
        )
