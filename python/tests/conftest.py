from pathlib import Path
from typing import Any

import pandas as pd
import pytest


@pytest.fixture
def examples() -> Path:
    return Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture
def model() -> dict[str, Any]:
    """Made-up positions in one asset, whose payoff has a mean of 100 and a variance of 4."""
    positions = pd.DataFrame({"Future": [30, -10, -40, 20]}, index=["A", "B", "C", "D"])
    return {
        "version": 1,
        "market": {"assets": ["Future"], "mean": [100], "covariance": [[4]]},
        "exchanges": [{"name": "Main", "positions": positions}],
        "default": {"members": ["A"]},
        "strategies": [{"type": "liquidate"}],
    }
