"""What each way to resolve a clearing member's default costs, who pays, and which is cheapest.

A model is the path of a model file, or a dict with the same keys and frames in place of tables.
All calculation is done by the closeout command, which this package carries.
"""

from ._commands import RankBy, auction, plan, replay, report, run, sweep, waterfall
from ._errors import CloseoutError, CloseoutWarning, InputError, Problem
from ._inputs import Model
from ._results import Report, Result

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
