"""Tells an index of labels from one of row numbers, and what its labels name."""

import re

import pandas as pd

from ._frames import cell_text

# What an index with no name holds, in the tables that need a header for it.
INDEX_ROLE = {"settings": "name", "table": "asset", "contracts": "asset", "bids": "bidder"}
# In these, the command would take any spare column for the rows' names, and not miss the index.
NAMED_ROWS = ("positions", "waterfall.scenarios", "market.table")
NAMES_HEADER = re.compile(
    r"member|participant|firm|account|client|asset|symbol|ticker|scenario|stress|name|code|id\b",
    re.IGNORECASE,
)
DATE_TYPES = {"datetime64", "datetime", "date", "period", "integer"}


def counts_rows(labels: pd.Index) -> bool:
    """0, 1, 2 with no name are what pandas gives rows that have no labels."""
    return may_count_rows(labels) and labels.equals(pd.RangeIndex(len(labels)))


def may_count_rows(labels: pd.Index) -> bool:
    """Other whole numbers with no name may be years or codes, or be left by a filter or a sort."""
    return labels.name is None and bool(pd.api.types.is_integer_dtype(labels.dtype))


def has_labels(frame: pd.DataFrame, name: str, assets: list[str]) -> bool:
    """True where whole numbers with no name can hardly be row numbers."""
    if frame.index.equals(frame.columns) or _are_codes(frame.index, assets):
        return True
    if counts_rows(frame.index) or not name.endswith(NAMED_ROWS) or frame.empty:
        return False
    headers = [cell_text(column) for column in frame.columns]
    if any(NAMES_HEADER.search(header) for header in set(headers) - set(assets)):
        return False
    kinds = [dtype.kind for dtype in frame.dtypes]
    return headers[0] in assets or kinds[0] == "f" or set(kinds) <= set("iuf")


def _are_codes(labels: pd.Index, assets: list[str]) -> bool:
    """True for the assets' names, as whole numbers that have no header."""
    if not may_count_rows(labels) or counts_rows(labels):
        return False
    return len(labels) == len(assets) and set(map(cell_text, labels)) == set(assets)


def _index_role(frame: pd.DataFrame, kind: str, assets: list[str]) -> str | None:
    index = frame.index
    if list(index.names) != [None]:
        return None
    if kind == "positions" and frame.columns.nlevels > 1:
        return "asset" if index.map(cell_text).isin(assets).any() else "member"
    if kind == "fills" and index.inferred_type in DATE_TYPES:
        return "date"
    return INDEX_ROLE.get(kind)


def with_headers(frame: pd.DataFrame, kind: str, assets: list[str]) -> pd.DataFrame:
    """Names an index that has no name, where the command cannot do without."""
    role = _index_role(frame, kind, assets)
    if role is not None and role not in (str(column).lower() for column in frame.columns):
        frame = frame.rename_axis(role)
    elif frame.index.nlevels > 1 and frame.shape[1] == 1:
        # A stacked frame's codes would pass for figures.
        levels = [i for i, level in enumerate(frame.index.levels) if _are_codes(level, assets)]
        if len(levels) == 1 and "asset" not in frame.index.names:
            frame = frame.set_axis(frame.index.set_names("asset", level=levels[0]))
    return frame
