using Closeout.Files.Json;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys that name a table, and say how to read it.</summary>
internal static class TableKeys
{
    private static readonly Field[] Common =
    [
        new("file", Shape.Text, "A CSV, TSV or xlsx file, relative to the model file.", Required: true),
        new("sheet", Shape.Text, "The worksheet's name. Left out: the one whose header fits."),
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
            Many.Map(Shape.Text),
            "For an asset or a role (such as member, position or date), the header that the file gives it."
        ),
        new("ignoreColumns", Shape.Texts, "Headers of columns to pass over."),
    ];

    private static readonly Field[] OfHistory =
    [
        new("horizonDays", Shape.Number, "The close-out horizon, in rows of the history.", Required: true),
        new("changes", new Choice("relative", "absolute"), "Returns times the last value, or differences. Left out: relative."),
        new("from", Shape.Text, "The first date to use, as 2026-01-31."),
        new("to", Shape.Text, "The last date to use, as 2026-01-31."),
        new(
            "shrinkage",
            new Either(Shape.Number, new Choice("auto")),
            "The share, from 0 to 1, by which correlations are pulled towards 0, or 'auto' to estimate it. Left out: 0."
        ),
        new(
            "method",
            new Choice("covariance", "scenarios"),
            "Use the history's covariance, or its changes over the horizon as scenarios. Left out: covariance."
        ),
    ];

    public static readonly Shape Table = new Either(Shape.Text, new Fields(Common));

    /// <summary>A history's table before its horizon is known.</summary>
    public static readonly Shape HistoryTable = new Either(
        Shape.Text,
        new Fields([.. Common, .. OfHistory.Select(key => key with { Required = false })])
    );

    public static readonly Shape History = new Fields([.. Common, .. OfHistory]);
}
