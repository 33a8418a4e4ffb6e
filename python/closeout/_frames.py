"""Writes a frame as the CSV that the command reads, losing nothing."""

import csv
import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# How write_csv writes, as the settings of a table.
CSV_SETTINGS = {"separator": ",", "decimal": ".", "encoding": "utf-8"}


def date_text(value: datetime.date) -> str:
    """The day on the value's own clock, so that a time zone never moves a price to another."""
    return datetime.date(value.year, value.month, value.day).isoformat()


def cell_text(value: Any) -> str:
    """As pandas writes a cell. A time keeps its zone, which shows a local midnight."""
    if isinstance(value, str):
        return value
    if isinstance(value, (float, np.floating)):
        # The shortest text that reads back as the same number. A gap turns a column of
        # whole-number names into floats, so 7.0 is written as 7.
        return "" if value != value else str(value).removesuffix(".0")
    if pd.isna(value) is True:
        return ""
    if isinstance(value, (datetime.datetime, np.datetime64)):
        return str(pd.Timestamp(value)).removesuffix(" 00:00:00")
    return str(value)


def at_period_ends(frame: pd.DataFrame) -> pd.DataFrame:
    """Dates a week's or a month's price by the last day of that period."""

    def day(value: Any) -> Any:
        return value.end_time.normalize() if isinstance(value, pd.Period) else value

    frame = frame.copy(deep=False)
    for axis, labels in enumerate(frame.axes):
        if any(level.inferred_type == "period" for level in getattr(labels, "levels", [labels])):
            frame = frame.rename(day, axis=axis)
    for j, dtype in enumerate(frame.dtypes):
        if isinstance(dtype, pd.PeriodDtype):
            frame.isetitem(j, frame.iloc[:, j].map(day))
    return frame


def write_csv(frame: pd.DataFrame, path: Path, with_index: bool) -> None:
    """A header row for each level of the columns, and a column for each level of the index."""
    labels = _label_columns(frame) if with_index else []
    first = _first_of_floats(frame)
    columns = labels + [frame.iloc[:, j] for j in range(first)]
    figures = frame.iloc[:, first:].to_numpy()
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        for level in range(frame.columns.nlevels):
            is_last = level == frame.columns.nlevels - 1
            corner = [label.name if is_last else "" for label in labels]
            writer.writerow(map(cell_text, [*corner, *frame.columns.get_level_values(level)]))
        for row, *cells in zip(figures, *map(_texts, columns)):
            texts = "".join('"' + cell.replace('"', '""') + '",' for cell in cells)
            file.write((texts + _figures_text(row))[:-1] + "\r\n")


def row_at(frame: pd.DataFrame, line: int) -> Any:
    """The label of the row that write_csv put on a line, or None for the header."""
    position = line - frame.columns.nlevels - 1
    if not 0 <= position < len(frame):
        return None
    label = frame.index[position]
    return label.item() if isinstance(label, np.generic) else label


def _texts(column: pd.Series | pd.Index) -> list[str]:
    if column.dtype.kind != "M":
        return [cell_text(value) for value in column.array]
    # A long table repeats each date for every asset.
    places, dates = pd.factorize(column)
    texts = [*map(cell_text, dates), ""]
    return [texts[place] for place in places]


def _first_of_floats(frame: pd.DataFrame) -> int:
    """Where the last run of float columns starts. In a table of scenarios it is nearly all."""
    others = np.flatnonzero([dtype != np.float64 for dtype in frame.dtypes])
    return int(others[-1]) + 1 if len(others) else 0


def _figures_text(row: Any) -> str:
    """As cell_text, with a comma after each, but many times faster to write and to read."""
    text = ",".join([*map(repr, row.tolist()), ""])
    return text.replace(".0,", ",").replace("nan,", ",")


def _label_columns(frame: pd.DataFrame) -> list[pd.Index]:
    """The levels of the index that say something which no column does."""
    index = frame.index
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    return [level for level in levels if not _repeats_column(level, frame)]


def _repeats_column(level: pd.Index, frame: pd.DataFrame) -> bool:
    return level.name in list(frame.columns) and list(level) == list(frame[level.name])
