using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>Makes a market from a history, and says in the history's terms why it cannot.</summary>
internal static class HistoryBinder
{
    private const string Cure =
        "Set the history's \"changes\" to \"absolute\", leave that date out with \"from\" and \"to\", "
        + "or if the value stands for a gap, list it in \"placeholders\".";

    /// <summary>Null if a fault has been logged.</summary>
    public static Market? Bind(Binding binding, Node node, ImmutableArray<string> assets, out HistoryTable? table)
    {
        table = null;
        ReadLog log = binding.Log;
        int faults = log.ErrorCount;
        bool asScenarios = node["method"].AsText() == "scenarios";
        double horizon = node["horizonDays"].AsNumber();
        if (!Bounds.Horizon.Holds(horizon) || (asScenarios && horizon != Math.Floor(horizon)))
        {
            node["horizonDays"]?.Report($"expected {(asScenarios ? "a whole" : "a")} number of days above 0, such as 5.", log);
        }

        if (node["shrinkage"] is { } share && share.AsText() is null && !Bounds.Fraction.Holds(share.Number))
        {
            share.Report("expected a share from 0 to 1, or \"auto\".", log);
        }

        double? decay = node["decay"]?.Number;
        if (decay is double weight && Bounds.Decay.Fault(weight) is string fault)
        {
            node["decay"]!.Report(fault, log);
        }

        node.Forbid("applies to a covariance, and not to scenarios", log, asScenarios ? ["shrinkage"] : []);
        (DateOnly? from, DateOnly? to) = (Date(node["from"], log), Date(node["to"], log));
        if (from > to)
        {
            node["to"]!.Report("'to' is before 'from'. Swap them.", log);
        }

        bool relative = node["changes"].AsText() is string changes ? changes != "absolute" : node.Parent?["ladder"] is null;
        List<TableSource>? sources = binding.Tables(node);
        table = sources is null ? null : HistoryTable.Read(sources, assets, from, to, log, relative);
        if (table is null || log.ErrorCount > faults || double.IsNaN(horizon))
        {
            return null;
        }

        CheckValues(table, assets, relative, needsMoves: !asScenarios, log);
        if (log.ErrorCount > faults)
        {
            return null;
        }

        WarnIfShort(table, assets.Length, node, asScenarios, log);
        var history = new PriceHistory(table.Series, relative, table.Holes, decay);
        if (decay is not null)
        {
            log.Notes.Add($"{table.Label}: {Scaled(history.Scales, assets)}");
        }

        var place = new Place(sources![0].Path);
        binding.Origins.Set(asScenarios ? "market.scenarios" : "market.covariance", place);
        if (!asScenarios)
        {
            return FromCovariance(history, assets, node, log) with { MovesAreRelative = relative };
        }

        log.Notes.Add($"{table.Label}: its overlapping changes over {Words.Count((long)horizon, "date")} are the scenarios.");
        return history.CountChanges((int)horizon) >= 2
            ? new ScenarioMarket(assets, history.Scenarios((int)horizon)) { MovesAreRelative = relative }
            : throw place.Fail(
                $"{Words.Count(table.Dates.Length, "date")} give fewer than 2 changes over {horizon} dates. "
                    + "Use a longer history, or a shorter \"horizonDays\"."
            );
    }

    /// <summary>
    /// Every date of a sound history, whatever its "from" and "to", in the units of the market's factors. Null if there is none.
    /// </summary>
    public static History? Whole(Binding binding, QuotedMarket quoted, Market market, Units units)
    {
        if (binding.Root["market"]?["history"] is not { } node || quoted.History is null)
        {
            return null;
        }

        HistoryTable? table = quoted.History;
        if ((node["from"] ?? node["to"]) is not null)
        {
            table = binding.Log.Try(() => HistoryTable.Read(binding.Tables(node)!, quoted.Law.Assets, null, null, binding.Log));
        }

        foreach (string option in new[] { "from", "to", "window" })
        {
            binding.Origins.Set($"replay.{option}", new Place($"--{option}"));
        }

        // Underlyings keep their own currency.
        double basisPoints = LadderBinder.Scale(binding);
        double Unit(int f) => market.OwnUnderlyings.IsEmpty ? units.Price(f, basisPoints) : basisPoints;
        ImmutableArray<double> InUnits(double[] values, int f) => [.. Vectors.Scale(Unit(f), values)];
        return table is null
            ? null
            : new History([.. table.Dates], [.. table.Series.Select(InUnits)])
            {
                Decay = node["decay"]?.Number,
                Shrinkage = node["shrinkage"].AsText() is null ? node["shrinkage"]?.Number ?? 0 : null,
            };
    }

    private static string Scaled(double[] scales, ImmutableArray<string> assets)
    {
        string[] stormy = [.. assets.Zip(scales).Where(a => a.Second > 1).OrderByDescending(a => a.Second).Select(a => a.First)];
        return stormy.Length == 0
            ? "no factor has lately moved more than usual, so the decay changes nothing."
            : $"the decay raises the changes of {Words.List(stormy, most: 3)}, by up to {Words.Percent(scales.Max() - 1)}.";
    }

    private static void WarnIfShort(HistoryTable table, int factors, Node node, bool asScenarios, ReadLog log)
    {
        bool shrunk = node["shrinkage"] is { } given && (given.AsText() is not null || given.Number > 0);
        if (factors > 1 && table.Dates.Length < PriceHistory.DatesForEachFactor * factors && !shrunk)
        {
            log.Warn(
                WarningCode.ShortHistory,
                $"The history has {Words.Count(table.Dates.Length, "date")} for {Words.Count(factors, "factor")}. "
                    + $"With fewer than {PriceHistory.DatesForEachFactor} for each, some hedges look far safer than they are. "
                    + $"Use a longer history, or set its {(asScenarios ? "\"method\" to \"covariance\" and its " : "")}"
                    + "\"shrinkage\" to \"auto\"."
            );
        }
    }

    private static EllipticalMarket FromCovariance(PriceHistory history, ImmutableArray<string> assets, Node node, ReadLog log)
    {
        double shrinkage =
            node["shrinkage"] is not { } given ? 0
            : given.AsText() is null ? given.Number
            : history.BestShrinkage();
        if (shrinkage > 0)
        {
            log.Warn(
                WarningCode.CorrelationsChanged,
                $"The history's correlations were shrunk towards 0 by {Words.Percent(shrinkage)}, as asked."
            );
        }

        return new EllipticalMarket(assets, [.. history.Levels], history.Covariance(node["horizonDays"].AsNumber(), shrinkage));
    }

    private static void CheckValues(
        HistoryTable table,
        ImmutableArray<string> assets,
        bool relative,
        bool needsMoves,
        ReadLog log
    )
    {
        for (int j = 0; j < assets.Length; j++)
        {
            double[] values = table.Series[j];
            if (relative && Array.FindIndex(values, value => value < Limits.Smallness) is >= 0 and int at)
            {
                log.Error(
                    table.Place(at, j),
                    $"{Words.Quote(assets[j])} is {Words.Number(values[at])} on {Words.Date(table.Dates[at])}, "
                        + "and relative changes need values above 0. "
                        + (PriceChecks.LookLikeReturns(values) ? "These look like returns: give the prices themselves." : Cure)
                );
            }
            else if (needsMoves && Array.TrueForAll(values, value => value == values[0]))
            {
                log.Error(
                    table.Place(0, j),
                    $"{Words.Quote(assets[j])} is constant at {Words.Number(values[0])}. "
                        + "Correct its prices, or if it carries no risk, leave it out of the assets and positions."
                );
            }
        }
    }

    public static DateOnly? Date(Node? node, ReadLog log)
    {
        if (DateText.FromIso(node.AsText()) is DateOnly date)
        {
            return date;
        }

        node?.Report($"expected a date such as 2026-01-31, but found {Words.Quote(node.Text)}.", log);
        return null;
    }
}
