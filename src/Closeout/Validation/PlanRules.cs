using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the contracts and the plan's settings.</summary>
internal static class PlanRules
{
    /// <summary>Whether the contracts are sound enough for the market's covariance to be built from them.</summary>
    public static bool CheckContracts(Market market, ProblemList problems)
    {
        ImmutableArray<string> underlyings = (market as EllipticalMarket)?.Underlyings ?? [];
        if (market.Contracts.IsEmpty && underlyings.IsEmpty)
        {
            return true;
        }

        if (market.Contracts.Length != market.Assets.Length)
        {
            return problems.Add(
                "market.contracts",
                $"expected {Words.Count(market.Assets.Length, "contract")}, one for each asset."
            );
        }

        int known = problems.Count;
        var names = new HashSet<string>();
        for (int u = 0; u < underlyings.Length; u++)
        {
            problems.NewName($"market.underlyings[{u}]", underlyings[u], names, "the underlyings");
        }

        foreach ((int j, Contract contract) in market.Contracts.Index())
        {
            string path = $"market.contracts[{j}]";
            problems.Within($"{path}.multiplier", contract.Multiplier, Bounds.Positive);
            problems.Within($"{path}.spread", contract.Spread, Bounds.NotNegative);
            problems.Within($"{path}.delta", contract.Delta, Bounds.Any);
            problems.Within($"{path}.volume", contract.Volume, contract.Volume > 0 ? Bounds.Positive : Bounds.NotNegative);
            if (!underlyings.IsEmpty)
            {
                problems.Known($"{path}.underlying", contract.Underlying, names, "underlying");
            }

            if (
                problems.Within($"{path}.basisVolatility", contract.BasisVolatility, Bounds.NotNegative)
                && contract.BasisVolatility > 0
                && underlyings.IsEmpty
            )
            {
                problems.Add(
                    $"{path}.basisVolatility",
                    "a basis needs an 'underlying' on a normal or Student market. On scenarios, "
                        + "give the contract a column of its own."
                );
            }
        }

        return problems.Count == known;
    }

    public static void Check(Model model, ProblemList problems)
    {
        problems.Numbers("plan", model.Plan, SettingsNumbers.Plan);
        HashSet<string> assets = model.Plan.Trade.IsEmpty ? [] : [.. model.Market.Assets];
        foreach ((int i, string contract) in model.Plan.Trade.Index())
        {
            problems.Known($"plan.trade[{i}]", contract, assets, "contract");
        }

        if (model.Exchanges.Any(exchange => exchange.Name == model.Default.Exchange))
        {
            BidRules.CheckBidders("plan", model.Plan.Bidders, model, problems);
        }
    }

    /// <summary>What only a plan needs of a valid model.</summary>
    public static void RequireScreen(Model model)
    {
        var problems = new ProblemList();
        if (!model.Market.Contracts.Any(contract => contract.Volume > 0))
        {
            problems.Add(
                "market.contracts",
                "a plan needs daily volumes, and no contract has one. "
                    + "Name a table with the columns asset and volume as the market's 'contracts'."
            );
        }

        if (model.Market.HorizonDays is null)
        {
            problems.Add(
                "market.horizonDays",
                "a plan needs to know how many days the market's volatilities are over. Add 'horizonDays' to the market."
            );
        }

        problems.ThrowIfAny();
    }

    /// <summary>That the plan's bidders survive the model's own default.</summary>
    public static void RequireBidders(Model model)
    {
        var problems = new ProblemList();
        BidRules.CheckSurvive("plan", model.Plan.Auction ? model.Plan.Lots : null, model.Plan.Bidders, model, problems);
        problems.ThrowIfAny();
    }
}
