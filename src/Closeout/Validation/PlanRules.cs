using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the contracts and the plan's settings.</summary>
internal static class PlanRules
{
    /// <summary>Past this many, the other contracts' faults wait until these are mended.</summary>
    private const int MostFaults = 100;

    /// <summary>Whether the contracts are sound enough for the market's covariance to be built from them.</summary>
    public static bool CheckContracts(Market market, ProblemList problems)
    {
        ImmutableArray<string> underlyings = market.OwnUnderlyings;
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
        HashSet<string> names = problems.NewNames("market.underlyings", underlyings, "the underlyings");
        for (int j = 0; j < market.Contracts.Length && problems.Count - known < MostFaults; j++)
        {
            Contract contract = market.Contracts[j];
            bool Within(string term, double value, Bounds bounds) =>
                bounds.Holds(value) || problems.Within($"market.contracts[{j}].{term}", value, bounds);
            Within("multiplier", contract.Multiplier, Bounds.Positive);
            Within("spread", contract.Spread, Bounds.NotNegative);
            Within("delta", contract.Delta, Bounds.Any);
            Within("volume", contract.Volume, contract.Volume > 0 ? Bounds.Positive : Bounds.NotNegative);
            if (!underlyings.IsEmpty && !names.Contains(contract.Underlying!))
            {
                problems.Known($"market.contracts[{j}].underlying", contract.Underlying, names, "underlying");
            }

            bool mayHaveBasis = market is EllipticalMarket && !underlyings.IsEmpty;
            double basis = contract.BasisVolatility;
            if (Within("basisVolatility", basis, Bounds.NotNegative) && basis > 0 && !mayHaveBasis)
            {
                problems.Add(
                    $"market.contracts[{j}].basisVolatility",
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
        problems.Numbers("plan", new PlanSettings { Days = model.Plan.DaysLeft ?? 1 }, SettingsNumbers.Plan);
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

    /// <summary>A plan keeps every scenario of each contract that it may trade.</summary>
    public static void RequireRoom(int contracts, int scenarios)
    {
        if ((long)contracts * scenarios > Limits.PlanMoves)
        {
            throw new InvalidModelException(
                "plan.trade",
                $"{Words.Count(contracts, "contract")} may be traded in {Words.Count(scenarios, "scenario")}, and the limit on "
                    + $"their product is {Words.Count(Limits.PlanMoves)}. List the most liquid in the plan's 'trade'."
            );
        }
    }

    /// <summary>That the plan's bidders survive the model's own default.</summary>
    public static void RequireBidders(Model model)
    {
        var problems = new ProblemList();
        BidRules.CheckSurvive("plan", model.Plan.Auction ? model.Plan.Lots : null, model.Plan.Bidders, model, problems);
        problems.ThrowIfAny();
    }
}
