"""A function for each command. Its keywords are the command's options."""

import datetime
import json
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ._errors import CloseoutError, CloseoutWarning, InputError
from ._frames import cell_text, date_text
from ._inputs import FilePath, Inputs, Model
from ._process import execute, workspace
from ._results import Report, Result

RankBy: TypeAlias = Literal["ftp", "all-in", "cash"]
Porting: TypeAlias = Literal["all", "none"]
Table: TypeAlias = pd.DataFrame | FilePath
Date: TypeAlias = str | datetime.date | np.datetime64
Window: TypeAlias = int | Literal["all"]

BAD_INPUT = 2
# A warning is shown at the line that called a command's function, which called _call.
CALLER = 3


def run(
    model: Model,
    *,
    default: str | Iterable[str] | None = None,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Ranks the ways to resolve a default, with who pays what."""
    text, notes = _call(
        "run",
        model,
        default=default,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Result(json.loads(text), notes=notes)


def plan(
    model: Model,
    *,
    days: int | None = None,
    participation: float | None = None,
    stress_level: float | None = None,
    default: str | Iterable[str] | None = None,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Says what to trade each day, what to auction, and what it will cost."""
    text, notes = _call(
        "plan",
        model,
        days=days,
        participation=participation,
        stress_level=stress_level,
        default=default,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Result(json.loads(text), notes=notes)


def auction(
    model: Model,
    *,
    bids: Table | Sequence[Table] | None = None,
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
    strategy: str | None = None,
    stress_level: float | None = None,
    default: str | Iterable[str] | None = None,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Clears an auction in lots, on the bids received or else on the model's.

    `bids` is a table or a list of them, with the columns bidder, lots and premium, and package
    where there are several. `sheet` and `decimal` are for files of them.
    `strategy="plan"` auctions what the plan leaves.
    """
    text, notes = _call(
        "auction",
        model,
        bids=bids,
        sheet=sheet,
        decimal=decimal,
        strategy=strategy,
        stress_level=stress_level,
        default=default,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Result(json.loads(text), notes=notes)


def waterfall(
    model: Model,
    *,
    strategy: str | None = None,
    stress_level: float | None = None,
    default: str | Iterable[str] | None = None,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Runs the close-out loss through margin, fund, capital and assessments.

    `strategy="plan"` follows the plan. With clients that are not ported, the result has `accounts`.
    """
    text, notes = _call(
        "waterfall",
        model,
        strategy=strategy,
        stress_level=stress_level,
        default=default,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Result(json.loads(text), notes=notes)


def sweep(
    model: Model,
    *,
    size: int = 1,
    plan: bool = False,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Resolves the default of each set of up to `size` members, or with `plan` plans it."""
    text, notes = _call(
        "sweep",
        model,
        size=size,
        plan=plan,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Result(json.loads(text), notes=notes)


def replay(
    model: Model,
    *,
    from_: Date | None = None,
    to: Date | None = None,
    window: Window | None = None,
    days: int | None = None,
    participation: float | None = None,
    stress_level: float | None = None,
    default: str | Iterable[str] | None = None,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Closes out today's book through each past window that starts from `from_` up to `to`.

    Each window's law is from the `window` daily changes up to its start, or with "all" the model's.
    """
    text, notes = _call(
        "replay",
        model,
        from_=from_,
        to=to,
        window=window,
        days=days,
        participation=participation,
        stress_level=stress_level,
        default=default,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Result(json.loads(text), notes=notes)


def report(
    model: Model,
    *,
    size: int | None = None,
    replay: bool = False,
    from_: Date | None = None,
    to: Date | None = None,
    window: Window | None = None,
    bids: Table | Sequence[Table] | None = None,
    strategy: str | None = None,
    default: str | Iterable[str] | None = None,
    exchange: str | None = None,
    porting: Porting | None = None,
    market_only: bool = False,
    rank_by: RankBy | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Report:
    """The HTML report on the model's default, with `size` on a sweep, or on a `replay`.

    `bids` adds the auction of `strategy` on the bids received, as in `auction`.
    """
    text, _ = _call(
        "report",
        model,
        size=size,
        replay=replay,
        from_=from_,
        to=to,
        window=window,
        bids=bids,
        strategy=strategy,
        default=default,
        exchange=exchange,
        porting=porting,
        market_only=market_only,
        rank_by=rank_by,
        seed=seed,
        threads=threads,
    )
    return Report(text)


def _call(verb: str, model: Model, **options: Any) -> tuple[str, list[str]]:
    """Runs a command, and gives what it wrote and its notes."""
    with workspace() as folder:
        inputs = Inputs(folder)
        if options.get("bids") is not None:
            options |= _bids(options["bids"], options.get("decimal"), inputs)

        # The ending chooses the format.
        target = folder / ("report.html" if verb == "report" else "result.json")
        arguments = [verb, inputs.model(model), *_flags(options), f"--out={target}"]
        done = execute(arguments, folder)
        while done.status == BAD_INPUT and inputs.relabel(done.said("error")):
            done = execute(arguments, folder)
        if done.status == BAD_INPUT:
            raise InputError(inputs.problems(done.said("error")))
        if done.status != 0:
            raise CloseoutError(done.reason())
        text = target.read_bytes().decode()

    for warning in done.said("warning"):
        warnings.warn(CloseoutWarning(warning["code"], warning["text"]), stacklevel=CALLER)
    return text, [note["text"] for note in done.said("note")]


def _bids(bids: Table | Sequence[Table], decimal: str | None, inputs: Inputs) -> dict[str, Any]:
    """The options that name tables of bids. One decimal mark serves them all."""
    tables: dict[str, Any] = {"bids": bids}
    if isinstance(bids, (list, tuple)):
        tables = {f"bids[{i}]": table for i, table in enumerate(bids)}
    if not tables:
        raise ValueError("bids is an empty list. If no bid came, give a frame with no rows.")
    if any(isinstance(table, pd.DataFrame) for table in tables.values()):
        if decimal == "," and len(tables) > 1:
            raise ValueError('decimal="," does not go with frames. Read the files as frames too.')
        decimal = "."
    return {"bids": [inputs.table(each, name) for name, each in tables.items()], "decimal": decimal}


def _flags(options: dict[str, Any]) -> Iterator[str]:
    """With the equals sign, a value that starts with a dash is still a value."""
    for name, value in options.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            yield from [flag] if value else []
        elif isinstance(value, Iterable) and not isinstance(value, str):
            yield from (f"{flag}={cell_text(item)}" for item in value)
        elif isinstance(value, (datetime.date, np.datetime64)):
            yield f"{flag}={date_text(pd.Timestamp(value))}"
        elif value is not None:
            yield f"{flag}={cell_text(value)}"
