using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>Runs a strategy's cash, and the stress, through the clearing house's resources.</summary>
internal static class WaterfallAnalysis
{
    /// <param name="stress">The default, with its resources.</param>
    /// <param name="others">Its other clearing houses.</param>
    /// <param name="resolution">The strategies that were priced.</param>
    /// <param name="strategy">The name of the one that is followed.</param>
    /// <param name="cash">What it costs the clearing house.</param>
    /// <param name="tiers">The survivors' contributions cut into tiers, the most junior first. Null is one tier.</param>
    public static WaterfallResult Run(
        DefaultStress stress,
        House[] others,
        Lazy<Resolution> resolution,
        string strategy,
        double cash,
        double[][]? tiers = null
    )
    {
        var home = new House(stress, cash);
        WaterfallResult own = Describe(home, stress.Worst(cash), resolution, strategy, tiers);
        if (others.Length == 0)
        {
            return own;
        }

        StressedLosses[] joint = JointStress.Worst([home, .. others]);
        WaterfallResult Other(House other, StressedLosses losses) =>
            Describe(other, losses, resolution, "liquidate", null) with
            {
                Correlation = stress.Default.Correlation(other.Stress.Default),
                IsFinal = false,
            };

        WaterfallResult studied = Describe(home, joint[0], resolution, strategy, tiers);
        ImmutableArray<WaterfallResult> elsewhere = [.. others.Zip(joint[1..], Other)];
        return studied with
        {
            OwnWorst = own,
            Elsewhere = elsewhere,
            Firms = FirmPayment.Of([studied, .. elsewhere]),
        };
    }

    /// <summary>
    /// The resolution, with a warning if its first strategy, which a stress test follows, is not the one recommended.
    /// </summary>
    public static Resolution FollowingFirst(Resolution resolution)
    {
        StrategyResult first = resolution.Strategies[0];
        StrategyChoice advised = resolution.Recommendation.Choice;
        if (first.Name == advised.Strategy && first.Taker == advised.Taker)
        {
            return resolution;
        }

        static string Name(string strategy, string? taker) =>
            Words.Quote(strategy) + (taker is null ? "" : $" with {Words.Quote(taker)} as the taker");
        string text =
            $"No ranking is named, so these figures follow the FTP, which picks {Name(first.Name, first.Taker)}. "
            + $"The all-in cost recommends {Name(advised.Strategy, advised.Taker)}. {Recommender.NameARanking}";
        return resolution.Warning(WarningCode.RankedByFtp, text);
    }

    private static WaterfallResult Describe(
        House house,
        StressedLosses worst,
        Lazy<Resolution> resolution,
        string strategy,
        double[][]? tiers
    )
    {
        (DefaultStress stress, double cash) = house;
        Resources resources = stress.Resources;
        var allocation = new LossAllocation(stress, worst);
        string[] survivors = allocation.Survivors;
        double[] contributions = Array.ConvertAll(survivors, member => resources.Contribution(member).Amount);
        double[] fromFund = allocation.Split(WaterfallResource.SurvivorFund, tiers ?? [contributions]);
        double[] assessed = allocation.Split(
            WaterfallResource.Assessments,
            Array.ConvertAll(survivors, member => resources.AssessmentCap(member).Amount)
        );
        string? NameOf(StressMove move) => stress.Test.NameOf(move.Given);
        return new WaterfallResult(resolution)
        {
            Exchange = stress.Default.Home.Name,
            Currency = resources.Currency,
            Strategy = strategy,
            StressLevel = stress.Test.Level,
            Scenario = NameOf(worst.Move),
            Standing = Standing.Of(stress),
            IsFinal = stress.Test == StressTest.None || stress.Default.IsFlat,
            StressLoss = worst.StressLoss,
            StrategyCost = worst.Cost,
            Loss = allocation.Loss,
            Defaulters =
            [
                .. stress.Default.Names.Select((name, d) => new NamedLoss(name, worst.Losses[d], allocation.Shortfalls[d])),
            ],
            Accounts =
            [
                .. from each in stress.Default.Accounts.Index()
                where each.Item.IsClient
                select new ClientLoss(each.Item.Owner, each.Item.Member)
                {
                    Loss = stress.AccountLoss(each.Index, worst.Move, worst.Cost),
                    Margin = stress.Margins[each.Index].Amount,
                    Modelled = stress.Margins[each.Index].Modelled,
                },
            ],
            Statements = [.. AccountStatement.Of(stress, worst)],
            Scenarios =
            [
                .. from losses in NameOf(worst.Move) is null ? [] : stress.InEachGivenMove(cash)
                select new NamedLoss(NameOf(losses.Move)!, losses.Loss, losses.Shortfall),
            ],
            Layers = WaterfallLayer.Of(allocation),
            Survivors =
            [
                .. survivors.Select(
                    (member, i) =>
                        new SurvivorPayment
                        {
                            Name = member,
                            Contribution = contributions[i],
                            FromFund = fromFund[i],
                            Assessed = assessed[i],
                        }
                ),
            ],
            Uncovered = allocation.Uncovered,
            Reach = WaterfallReach.Of(allocation),
        };
    }
}
