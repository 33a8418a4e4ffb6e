using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks what only a replay needs of a valid model: its history, and the windows that are asked for.</summary>
internal static class ReplayRules
{
    public const string HistoryPath = "market.history";

    /// <summary>A covariance, or a market of scenarios, needs this many changes.</summary>
    private const int FewestChanges = 2;

    public static void Require(Model model, ReplaySettings settings)
    {
        Market market = model.Market;
        if (market.History is not { } history)
        {
            throw new InvalidModelException("market", "a replay needs past prices. Give the market as a 'history'.");
        }

        PlanRules.RequireScreen(model);
        PlanRules.RequireBidders(model);
        var problems = new ProblemList();
        MarkRules.CheckMarket(model, HistoryPath, "a replay's marks", problems);
        CheckHistory(history, market, problems);
        if (settings.From > settings.To)
        {
            problems.Add("replay.to", "the last start date is before the first. Swap them.");
        }

        // A scenario is a change over the horizon, and a covariance takes daily ones.
        double lag = market is ScenarioMarket ? market.HorizonDays!.Value : 1;
        if (settings.Window is int window)
        {
            problems.Check(lag == Math.Floor(lag), "market.horizonDays", lag, "a whole number of days for scenarios");
            double fewest = lag + FewestChanges - 1;
            problems.Check(window >= fewest, "replay.window", window, $"at least {Words.Number(fewest)} daily changes");
        }

        problems.ThrowIfAny();
    }

    private static void CheckHistory(History history, Market market, ProblemList problems)
    {
        ImmutableArray<DateOnly> dates = history.Dates.OrEmpty();
        if (dates.Zip(dates.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            problems.Add($"{HistoryPath}.dates", "each date must be after the one before. Sort them, and keep one of each.");
        }

        if (history.Series.OrEmpty().Length != market.Factors.Length)
        {
            problems.Add($"{HistoryPath}.series", $"expected one for each factor: {Words.Count(market.Factors.Length)}.");
        }

        foreach ((int f, ImmutableArray<double> series) in history.Series.OrEmpty().Index())
        {
            problems.Vector($"{HistoryPath}.series[{f}]", series, dates.Length, "date");
        }

        problems.Within($"{HistoryPath}.decay", history.Decay ?? 1, Bounds.Decay);
        problems.Within($"{HistoryPath}.shrinkage", history.Shrinkage ?? 0, Bounds.Fraction);
    }
}
