"""Fits the approximations in Gaussian.cs, and prints their coefficients in rising powers."""

from typing import Any, Callable

from mpmath import cos, exp, fdot, lu_solve, matrix, mp, mpf, ncdf, pi, polyval

Function = Callable[[Any], Any]
ROUNDS, ROUNDS_TO_SETTLE = 30, 4


def fit(function: Function, weight: Function, points: list[Any], above: int, below: int) -> None:
    """The ratio of polynomials, exact at 0, with the least greatest weighted relative error.

    Each round is linear least squares, divided by the last denominator (Sanathanan and Koerner),
    and with each point's share raised in proportion to its last error (Lawson).
    """
    first, values, weights = (
        function(mpf(0)),
        [function(x) for x in points],
        [weight(x) for x in points],
    )
    columns = [[x**k for x in points] for k in range(1, above + 1)]
    columns += [[-y * x**k for x, y in zip(points, values)] for k in range(1, below + 1)]
    shares = denominators = [mpf(1)] * len(points)
    fits = []
    for count in range(ROUNDS):
        scales = [s * (w / y / q) ** 2 for s, w, y, q in zip(shares, weights, values, denominators)]
        scaled = [[a * b for a, b in zip(column, scales)] for column in columns]
        normal = matrix([[fdot(a, b) for b in columns] for a in scaled])
        found = list(
            lu_solve(normal, matrix([fdot(a, [y - first for y in values]) for a in scaled]))
        )
        top, bottom = [first, *found[:above]], [1, *found[above:]]
        denominators = [polyval(bottom[::-1], x) for x in points]
        errors = [
            w * abs(polyval(top[::-1], x) / q / y - 1)
            for x, q, y, w in zip(points, denominators, values, weights)
        ]
        if count >= ROUNDS_TO_SETTLE:
            total = fdot(shares, errors)
            shares = [s * error / total + 1e-12 for s, error in zip(shares, errors)]
            fits.append((max(errors), top, bottom))
    error, top, bottom = min(fits)
    print(
        f"Within {float(error):.1e}:", [float(c) for c in top], "over", [float(c) for c in bottom]
    )


if __name__ == "__main__":
    mp.dps = 70
    # Chebyshev points in x/(x + 4), for x from 0 to 38.
    mapped = [(1 - cos(pi * (i + 1) / 140)) / 2 * 38 / 42 for i in range(140)]
    fit(
        lambda x: ncdf(-x) * exp(x * x / 2),
        lambda x: max(ncdf(-x), 1e-4),
        [4 * u / (1 - u) for u in mapped],
        7,
        8,
    )
    fit(
        lambda x: 2**x,
        lambda x: 1,
        [cos(pi * (i + 0.5) / 60) / 2 for i in range(60)] + [mpf(0.5), mpf(-0.5)],
        10,
        0,
    )
