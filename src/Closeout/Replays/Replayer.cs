using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Validation;
using Closeout.Waterfalls;

namespace Closeout.Replays;

/// <summary>Replays a model's default in each window of its history, and sums up. Of each window it keeps only a row.</summary>
internal sealed class Replayer
{
    private const int WorstDescribed = 10;

    /// <summary>Plans are solved closely enough that losses nearer than this share of the predicted one are the same.</summary>
    private const double Tie = 1e-4;

    private readonly PreparedModel given;
    private readonly PreparedModel opening;
    private readonly ReplaySettings settings;
    private readonly Worker worker;
    private readonly PastWindows past;

    /// <summary>Today's model with no marks or fills, in which clients stay with the members that they have today.</summary>
    private readonly Model model;

    public Replayer(PreparedModel prepared, ReplaySettings settings, Worker worker)
    {
        (given, this.settings, this.worker) = (prepared, settings, worker);
        opening = prepared.Opening;
        ReplayRules.Require(opening.Model, settings);
        model = opening.WithMembersChosen(opening.Model, worker);
        int days = (int)Math.Ceiling(model.Plan.Delay) + model.Plan.Days;
        past = new PastWindows(model.Market, opening.Market.Law.Marked().Levels, settings, days);
        if (!model.Plan.Auction)
        {
            new Planner(opening, worker).RequireFlatInTime(opening.Default(worker).Book);
        }
    }

    public ReplayResult Run(Lazy<Resolution> resolution)
    {
        int[] starts = past.Starts;
        var windows = new ReplayWindow[starts.Length];
        int done = 0;
        worker.For(
            starts.Length,
            w =>
            {
                windows[w] = CloseOut(starts[w]).Window;
                worker.Report?.Invoke("Replaying", (double)Interlocked.Increment(ref done) / starts.Length);
            }
        );

        // Taking the worst again costs less than keeping every window's days.
        int[] chosen = WorstStarts(windows);
        var worst = new WorstWindow[chosen.Length];
        var others = new House[chosen.Length][];
        worker.For(
            chosen.Length,
            k =>
            {
                ReplayedCloseOut again = CloseOut(chosen[k]);
                (worst[k], others[k]) = (again.Describe(resolution), again.Others);
            }
        );

        var counts = new BreachCounts(starts, [.. starts.Where((_, w) => windows[w].IsBreach)], past.Days);
        return new ReplayResult
        {
            Members = model.Default.Members,
            Currency = model.Market.Currency,
            Window = settings.Window,
            Days = past.Days,
            StressLevel = opening.StressTest.Level,
            Windows = [.. windows],
            Overall = counts.Overall,
            AfterBreach = counts.AfterBreach,
            Clusters = counts.Clusters,
            Episodes = counts.Episodes,
            Alternatives = [.. ReplayedCloseOut.Names.Select((name, way) => Alternative(name, way, windows))],
            Worst = [.. worst],
            Warnings = ResultWarnings.Distinct([.. Warnings(windows), .. others.SelectMany(ResultWarnings.OfUnconverged)]),
        };
    }

    private static ReplayAlternative Alternative(string name, int way, ReplayWindow[] windows)
    {
        double[] losses = Array.ConvertAll(windows, window => window.Losses[way]);
        double[] equal = Array.ConvertAll(losses, _ => 1.0 / losses.Length);
        return new ReplayAlternative(name)
        {
            MeanLoss = losses.Average(),
            MeanCashCost = windows.Average(window => window.CashCosts[way]),
            TailLoss = TailStatistics.Quantile(losses, equal, ReplayAlternative.TailLevel),
            WorstLoss = losses.Max(),
            WorstStart = windows.MaxBy(window => window.Losses[way])!.Start,
            BeatsPlan = windows.Count(window => window.Losses[way] < window.Loss - (Tie * window.Predicted)),
        };
    }

    /// <summary>
    /// A book keeps its losses under every law that it meets. So each window prepares its own, even where their first law is the
    /// same, and leaves nothing behind.
    /// </summary>
    private ReplayedCloseOut CloseOut(int start)
    {
        Worker alone = worker.Nested;
        var first = new FirstDay(opening.With(model with { Market = past.MarketAt(start) }, alone), alone);
        return new ReplayedCloseOut(first, past, start, alone);
    }

    /// <summary>From the greatest loss down, each window that shares no day with one that is taken already.</summary>
    private int[] WorstStarts(ReplayWindow[] windows)
    {
        var chosen = new List<int>();
        foreach ((int start, _) in past.Starts.Zip(windows).OrderByDescending(each => each.Second.Loss))
        {
            if (chosen.Count < WorstDescribed && chosen.TrueForAll(other => Math.Abs(other - start) >= past.Days))
            {
                chosen.Add(start);
            }
        }

        return [.. chosen];
    }

    private List<Warning> Warnings(ReplayWindow[] windows)
    {
        List<Warning> warnings = PlanWarnings.OfMarket(given);
        warnings.AddRange(
            ResultWarnings
                .OfStress(opening.Stress(opening.Default(worker), worker))
                .Where(warning => warning.Code is WarningCode.PortingAssumed or WarningCode.FailedClient)
        );
        void Limit(string text) => warnings.Add(new(WarningCode.ReplayLimited, text));
        Limit("Volumes, spreads and the bidders' books are today's in every window, so a real crisis would cost more.");
        if (given.Given.Default.IsUnderWay)
        {
            Limit("A replay takes the book of the day of the default, and leaves out the model's marks and fills.");
        }

        if (opening.Default(worker).Elsewhere.Length > 0)
        {
            Limit(
                $"Losses and breaches are those on {Words.Quote(model.Default.Exchange)} alone. In the worst windows' "
                    + "waterfalls, each other clearing house holds its book to the window's end, and then sells it."
            );
        }

        Market market = model.Market;
        string[] apart = [.. market.Assets.Where((_, j) => market.Contracts[j].BasisVolatility > 0)];
        if (apart.Length > 0)
        {
            Limit($"The basis of {Words.List(apart, most: 3)} is predicted, but has no history, so breaches may be too few.");
        }

        if (past.NearHoles > 0)
        {
            Limit($"Left out {Words.Count(past.NearHoles, "start date")} with a long hole in the history before or after it.");
        }

        int factors = market.Factors.Length;
        if (factors > 1 && settings.Window + 1 < PriceHistory.DatesForEachFactor * factors && market.History!.Shrinkage == 0)
        {
            string text =
                $"A window has fewer than {PriceHistory.DatesForEachFactor} dates for each of {Words.Count(factors, "factor")}, "
                + "so some hedges look far safer than they are. Give a larger --window.";
            warnings.Add(new(WarningCode.ShortHistory, text));
        }

        if (Array.FindAll(windows, window => !window.Converged) is [var earliest, ..] unproven)
        {
            string text =
                $"In {Words.Count(unproven.Length, "window")}, from {Words.Date(earliest.Start)}, a plan is not proven the best. "
                + "The losses are those of the best that was found.";
            warnings.Add(new(WarningCode.NotConverged, text));
        }

        return warnings;
    }
}
