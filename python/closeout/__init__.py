"""What each way to resolve a clearing member's default costs, who pays, and which is cheapest.

A model is the path of a model file, or a dict with the same keys and frames in place of tables.
All calculation is done by the closeout command, which this package carries or finds.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import CloseoutError, CloseoutWarning, InputError, Problem

if TYPE_CHECKING:
    from ._commands import RankBy, auction, plan, replay, report, run, sweep, waterfall
    from ._inputs import Model
    from ._results import Report, Result
else:
    # These need pandas, which the command line must not wait for, so they load on first use.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("._commands", __name__), name)

    def __dir__():
        return [*globals(), *__all__]


__all__ = [
    "CloseoutError",
    "CloseoutWarning",
    "InputError",
    "Model",
    "Problem",
    "RankBy",
    "Report",
    "Result",
    "auction",
    "plan",
    "replay",
    "report",
    "run",
    "sweep",
    "waterfall",
]
