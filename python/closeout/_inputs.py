"""Turns a dict and its frames into a model file and its tables.

The command runs in a folder of its own, where each file is named after the key that held it.
So every message, and a report's list of inputs, names the frame.
"""

import datetime
import decimal
import json
import math
import numbers
import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._errors import Problem
from ._frames import CSV_SETTINGS, cell_text, counts_rows, date_text, row_at, write_csv

FilePath: TypeAlias = str | os.PathLike[str]
Model: TypeAlias = FilePath | Mapping[str, Any]

MODEL = "model"
TABLE_KEY = re.compile(
    r"market\.(table|correlation|history|scenarios|contracts)"
    r"|exchanges\[\d+\]\.(positions|settings)"
    r"|default\.(marks|fills)"
    r"|waterfall\.scenarios"
)
# Keys that take values by name. Any other vector follows the order of the assets.
BY_NAME = {
    "multipliers",
    "volumes",
    "fxRates",
    "volatilityIndices",
    "priceMoves",
    "clearsThrough",
    "otc",
}
# What an index with no name holds, in the tables that need a header for it.
INDEX_ROLE = {"settings": "name", "table": "asset", "contracts": "asset", "bids": "bidder"}
# What a series with no name holds.
SERIES_ROLE = {"positions": "position", "marks": "price"}
# Exchanges that name one file each take their own rows of it, so equal frames must be one file.
SHARED = {"positions", "settings"}
MAX_DEPTH = 32

# Stands in for a value that JSON cannot hold. No key takes it, so the command computes nothing,
# but still lists the model's other faults.
REFUSED = [[[False]]]


class Inputs:
    """The files of one call."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._frames: dict[str, pd.DataFrame] = {}
        self._refused: list[Problem] = []
        self._assets: list[str] = []

    def model(self, model: Model) -> str:
        """The command's name for the model."""
        if isinstance(model, (str, os.PathLike)):
            return _absolute(model)
        if not isinstance(model, Mapping):
            raise TypeError(f"a model is a path or a dict, and not a {type(model).__name__}.")

        market = model.get("market")
        if isinstance(market, Mapping) and _is_list(market.get("assets")):
            self._assets = [cell_text(asset) for asset in market["assets"]]
        text = json.dumps(self._value(model, "", 0), indent=1)
        (self._folder / MODEL).write_text(text, encoding="utf-8")
        return MODEL

    def table(self, table: pd.DataFrame | FilePath, name: str) -> str:
        """The command's name for a table."""
        if isinstance(table, (str, os.PathLike)):
            return _absolute(table)
        kind = name.rpartition(".")[2].partition("[")[0]
        if isinstance(table, pd.Series):
            table = table.to_frame(SERIES_ROLE.get(kind) if table.name is None else table.name)
        if not isinstance(table, pd.DataFrame):
            raise TypeError(f"{name} is a frame or a path, and not a {type(table).__name__}.")

        role = self._index_role(table, kind)
        if role is not None and role not in (str(column).lower() for column in table.columns):
            table = table.rename_axis(role)
        if kind in SHARED:
            for earlier, frame in self._frames.items():
                if earlier.endswith(kind) and _is_same(frame, table):
                    return earlier
        write_csv(table, self._folder / name)
        self._frames[name] = table
        return name

    def problems(self, errors: list[dict[str, Any]]) -> list[Problem]:
        """The command's errors in the caller's terms, after those that were found here."""
        refused = {problem.place for problem in self._refused}
        return self._refused + [
            problem
            for problem in map(self._problem, errors)
            if problem.source != MODEL or not any(_is_within(problem.place, key) for key in refused)
        ]

    def _index_role(self, frame: pd.DataFrame, kind: str) -> str | None:
        """The header for an index that has none, where the command cannot do without."""
        index = frame.index
        if list(index.names) != [None] or counts_rows(index):
            return None
        if kind == "positions" and frame.columns.nlevels > 1:
            return "asset" if index.isin(self._assets).any() else "member"
        if kind == "fills" and index.inferred_type in ("datetime64", "datetime", "date", "period"):
            return "date"
        return INDEX_ROLE.get(kind)

    def _problem(self, error: dict[str, Any]) -> Problem:
        source, line = error.get("file", ""), error.get("line", 0)
        place, message = error.get("place", ""), error.get("message", error["text"])
        if source in self._frames:
            return Problem(source, place, message, row=row_at(self._frames[source], line))
        if source.startswith("--"):
            return Problem(source[2:].replace("-", "_"), place, message)
        if source == MODEL:
            cure = message.replace("relative to the model file", "relative to the working folder")
            return Problem(source, place, cure)
        return Problem(source, place, message, line=line or None)

    def _value(self, value: Any, key: str, depth: int) -> Any:
        """A copy of the value, in JSON's types."""
        if depth > MAX_DEPTH:
            return self._refuse(key, f"this is more than {MAX_DEPTH} levels deep.")
        if TABLE_KEY.fullmatch(key):
            return self._table(value, key, depth)
        if isinstance(value, (pd.Series, pd.DataFrame)):
            return self._labelled(value, key, depth)
        if isinstance(value, Mapping):
            prefix = f"{key}." if key else ""
            return {
                cell_text(name): self._value(item, prefix + cell_text(name), depth + 1)
                for name, item in value.items()
            }
        if isinstance(value, (np.ndarray, np.number, np.bool_)) and value.dtype.kind in "biuf":
            value = value.tolist()
        if _is_list(value):
            return [self._value(item, f"{key}[{i}]", depth + 1) for i, item in enumerate(value)]
        return self._scalar(value, key)

    def _scalar(self, value: Any, key: str) -> Any:
        if value is None or isinstance(value, (str, int)):
            return value
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if pd.isna(value) is True:
            return self._refuse(key, f"this is {value}. Give it a value, or remove it.")
        if isinstance(value, (datetime.date, np.datetime64)):
            return date_text(pd.Timestamp(value))
        if isinstance(value, (numbers.Real, decimal.Decimal)) and math.isfinite(value):
            return float(value)
        return self._refuse(key, f"a model cannot hold {value!r}. Give text or a finite number.")

    def _table(self, value: Any, key: str, depth: int) -> Any:
        """A frame or a path, alone, in a list, or as the "file" among a table's settings."""
        if isinstance(value, (pd.DataFrame, pd.Series)):
            return {"file": self.table(value, key), **CSV_SETTINGS}
        if isinstance(value, (str, os.PathLike)):
            return _absolute(value)
        if isinstance(value, (list, tuple)):
            return [self._table(item, f"{key}[{i}]", depth + 1) for i, item in enumerate(value)]
        if not isinstance(value, Mapping):
            message = f"expected a frame or a path, but found a {type(value).__name__}."
            return None if value is None else self._refuse(key, message)

        settings = {
            name: self._value(item, f"{key}.{name}", depth + 1)
            for name, item in value.items()
            if name != "file"
        }
        if "file" not in value:
            return settings
        file = self._table(value["file"], key, depth + 1)
        return settings | (file if isinstance(file, dict) else {"file": file})

    def _labelled(self, value: pd.Series | pd.DataFrame, key: str, depth: int) -> Any:
        """A vector or a matrix is joined by its labels, and never by the order of its rows."""
        if isinstance(value, pd.Series) and not counts_rows(value.index):
            if key.rpartition(".")[2] in BY_NAME and value.index.is_unique:
                return self._value(value.to_dict(), key, depth)

        cells = value.to_numpy()
        for axis, labels in enumerate(value.axes):
            names = [cell_text(label) for label in labels]
            if self._assets and sorted(names) == sorted(self._assets):
                places = {name: place for place, name in enumerate(names)}
                cells = cells.take([places[asset] for asset in self._assets], axis)
            elif not counts_rows(labels):
                return self._refuse(
                    key,
                    "its labels are not the names in market.assets. "
                    "Label it with those, or give a list in the order of the assets.",
                )
        return self._value(cells, key, depth)

    def _refuse(self, key: str, message: str) -> Any:
        self._refused.append(Problem(MODEL, key, message))
        return REFUSED


def _absolute(path: FilePath) -> str:
    return str(Path(path).expanduser().absolute())


def _is_same(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one is other or (one.index.names == other.index.names and one.equals(other))


def _is_list(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, (str, bytes, Mapping))


def _is_within(place: str, key: str) -> bool:
    return place == key or place.startswith((f"{key}[", f"{key}."))
