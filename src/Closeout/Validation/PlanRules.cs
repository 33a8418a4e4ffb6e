using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the contracts and the plan's settings.</summary>
internal static class PlanRules
{
    private const double MaxDays = 1e6;

    /// <summary>Whether the contracts are sound enough for the market's covariance to be built from them.</summary>
    public static bool CheckContracts(Market market, ProblemList problems)
    {
        if (market.HorizonDays is double horizon)
        {
            problems.Check(
                horizon is >= 1 / MaxDays and <= MaxDays,
                "market.horizonDays",
                horizon,
                "a number of days above 0, such as 2"
            );
        }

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
            problems.Positive($"{path}.multiplier", contract.Multiplier);
            problems.NotNegative($"{path}.spread", contract.Spread);
            problems.Finite($"{path}.delta", contract.Delta);
            if (problems.NotNegative($"{path}.volume", contract.Volume) && contract.Volume > 0)
            {
                problems.Positive($"{path}.volume", contract.Volume);
            }

            if (!underlyings.IsEmpty)
            {
                problems.Known($"{path}.underlying", contract.Underlying, names, "underlying");
            }

            if (
                problems.NotNegative($"{path}.basisVolatility", contract.BasisVolatility)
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
        PlanSettings plan = model.Plan;
        problems.Check(
            plan.Days >= 1 && plan.Days <= PlanSettings.MaxDays,
            "plan.days",
            plan.Days,
            $"from 1 to {PlanSettings.MaxDays} days"
        );
        problems.Check(plan.Delay is >= 0 and <= MaxDays, "plan.delay", plan.Delay, "a number of days, 0 or more");
        problems.Check(
            plan.Participation is >= 1e-9 and <= 1,
            "plan.participation",
            plan.Participation,
            "a share above 0 and at most 1, such as 0.25"
        );
        problems.Check(
            plan.Impact is >= 0 and <= 1e6,
            "plan.impact",
            plan.Impact,
            "a number of daily volatilities, 0 or more, such as 0.7"
        );
        problems.Check(plan.Exponent is >= 0.05 and <= 4, "plan.exponent", plan.Exponent, "a power from 0.05 to 4, such as 0.5");
        if (model.Exchanges.Any(exchange => exchange.Name == model.Default.Exchange))
        {
            BidRules.CheckTerms("plan", plan.Lots, plan.Bidders, model, problems);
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
