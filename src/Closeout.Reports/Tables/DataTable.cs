using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Wording;

namespace Closeout.Reports.Tables;

/// <summary>A table for people, in the terminal or on a page.</summary>
/// <param name="Caption">What it is, with its unit.</param>
/// <param name="Headings">One for each column.</param>
/// <param name="IsText">For each column, whether it holds words. The others hold figures.</param>
/// <param name="Rows">Its cells, as text.</param>
public sealed record DataTable(string Caption, string[] Headings, bool[] IsText, string[][] Rows)
{
    public const int Largest = 12;

    /// <summary>A page lists no more rows of a table than this, so that it stays small. Files have them all.</summary>
    public const int Longest = 200;

    /// <summary>On a page, how many rows show. The others are folded away.</summary>
    public int Shown { get; init; } = Largest;

    /// <summary>A table of words only.</summary>
    internal static DataTable OfText(string caption, string[] headings, IEnumerable<string[]> rows) =>
        new(caption, headings, Array.ConvertAll(headings, _ => true), [.. rows]) { Shown = int.MaxValue };

    /// <summary>Rows under the columns that an output shows, with every amount in one unit.</summary>
    internal static DataTable Of<T>(string title, Column<T>[] columns, IEnumerable<T> items, Outputs output, Money? unit = null)
    {
        T[] rows = [.. items];
        Column<T>[] shown = Array.FindAll(
            columns.For(output),
            column => !column.Optional || Array.Exists(rows, row => column.Cell(row) is not (null or 0.0))
        );
        Column<T>[] amounts = Array.FindAll(shown, column => column.Kind == CellKind.Money);
        Money money = unit ?? new Money(amounts.SelectMany(column => rows.Select(column.Cell).OfType<double>()));
        return new DataTable(
            amounts.Length > 0 ? money.Title(title) : Words.Capitalise(title),
            Array.ConvertAll(shown, column => column.Heading),
            Array.ConvertAll(shown, column => column.Kind == CellKind.Text),
            Array.ConvertAll(
                rows,
                row =>
                    Array.ConvertAll(shown, column => column.Label?.Invoke(row) ?? Format(column.Cell(row), column.Kind, money))
            )
        );
    }

    private static string Format(object? cell, CellKind kind, Money money)
    {
        if (cell is not double value)
        {
            return Sheet.Text(cell);
        }

        return kind switch
        {
            CellKind.Money => money.Format(value),
            CellKind.Error => money.Error(value),
            CellKind.Count => Words.Count((long)value),
            CellKind.Share => (100 * value).ToString("F1", CultureInfo.InvariantCulture) + "%",
            CellKind.Residual => value.ToString("0.0E+0", CultureInfo.InvariantCulture),
            _ => Words.Number(value),
        };
    }
}
