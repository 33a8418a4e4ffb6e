using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Validation;

/// <summary>Checks a market.</summary>
internal static class MarketRules
{
    /// <summary>A covariance may differ from its mirror by this much, as a correlation.</summary>
    private const double SymmetryTolerance = 1e-8;

    /// <summary>Returns the covariance's factor if there is a sound one.</summary>
    public static Cholesky? Check(Market market, ProblemList problems)
    {
        problems.Check(
            market.VolatilityScale is >= 1e-6 and <= 1e6,
            "market.volatilityScale",
            market.VolatilityScale,
            "a factor from 1E-6 to 1E+6"
        );
        var seen = new HashSet<string>();
        for (int j = 0; j < market.Assets.Length; j++)
        {
            problems.NewName($"market.assets[{j}]", market.Assets[j], seen, "the assets");
        }

        if (market is ScenarioMarket scenarios)
        {
            Check(scenarios, problems);
            return null;
        }

        var moments = (EllipticalMarket)market;
        if (moments.DegreesOfFreedom is double dof)
        {
            problems.Check(
                dof is > 2 and <= Limits.Magnitude,
                "market.distribution.dof",
                dof,
                "more than 2 degrees of freedom, for the variance to be finite"
            );
        }

        problems.Vector("market.mean", moments.Mean, market.Assets.Length);
        return IsSymmetric(moments, problems) ? Factor(moments, problems) : null;
    }

    /// <summary>Says which assets make a covariance or correlation matrix singular or impossible.</summary>
    public static string Describe(Dependence failure, IReadOnlyList<string> assets)
    {
        string asset = Words.Quote(assets[failure.Row]);
        string others = Words.List(failure.Others.Select(j => assets[j]));
        return failure.Impossible
            ? $"the correlations among {Words.List(failure.Others.Append(failure.Row).Select(j => assets[j]))} are impossible: some portfolio of them would have a negative variance."
            : $"the covariance is singular: {asset} moves exactly as {(failure.Others.Length == 1 ? "a multiple" : "a portfolio")} of {others}.";
    }

    private static void Check(ScenarioMarket market, ProblemList problems)
    {
        if (market.Payoffs.IsDefault || market.Payoffs.Length != market.Assets.Length)
        {
            problems.Add("market.scenarios", "expected a column of payoffs for each asset.");
            return;
        }

        int count = ScenarioCount(market);
        if (count < 2)
        {
            problems.Add("market.scenarios", $"expected at least 2 scenarios, but found {count}. Add rows.");
        }

        problems.AtMost("market.scenarios", count, Limits.Scenarios, "scenario");
        for (int j = 0; j < market.Payoffs.Length; j++)
        {
            problems.Vector($"market.scenarios[{j}]", market.Payoffs[j], count, "scenario");
        }

        if (!market.Weights.IsEmpty && problems.Vector("market.weights", market.Weights, count, "scenario"))
        {
            int wrong = Array.FindIndex([.. market.Weights], weight => weight is < 0 or (> 0 and < Limits.Smallness));
            if (wrong >= 0)
            {
                problems.Check(false, $"market.weights[{wrong}]", market.Weights[wrong], "a weight of 0, or from 1E-40 up");
            }
            else if (market.Weights.Count(weight => weight > 0) < 2)
            {
                problems.Add("market.weights", "at least 2 scenarios need a weight above 0.");
            }
        }
    }

    public static int ScenarioCount(ScenarioMarket market) =>
        market.Payoffs.IsDefaultOrEmpty || market.Payoffs[0].IsDefault ? 0 : market.Payoffs[0].Length;

    public static bool IsSymmetric(EllipticalMarket market, ProblemList problems)
    {
        ImmutableArray<ImmutableArray<double>> matrix = market.Covariance;
        int size = market.Assets.Length;
        if (matrix.IsDefault || matrix.Length != size)
        {
            return problems.Add(
                "market.covariance",
                $"expected {Words.Count(size, "row")}, one for each asset, but found {(matrix.IsDefault ? 0 : matrix.Length)}."
            );
        }

        int known = problems.Count;
        for (int j = 0; j < size; j++)
        {
            bool rowSound = problems.Vector($"market.covariance[{j}]", matrix[j], size);
            if (rowSound && matrix[j][j] < Limits.Smallness)
            {
                problems.Add(
                    $"market.covariance[{j}][{j}]",
                    $"the variance of {Words.Quote(market.Assets[j])} is {Words.Number(matrix[j][j])}, and must be above 0. "
                        + "Correct it, or leave the asset out."
                );
            }
        }

        if (problems.Count > known)
        {
            return false;
        }

        for (int j = 0; j < size; j++)
        {
            for (int k = 0; k < j; k++)
            {
                if (Math.Abs(matrix[j][k] - matrix[k][j]) > SymmetryTolerance * Math.Sqrt(matrix[j][j] * matrix[k][k]))
                {
                    return problems.Add(
                        $"market.covariance[{j}][{k}]",
                        $"the covariance of {Words.Quote(market.Assets[j])} and {Words.Quote(market.Assets[k])} is "
                            + $"{Words.Number(matrix[j][k])} here and {Words.Number(matrix[k][j])} across the diagonal. "
                            + "Make them equal."
                    );
                }
            }
        }

        return true;
    }

    private static Cholesky? Factor(EllipticalMarket market, ProblemList problems)
    {
        Cholesky? factor = Cholesky.TryFactor(market.Covariance, out Dependence? failure);
        if (failure is not null)
        {
            problems.Add(
                "market.covariance",
                Describe(failure, market.Assets)
                    + (
                        failure.Impossible
                            ? " Correct them, or set \"repair\": true in the market to use the nearest possible ones."
                            : " Leave one of them out, and move its positions to the others."
                    )
            );
        }

        return factor;
    }
}
