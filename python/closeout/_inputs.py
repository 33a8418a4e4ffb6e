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
from collections import Counter
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._errors import Problem
from ._frames import CSV_SETTINGS, at_period_ends, cell_text, date_text, row_at, write_csv
from ._indexes import counts_rows, has_labels, may_count_rows, with_headers

FilePath: TypeAlias = str | os.PathLike[str]
Model: TypeAlias = FilePath | Mapping[str, Any]

MODEL = "model"
TABLE_KEY = re.compile(
    r"market\.(table|correlation|history|scenarios|contracts)"
    r"|exchanges\[\d+\]\.(positions|settings)"
    r"|default\.(marks|fills)"
    r"|waterfall\.scenarios"
)
# Keys under which the user's own names are the keys.
BY_NAME = re.compile(
    r"\.(multipliers|volumes|priceMoves|fxRates|volatilityIndices|clearsThrough|reserve"
    r"|columns|where)(?=\.)"
)
# Keys that take a number for each asset, and only in the order of the assets.
IN_ORDER = {"mean", "covariance", "position", "price", "liquidated", "fraction"}
# Keys that take a name, or a list of names. "columns.*" is any key under "columns".
NAMES = {
    *("assets", "asset", "trade", "volatilityIndices.*"),
    *("name", "members", "porting", "bidders", "invite", "clearsThrough", "restOfMarket"),
    *("exchange", "on"),
    *("sheet", "column", "columns.*", "weights", "ignoreColumns"),
    *("totals", "shortWords", "clientWords"),
}
# Keys that take a list, in which the labels of a series mean nothing.
LISTS = NAMES - {"clearsThrough"} | {"where.*", "placeholders"}
# What a series with no name holds.
SERIES_ROLE = {"positions": "position", "history": "price", "marks": "price"}
# Exchanges that name one file each take their own rows of it, so equal frames must be one file.
SHARED = {"positions", "settings"}
PRICES_BY_DATE = {"history", "marks"}
MAX_DEPTH = 32

INDEX_ADVICE = " If the index holds labels, name it with rename_axis; if row numbers, reset it."

# Stands in for a value that JSON cannot hold. No key takes it, so the command computes nothing,
# but still lists the model's other faults.
REFUSED = [[[False]]]


class Inputs:
    """The files of one call."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._frames: dict[str, pd.DataFrame] = {}
        # Frames whose index is left out as row numbers, and those on their second guess.
        self._unlabelled: set[str] = set()
        self._relabelled: set[str] = set()
        self._first_errors: list[dict[str, Any]] = []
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
        kind = _field(name)
        if isinstance(table, pd.Series):
            table = table.to_frame(SERIES_ROLE.get(kind) if table.name is None else table.name)
        if not isinstance(table, pd.DataFrame):
            raise TypeError(f"{name} is a frame or a path, and not a {type(table).__name__}.")

        if kind in PRICES_BY_DATE:
            table = at_period_ends(table)
        if kind in SHARED:
            for earlier, frame in self._frames.items():
                if earlier.endswith(kind) and _is_same(frame, table):
                    return earlier
        self._frames[name] = table
        if may_count_rows(table.index) and not has_labels(table, name, self._assets):
            self._unlabelled.add(name)
        self._write(name)
        return name

    def relabel(self, errors: list[dict[str, Any]]) -> bool:
        """Writes again each frame whose index seems to be misjudged. False if there is none."""
        names = {each.source for each in map(self._problem, errors) if self._is_misjudged(each)}
        self._first_errors = self._first_errors if self._relabelled else errors
        self._unlabelled ^= names
        self._relabelled |= names
        for name in names:
            self._write(name)
        return bool(names)

    def problems(self, errors: list[dict[str, Any]]) -> list[Problem]:
        """The command's errors in the caller's terms, after those that were found here."""
        if any(error.get("file") in self._relabelled for error in errors):
            # The second guess did not help, and may be the cause of these.
            errors = self._first_errors
        refused = {problem.place for problem in self._refused}
        return self._refused + [
            problem
            for problem in map(self._problem, errors)
            if problem.source != MODEL or not any(_is_within(problem.place, key) for key in refused)
        ]

    def _is_misjudged(self, problem: Problem) -> bool:
        """True if a header is at fault without a doubtful index, or for the index's own column."""
        frame = self._frames.get(problem.source)
        if frame is None or problem.row is not None or problem.source in self._relabelled:
            return False
        is_doubtful = may_count_rows(frame.index) and not counts_rows(frame.index)
        return is_doubtful and (problem.source in self._unlabelled or problem.place == "column 1")

    def _write(self, name: str) -> None:
        frame = with_headers(self._frames[name], _field(name), self._assets)
        write_csv(frame, self._folder / name, with_index=name not in self._unlabelled)

    def _problem(self, error: dict[str, Any]) -> Problem:
        source, line = error.get("file", ""), error.get("line", 0)
        place, message = error.get("place", ""), error.get("message", error["text"])
        if source in self._frames:
            row = row_at(self._frames[source], line)
            if row is None and source in self._relabelled:
                message += INDEX_ADVICE
            return Problem(source, place, message, row=row)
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
        if isinstance(value, (Mapping, pd.Series, pd.DataFrame)):
            return self._labelled(value, key, depth)
        if isinstance(value, (np.ndarray, np.number, np.bool_)) and value.dtype.kind in "biuf":
            if np.isfinite(value).all() and _field(key) not in NAMES:
                return value.tolist()
            value = value.tolist()
        if _is_list(value):
            return [self._value(item, f"{key}[{i}]", depth + 1) for i, item in enumerate(value)]
        return self._scalar(value, key)

    def _scalar(self, value: Any, key: str) -> Any:
        if _field(key) in NAMES and not isinstance(value, bool) and pd.isna(value) is False:
            if isinstance(value, (numbers.Real, decimal.Decimal, datetime.date, pd.Period)):
                return cell_text(value)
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

    def _labelled(self, value: Any, key: str, depth: int) -> Any:
        """A dict, a series or a frame. What has labels is joined by them, and never by order."""
        field = _field(key)
        if isinstance(value, pd.Series) and field in LISTS:
            return self._value(list(value), key, depth)
        if field in IN_ORDER or isinstance(value, pd.DataFrame):
            return self._by_asset(value, key, depth)
        if isinstance(value, pd.Series) and counts_rows(value.index):
            return self._by_asset(value, key, depth)

        prefix = f"{key}." if key else ""
        named = {}
        for label, item in value.items():
            name = cell_text(label)
            if name in named:
                return self._refuse(key, f"its labels have {name!r} more than once. Keep one.")
            named[name] = self._value(item, prefix + name, depth + 1)
        return named

    def _by_asset(self, value: Any, key: str, depth: int) -> Any:
        """A vector or a matrix, in the order of the assets."""
        if isinstance(value, Mapping):
            labels = pd.Index(list(value), name="key", tupleize_cols=False)
            value = pd.Series(list(value.values()), index=labels, dtype=object)
        cells = value.to_numpy()
        for axis, labels in enumerate(value.axes):
            names = [cell_text(label) for label in labels]
            if self._assets and sorted(names) == sorted(self._assets):
                places = {name: place for place, name in enumerate(names)}
                cells = cells.take([places[asset] for asset in self._assets], axis)
            elif not counts_rows(labels):
                return self._refuse(
                    key,
                    f"its labels are not the names in market.assets{self._mismatch(names)}. "
                    "Label it with those, or give a list in the order of the assets.",
                )
        return self._value(cells, key, depth)

    def _mismatch(self, names: list[str]) -> str:
        missing = Counter(self._assets) - Counter(names)
        extra = Counter(names) - Counter(self._assets)
        faults = [f"{name!r} is missing" for name in list(missing)[:1]]
        faults += [f"{name!r} is left over" for name in list(extra)[:1]]
        return ": " + ", and ".join(faults) if self._assets else ", which the model does not give"

    def _refuse(self, key: str, message: str) -> Any:
        self._refused.append(Problem(MODEL, key, message))
        return REFUSED


def _field(key: str) -> str:
    """The last word of a key: "name" of "exchanges[0].name", but "volumes.*" of "volumes.name"."""
    if by_name := BY_NAME.search(key):
        return f"{by_name[1]}.*"
    return key.rpartition(".")[2].partition("[")[0]


def _absolute(path: FilePath) -> str:
    return str(Path(path).expanduser().absolute())


def _is_same(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one is other or (one.index.names == other.index.names and one.equals(other))


def _is_list(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, (str, bytes, Mapping))


def _is_within(place: str, key: str) -> bool:
    return place == key or place.startswith((f"{key}[", f"{key}."))
