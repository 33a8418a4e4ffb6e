"""An equilibrium on scenarios as a plain linear programme, solved by HiGHS.

python3 -m peer.shortfall_programme MODEL METHOD
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy import optimize, sparse


def main() -> None:
    path = Path(sys.argv[1])
    model = json.loads(path.read_text(encoding="utf-8"))
    table = np.loadtxt(path.parent / model["market"]["scenarios"], delimiter=",", skiprows=1)
    levels = [each["risk"]["level"] for each in model["exchanges"][0]["participants"]]
    assets, count = len(model["market"]["assets"]), len(table)
    moves = table - table.mean(axis=0)

    # Each member has its positions, its threshold, and its excess loss in each scenario.
    block = sparse.hstack([-moves[:, :assets], -np.ones((count, 1)), -sparse.eye(count)])
    clearing = sparse.hstack([sparse.eye(assets, assets + 1 + count)] * len(levels))
    costs = [np.r_[np.zeros(assets), 1, np.full(count, 1 / (count * (1 - a)))] for a in levels]
    bounds = ([(None, None)] * (assets + 1) + [(0, None)] * count) * len(levels)
    start = time.perf_counter()
    found = optimize.linprog(
        np.concatenate(costs),
        A_ub=sparse.block_diag([block] * len(levels), format="csr"),
        b_ub=moves[:, assets:].T.ravel(),
        A_eq=clearing.tocsr(),
        b_eq=np.zeros(assets),
        bounds=bounds,
        method=sys.argv[2],
    )
    seconds = time.perf_counter() - start
    if not found.success:
        raise ArithmeticError(found.message)
    price = table[:, :assets].mean(axis=0) - found.eqlin.marginals
    print(json.dumps({"seconds": seconds, "risk": found.fun, "price": price.tolist()}))


if __name__ == "__main__":
    main()
