using Closeout.Files.Json;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys that name a table, and say how to read it.</summary>
internal static class TableKeys
{
    /// <summary>The ticks in a point, for each choice of "fractions".</summary>
    public static readonly OrderedDictionary<string, int> Fractions = new()
    {
        ["32nds"] = 32,
        ["64ths"] = 64,
        ["8ths"] = 8,
        ["none"] = 1,
    };

    private static readonly Field File = new(
        "file",
        Shape.Text,
        "A CSV, TSV or xlsx file, perhaps in gzip or zip, relative to the model file.",
        Required: true
    );

    private static readonly Field[] Common =
    [
        new("sheet", Shape.Text, "The worksheet's name, or that of a file in a zip. Left out: the one whose header fits."),
        new("separator", new Choice(",", ";", "\t", "|"), "What parts the cells. Left out: detected."),
        new("decimal", new Choice(".", ","), "The decimal mark. Left out: detected."),
        new(
            "encoding",
            Shape.Text,
            "The text's encoding, such as windows-1250. Left out: UTF-8, UTF-16 or Windows-1252, as detected."
        ),
        new("dateFormat", new Choice("dmy", "mdy", "ymd"), "The order of day, month and year. Left out: detected."),
        new(
            "columns",
            Many.Map(new Either(Shape.Text, Shape.Texts)),
            "For an asset or a role (such as member, position or date), its header, or several to join with a space."
        ),
        new(
            "where",
            Many.Map(new Either(Shape.Text, Shape.Number, Many.List(new Either(Shape.Text, Shape.Number)))),
            "For a header or a role, the value that a row must have to be kept, or a list of such values."
        ),
        new("ignoreColumns", Shape.Texts, "Headers of columns to pass over."),
        new("hidden", new Choice("read", "skip"), "What becomes of hidden rows and columns. Left out: read, with a warning."),
    ];

    private static readonly Field[] OfPositions =
    [
        new("totals", Shape.Texts, "The names of the rows or columns that are totals. Left out: known by words and sums."),
        new("shortWords", Shape.Texts, "What the side column says of a short position. Left out: the usual words."),
        new("clientWords", Shape.Texts, "What the accountType column says of clients' positions. Left out: the usual words."),
    ];

    private static readonly Field InFractions = new(
        "fractions",
        new Choice([.. Fractions.Keys]),
        "What prices such as 110'27 count after the mark. Left out: detected."
    );

    private static readonly Field[] OfPrices =
    [
        InFractions,
        new("placeholders", Shape.Numbers, "Numbers that stand for no price, such as 0 or -999. Left out: detected."),
    ];

    private static readonly Field[] OfHistory =
    [
        new("horizonDays", new Bounded(Bounds.Horizon), "The close-out horizon, in rows of the history.", Required: true),
        new(
            "changes",
            new Choice("relative", "absolute"),
            "Returns times the last value, or differences. Left out: relative, but for a ladder."
        ),
        new("from", Shape.Text, "The first date to use, as 2026-01-31."),
        new("to", Shape.Text, "The last date to use, as 2026-01-31."),
        new(
            "shrinkage",
            new Either(new Bounded(Bounds.Fraction), new Choice("auto")),
            "The share, from 0 to 1, by which correlations are pulled towards 0, or 'auto' to estimate it. Left out: 0."
        ),
        new(
            "decay",
            new Bounded(Bounds.Decay),
            "Scales each factor's changes up to its recent volatility, weighted by this for each row of age. Left out: off."
        ),
        new(
            "method",
            new Choice("covariance", "scenarios"),
            "Use the history's covariance, or its changes over the horizon as scenarios. Left out: covariance."
        ),
    ];

    public static readonly Shape Table = TableWith();

    public static readonly Shape Positions = TableWith(OfPositions);

    public static readonly Shape Scenarios = TableWith(
        new(
            "figures",
            new Choice("values", "changes", "losses"),
            "What a scenario gives: an asset's value, its gain, or its loss. Left out: values, with a warning if in doubt."
        ),
        new("per", new Choice("unit", "contract"), "Whether the figures include the multiplier. Left out: unit.")
    );

    public static readonly Shape Assets = TableWith(InFractions);

    private static readonly Field PriceFiles = new(
        "file",
        new Either(TableWith(OfPrices), Many.List(TableWith(OfPrices))),
        "A table of prices, or a list of them, such as one for each asset. A table's own settings come before those here.",
        Required: true
    );

    /// <summary>A history's table before its horizon is known.</summary>
    public static readonly Shape HistoryTable = new Either(
        Shape.Text,
        new Fields([PriceFiles, .. Common, .. OfPrices, .. OfHistory.Select(key => key with { Required = false })])
    );

    public static readonly Shape History = new Fields([PriceFiles, .. Common, .. OfPrices, .. OfHistory]);

    public static readonly Shape Marks = TablesWith(OfPrices);

    public static readonly Shape Fills = TablesWith(
        InFractions,
        new("shortWords", Shape.Texts, "What the side column says of a sale. Left out: the usual words.")
    );

    /// <summary>A table, a list of them, or such a list as the "file" of the settings that they share.</summary>
    private static Either TablesWith(params Field[] more)
    {
        Shape list = Many.List(TableWith(more));
        Field files = new("file", new Either(Shape.Text, list), "A table, or a list of them, such as one for each day.", true);
        return new(Shape.Text, new Fields([files, .. Common, .. more]), list);
    }

    private static Either TableWith(params Field[] more) => new(Shape.Text, new Fields([File, .. Common, .. more]));
}
