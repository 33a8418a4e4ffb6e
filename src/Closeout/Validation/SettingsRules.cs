using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the settings of credit cost, the waterfall and the auction.</summary>
internal static class SettingsRules
{
    public static void Check(CreditSettings credit, ProblemList problems)
    {
        problems.Numbers("credit", credit, SettingsNumbers.Credit);
        if (problems.NoneAt("credit.correlation", "credit.wrongWay"))
        {
            problems.Check(
                credit.Correlation + credit.WrongWay <= Limits.LatentCorrelation + 1e-12,
                "credit.wrongWay",
                credit.WrongWay,
                $"a share from 0 to {Words.Number(Limits.LatentCorrelation - credit.Correlation)}, "
                    + $"which with the correlation makes {Words.Number(Limits.LatentCorrelation)}"
            );
        }

        CheckLevels("credit", credit.MarginLevel, credit.FundLevel, problems);
    }

    public static void CheckWaterfall(Model model, ProblemList problems)
    {
        WaterfallSettings waterfall = model.Waterfall;
        problems.Numbers("waterfall", waterfall, SettingsNumbers.Waterfall);
        bool hasLevels = waterfall.MarginLevel is not null || waterfall.FundLevel is not null;
        if (hasLevels && problems.NoneAt("credit.marginLevel", "credit.fundLevel"))
        {
            CheckLevels("waterfall", model.WaterfallMarginLevel, model.WaterfallFundLevel, problems);
        }

        bool onFactors = model.Market is ScenarioMarket { Underlyings.IsEmpty: false };
        int moves = onFactors ? model.Market.Factors.Length : model.Market.Assets.Length;
        string each = onFactors ? "risk factor" : "asset";
        var contracts = new Lazy<HashSet<string>>(() => [.. model.Market.Assets]);
        CheckOwnMoves("waterfall", waterfall.OwnMoves, onFactors && !waterfall.PriceMoves.IsEmpty ? contracts : null, problems);
        bool[] forms = [waterfall.StressLevel is not null, !waterfall.PriceMoves.IsEmpty, !waterfall.Scenarios.IsEmpty];
        if (forms.Count(given => given) > 1)
        {
            string path = waterfall.Scenarios.IsEmpty ? "waterfall.priceMoves" : "waterfall.scenarios";
            problems.Add(path, "the stress is one of 'stressLevel', 'priceMoves' and 'scenarios'. Keep one.");
        }
        else if (!waterfall.PriceMoves.IsEmpty)
        {
            problems.Vector("waterfall.priceMoves", waterfall.PriceMoves, moves, each);
        }

        problems.AtMost("waterfall.scenarios", waterfall.Scenarios.Length, Limits.Stresses, "named move", "Keep the worst.");
        var seen = new HashSet<string>();
        foreach ((int k, StressScenario scenario) in waterfall.Scenarios.Index())
        {
            problems.NewName($"waterfall.scenarios[{k}].name", scenario.Name, seen, "the stresses");
            problems.Vector($"waterfall.scenarios[{k}].priceMoves", scenario.PriceMoves, moves, each);
            CheckOwnMoves($"waterfall.scenarios[{k}]", scenario.OwnMoves, onFactors ? contracts : null, problems);
            if (!scenario.RelativeMoves.IsEmpty)
            {
                problems.Vector($"waterfall.scenarios[{k}].relativeMoves", scenario.RelativeMoves, moves, each);
            }
        }
    }

    public static void Check(AuctionSettings auction, ProblemList problems)
    {
        if (!Enum.IsDefined(auction.Pricing))
        {
            problems.Add("auction.pricing", "this is not a way to price an auction.");
        }

        problems.Within("auction.reserve", auction.Reserve ?? 0, Bounds.Any);
        problems.Numbers("auction", auction, SettingsNumbers.Auction);
        if (problems.NoneAt("auction.seniorWithin", "auction.juniorBeyond"))
        {
            string expected = $"a gap above the 'seniorWithin' of {Words.Number(auction.SeniorWithin)}";
            problems.Check(auction.JuniorBeyond > auction.SeniorWithin, "auction.juniorBeyond", auction.JuniorBeyond, expected);
        }
    }

    /// <summary>The contracts are null where no move of a risk factor is given. Only the first fault is named.</summary>
    private static void CheckOwnMoves(
        string path,
        ImmutableArray<OwnMove> moves,
        Lazy<HashSet<string>>? contracts,
        ProblemList problems
    )
    {
        var seen = new HashSet<string>();
        foreach ((int i, OwnMove move) in moves.Index())
        {
            double size = Math.Abs(move.Move) + Math.Abs(move.RelativeMove);
            if (contracts is null)
            {
                problems.Add($"{path}.ownMoves", "these go with the moves of risk factors. Put them among the 'priceMoves'.");
                return;
            }

            if (!contracts.Value.Contains(move.Asset) || !Bounds.Any.Holds(size) || seen.Contains(move.Asset))
            {
                string at = $"{path}.ownMoves[{i}]";
                _ = problems.Known(at, move.Asset, contracts.Value, "contract")
                    && problems.NewName(at, move.Asset, seen, "the contracts with a move of their own")
                    && problems.Within(at, size, Bounds.Any);
                return;
            }

            seen.Add(move.Asset);
        }
    }

    private static void CheckLevels(string path, double margin, double fund, ProblemList problems)
    {
        if (problems.NoneAt($"{path}.marginLevel", $"{path}.fundLevel"))
        {
            string expected =
                $"a level above the margin level of {Words.Number(margin)}, for there to be a fund to share losses by";
            problems.Check(fund > margin, $"{path}.fundLevel", fund, expected);
        }
    }
}
