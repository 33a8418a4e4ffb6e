using System.Text.RegularExpressions;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Tells the scenarios of a table from what only describes its contracts, by their labels.</summary>
internal static partial class ScenarioLabels
{
    public static Role Contract { get; } =
        SeriesWords.Name.Or("option|option symbol|contract id|instrument id|series id|series name|instrument name|isin");

    public static Role Scenario { get; } =
        new("scenario", ["scenario id", "scenario name", "scenario date", "scen", "path", "simulation", .. Role.Date.Headers]);

    public static Role Weight { get; } = Role.Of("weight", "weights|probability|prob|scenario weight|likelihood");

    /// <summary>Today's quote, which is for a unit.</summary>
    public static Role Price { get; } =
        Role.Of(
            "price",
            "base price|current price|settlement price|settle price|settlement|settle|mark price|mark|closing price|close|"
                + "last price|last|theoretical price|premium"
        );

    /// <summary>Today's value, in the unit of the scenarios' figures.</summary>
    public static Role Base { get; } =
        Role.Of("base", "base value|base case|base scenario|current|current value|today|theoretical value|value|mtm|npv|pv");

    public static Vocabulary Summary { get; } = new("total|totals|sum|grand total|mean|average");

    private static readonly Vocabulary Statistics = new(
        "avg|median|min|minimum|max|maximum|count|std|stdev|std dev|standard deviation|variance|var|value at risk|es|"
            + "expected shortfall|percentile"
    );

    private static readonly Role First = new("first");
    private static readonly Role Last = new("last");

    private static readonly Role[] Describing =
    [
        Price,
        Base,
        Role.Multiplier,
        Role.Currency,
        Contract,
        Scenario,
        SeriesWords.Underlying,
        SeriesWords.Type,
        SeriesWords.Strike,
        SeriesWords.Expiry,
        Role.Of(
            "other",
            "id|code|delta|composite delta|gamma|vega|theta|rho|volatility|vol|implied volatility|implied vol|iv|forward|rate|"
                + "underlying price|spot|volume|open interest|spread|tick size|tick value|margin|total|sum|mean|average|min|max|"
                + "worst|stdev|var|es"
        ),
    ];

    /// <summary>What a label says of a contract; null if it may be a scenario's, as "Price (-3%)" is.</summary>
    public static Role? RoleOf(string label) =>
        label is [] or [.., '+' or '-'] || label.AsSpan().ContainsAnyInRange('0', '9')
            ? null
            : Array.Find(Describing, role => role.Matches(label));

    /// <summary>True for a label such as "VaR 99%", which after numbered scenarios was computed from them.</summary>
    public static bool IsStatistic(string label) => Statistics.Has(Pattern(label));

    /// <summary>True for three or more whole numbers, each one more than the last.</summary>
    public static bool RunOn(IEnumerable<string> labels) =>
        labels.Skip(2).Any()
        && labels
            .Zip(labels.Skip(1))
            .All(pair => long.TryParse(pair.First, out long one) && long.TryParse(pair.Second, out long next) && next == one + 1);

    /// <summary>True if most of some labels differ only in their figures, as S1 and S2 do, or dates.</summary>
    public static bool AreNumbered(string[] labels) =>
        labels.CountBy(Pattern).Any(same => same.Key.Contains('#') && same.Value > 1 && 2 * same.Value > labels.Length);

    /// <summary>
    /// Of some columns, the scenarios: those from "first" to "last", if the settings name them. Otherwise only one numbered run
    /// passes without a warning. A column of that run with no figures is kept, so that reading it finds the fault.
    /// </summary>
    public static int[] Among(Table table, int[] free, Func<int, bool> hasFigures)
    {
        IGrouping<string, int>[] runs = [.. free.GroupBy(column => Pattern(table.Headers[column]))];
        runs = Array.FindAll(runs, run => run.Any(hasFigures));
        int[] columns = [.. runs.SelectMany(run => run).Order()];
        if (table.Source.Gives(First) || table.Source.Gives(Last))
        {
            int first = table.Source.Gives(First) ? table.Require(First) : 0;
            int last = table.Source.Gives(Last) ? table.Require(Last) : int.MaxValue;
            return Array.FindAll(columns, column => column >= first && column <= last);
        }

        int[] alone = [.. runs.Where(run => run.Count() == 1).Select(run => run.First())];
        int[] left = 2 * alone.Length < columns.Length ? alone : [];
        int[] taken = [.. columns.Except(left)];
        if (runs.Length > 1)
        {
            string List(int[] some) => Words.List(some.Select(column => table.Headers[column]), most: 4);
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: {List(taken)}, up to {table.Name(taken[^1])}, were taken for scenarios"
                    + $"{(left.Length > 0 ? $", and not {List(left)}" : "")}. Say where they start and end with this table's "
                    + "\"columns\": {\"first\": \"...\", \"last\": \"...\"}, or list other figures in \"ignoreColumns\"."
            );
        }

        return taken;
    }

    private static string Pattern(string label) => DateText.IsSpeltOut(label) ? "#" : Figures().Replace(label, "#");

    [GeneratedRegex(@"[-+]?\d[\d.]*%?")]
    private static partial Regex Figures();
}
