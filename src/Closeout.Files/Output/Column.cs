using Closeout.Models;

namespace Closeout.Files.Output;

/// <summary>What a column holds, which decides how people see it. Files keep every digit.</summary>
internal enum CellKind
{
    /// <summary>Text, a list of names or a flag.</summary>
    Text,
    Count,

    /// <summary>An amount, in the unit that its table's amounts share.</summary>
    Money,

    /// <summary>The standard error of an amount.</summary>
    Error,

    /// <summary>A figure with a scale of its own, such as a price.</summary>
    Figure,

    /// <summary>A fraction, shown as a percentage.</summary>
    Share,

    /// <summary>A figure near zero, of which only the size matters.</summary>
    Residual,
}

/// <summary>Where a column appears.</summary>
[Flags]
internal enum Outputs
{
    Json = 1,

    /// <summary>CSV and workbooks.</summary>
    Sheets = 2,
    Report = 4,
    Terminal = 8,
    Files = Json | Sheets,
    People = Report | Terminal,
    All = Files | People,
}

/// <summary>One column of a result's table, defined once for JSON, CSV, the workbook, the report and the terminal.</summary>
/// <param name="Key">Its name in files. It is a promise: never rename one.</param>
/// <param name="Heading">Its name for people.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Cell">A row's value: text, a list of names, a number, a flag or null.</param>
/// <param name="In">Where it appears.</param>
internal sealed record Column<T>(string Key, string Heading, CellKind Kind, Func<T, object?> Cell, Outputs In)
{
    /// <summary>People are spared it when every row has nothing or zero in it.</summary>
    public bool Optional { get; init; }

    /// <summary>What people see in place of the cell.</summary>
    public Func<T, string>? Label { get; init; }

    /// <summary>JSON has null where there is no value, and does not leave the key out.</summary>
    public bool NullInJson { get; init; }

    /// <summary>It joined a table that had been released, so sheets put it last, and no older column moves.</summary>
    public bool Appended { get; init; }

    /// <summary>The same column, of rows that hold these.</summary>
    public Column<TRow> Of<TRow>(Func<TRow, T> part) =>
        new(Key, Heading, Kind, row => Cell(part(row)), In)
        {
            Optional = Optional,
            Label = Label is null ? null : row => Label(part(row)),
            NullInJson = NullInJson,
            Appended = Appended,
        };
}

/// <summary>Makes columns for rows of one type.</summary>
internal static class Columns<T>
{
    public static Column<T> Text(string key, string heading, Func<T, string?> cell, Outputs outputs = Outputs.All) =>
        new(key, heading, CellKind.Text, cell, outputs);

    public static Column<T> Names(
        string key,
        string heading,
        Func<T, ImmutableArray<string>> cell,
        Outputs outputs = Outputs.All
    ) => new(key, heading, CellKind.Text, row => cell(row).ToArray(), outputs);

    public static Column<T> Flag(string key, Func<T, bool> cell) => new(key, key, CellKind.Text, row => cell(row), Outputs.Files);

    public static Column<T> Money(string key, string heading, Func<T, double?> cell, Outputs outputs = Outputs.All) =>
        Number(key, heading, CellKind.Money, cell, outputs);

    public static Column<T> Error(Func<T, double> cell) =>
        Number("standardError", "Error", CellKind.Error, row => cell(row)) with
        {
            Optional = true,
        };

    public static Column<T> Number(
        string key,
        string heading,
        CellKind kind,
        Func<T, double?> cell,
        Outputs outputs = Outputs.All
    ) => new(key, heading, kind, row => cell(row), outputs);

    public static Column<T> AddOnToMargin(Func<T, double?> addOn, Func<T, double> margin) =>
        Number("addOnToMargin", "Add-on to margin", CellKind.Share, row => margin(row) > 0 ? addOn(row) / margin(row) : null) with
        {
            NullInJson = true,
        };

    /// <summary>A strategy's cost by each measure, wherever strategies are compared in brief.</summary>
    public static Column<T>[] Costs(Func<T, Costs> costs) =>
        [
            Money("marketCost", "Market", row => costs(row).MarketCost),
            Money("ftp", "FTP", row => costs(row).Ftp),
            Money("allIn", "All-in", row => costs(row).AllIn),
            Error(row => costs(row).StandardError),
            // Shards of version 1 hold no cash.
            Money("cashCost", "Cash", row => double.IsNaN(costs(row).CashCost) ? null : costs(row).CashCost) with
            {
                Appended = true,
            },
        ];
}
