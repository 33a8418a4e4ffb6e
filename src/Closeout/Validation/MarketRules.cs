using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Validation;

/// <summary>Checks a market.</summary>
internal static class MarketRules
{
    /// <summary>A covariance may differ from its mirror by this much, as a correlation.</summary>
    private const double SymmetryTolerance = 1e-8;

    /// <summary>Returns the covariance's factor if there is a sound one that receivables can be checked against.</summary>
    public static CovarianceFactor? Check(Model model, ProblemList problems)
    {
        Market market = model.Market;
        problems.Numbers("market", market, ModelNumbers.Market);
        problems.NewNames("market.assets", market.Assets, "the assets");

        bool contractsSound = PlanRules.CheckContracts(market, problems);
        if (market is ScenarioMarket scenarios)
        {
            bool hasLevels = Check(scenarios, problems) && !scenarios.Underlyings.IsEmpty;
            if (contractsSound)
            {
                OptionRules.Check(market, hasLevels ? ScenarioLaw.Levels(scenarios) : null, problems);
            }

            return null;
        }

        contractsSound = contractsSound && OptionRules.Check(market, null, problems);

        var moments = (EllipticalMarket)market;
        problems.Numbers("market.distribution", moments, ModelNumbers.Student);
        problems.Vector("market.mean", moments.Mean, market.Assets.Length);
        return IsSymmetric(moments, problems) && contractsSound ? Factor(moments, NeedsInverse(model, moments), problems) : null;
    }

    /// <summary>Says which assets make a covariance or correlation matrix singular or impossible.</summary>
    public static string Describe(Dependence failure, IReadOnlyList<string> assets)
    {
        string asset = Words.Quote(assets[failure.Row]);
        string others = Words.List(failure.Others.Select(j => assets[j]));
        return failure.Impossible
            ? $"the correlations among {Words.List(failure.Others.Append(failure.Row).Select(j => assets[j]))} are "
                + "impossible: some portfolio of them would have a negative variance."
            : $"the covariance is singular: {asset} moves exactly as "
                + $"{(failure.Others.Length == 1 ? "a multiple" : "a portfolio")} of {others}.";
    }

    private static bool Check(ScenarioMarket market, ProblemList problems)
    {
        int known = problems.Count;
        if (market.Payoffs.IsDefault || market.Payoffs.Length != market.Factors.Length)
        {
            string each = market.Underlyings.IsEmpty ? "asset" : "underlying";
            return problems.Add("market.scenarios", $"expected a column of payoffs for each {each}.");
        }

        int count = ScenarioCount(market);
        if (count < 2)
        {
            problems.Add("market.scenarios", $"expected at least 2 scenarios, but found {count}. Add rows.");
        }

        problems.AtMost("market.scenarios", count, Limits.Scenarios, "scenario", "Use a sample of them.");
        if ((long)count * market.Assets.Length > Limits.Valuations)
        {
            problems.Add(
                "market.scenarios",
                $"{Words.Count(market.Assets.Length, "contract")} in {Words.Count(count, "scenario")} pass the limit of "
                    + $"{Words.Count(Limits.Valuations)} values. Use fewer scenarios, or leave out what nobody holds."
            );
        }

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

        return problems.Count == known;
    }

    public static int ScenarioCount(ScenarioMarket market) =>
        market.Payoffs.IsDefaultOrEmpty || market.Payoffs[0].IsDefault ? 0 : market.Payoffs[0].Length;

    public static bool IsSymmetric(EllipticalMarket market, ProblemList problems)
    {
        ImmutableArray<ImmutableArray<double>> matrix = market.Covariance;
        ImmutableArray<string> names = market.Factors;
        int size = names.Length;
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
            if (rowSound && matrix[j][j] < Limits.Smallness && matrix[j][j] != 0)
            {
                problems.Add(
                    $"market.covariance[{j}][{j}]",
                    $"the variance of {Words.Quote(names[j])} is {Words.Number(matrix[j][j])}, and must be 0, or from 1E-40 up. "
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
                        $"the covariance of {Words.Quote(names[j])} and {Words.Quote(names[k])} is "
                            + $"{Words.Number(matrix[j][k])} here and {Words.Number(matrix[k][j])} across the diagonal. "
                            + "Make them equal."
                    );
                }
            }
        }

        return true;
    }

    /// <summary>A receivable, or a price other than the mean, is turned into a portfolio by Γ⁻¹.</summary>
    private static bool NeedsInverse(Model model, EllipticalMarket market) =>
        model.Exchanges.Any(exchange => !exchange.Price.IsEmpty && !exchange.Price.AsSpan().SequenceEqual(market.Mean.AsSpan()))
        || model
            .Exchanges.SelectMany(exchange => exchange.Participants)
            .Concat(model.Outsiders)
            .Any(each => each.Exposure is Receivable or OtcBook);

    private static CovarianceFactor? Factor(EllipticalMarket market, bool needsInverse, ProblemList problems)
    {
        var factor = CovarianceFactor.TryOf(market, out Dependence? failure);
        if (factor is null)
        {
            string fault = failure!.Impossible
                ? Describe(failure, market.Factors)
                : "the correlations are impossible: some portfolio would have a negative variance.";
            problems.Add(
                "market.covariance",
                $"{fault} Correct them, or set \"repair\": true in the market to use the nearest possible ones."
            );
            return null;
        }

        if (needsInverse && !factor.IsInvertible)
        {
            string fault = failure is { Others.Length: > 0 }
                ? Describe(failure with { Impossible = false }, market.Factors)
                : $"the covariance is singular: {Words.List(factor.Redundant.Select(j => market.Assets[j]))} each add no "
                    + "risk of their own.";
            problems.Add(
                "market.covariance",
                $"{fault} Receivables, and prices other than the mean, need one that is not. "
                    + "Leave one of them out and move its positions to "
                    + "the others, give contracts a 'basisVolatility', or set a history's \"shrinkage\" to a share such as 0.2."
            );
            return null;
        }

        return needsInverse ? factor : null;
    }
}
