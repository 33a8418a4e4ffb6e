using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>Reads a table's numbers under the one decimal mark that its cells show.</summary>
internal sealed class NumberReader
{
    public const string PriceUnits = "price units";

    private readonly Table table;
    private readonly char mark;

    /// <summary>
    /// Settles the mark from the cells that will be read. It throws if they conflict, or could be read both ways.
    /// </summary>
    public NumberReader(Table table, IEnumerable<Row> rows, IReadOnlyList<int> columns)
    {
        this.table = table;
        mark = table.Source.DecimalMark ?? (table.Grid.MayHaveCommas ? Detect(rows, columns) : '.');
    }

    /// <summary>The number of a cell that plainly holds one within the limit; null if the cell needs a closer look.</summary>
    public double? Plain(Row row, int column) =>
        row.PlainNumber(column, mark) is double plain && Math.Abs(plain) <= Limits.Magnitude ? plain : null;

    /// <summary>The cell's number, or null if it has none.</summary>
    public double? Find(Row row, int column) =>
        row.PlainNumber(column, mark)
        ?? row[column] switch
        {
            double number => number,
            Percentage percentage => percentage.Value,
            string text => NumberText.Parse(text, mark),
            _ => null,
        };

    /// <summary>As <see cref="Number"/>, for a cell that may be left empty; null if it is.</summary>
    public double? Optional(Row row, int column) =>
        column < 0 ? null : Plain(row, column) ?? (table.Optional(row, column) is null ? null : Number(row, column));

    /// <summary>As <see cref="Optional(Row, int)"/>, for a figure in a unit that no percentage could be.</summary>
    public double? Optional(Row row, int column, string unit)
    {
        if (column >= 0 && row.IsPercentage(column))
        {
            string found = Words.Quote(row.Text(column));
            table.Log.Error(table.At(row, column), $"expected {unit}, but found {found}. Convert it.", kind: unit);
        }

        return Optional(row, column);
    }

    /// <summary>The cell's number. If it has none, that is logged as a fault and the result is NaN.</summary>
    public double Number(Row row, int column)
    {
        double? value = Find(row, column);
        if (value is double found && Math.Abs(found) <= Limits.Magnitude)
        {
            return found;
        }

        string cure = row[column] switch
        {
            _ when value is not null => "No number may be larger than 1E+40.",
            SheetMarkup.Uncalculated => "Open the workbook in a spreadsheet and save it, so that its formulas have values.",
            DateTime => "The spreadsheet holds a date here: format the cell as a number, and type it again.",
            object cell when NumberText.IsNumber(cell) => $"This table's \"decimal\" mark is '{mark}'.",
            _ => "Write a number there.",
        };
        table.Log.Error(
            table.At(row, column),
            $"expected a number, but found {(!row.Has(column) ? "an empty cell" : Words.Quote(row.Text(column)))}. {cure}",
            kind: cure
        );
        return double.NaN;
    }

    private char Detect(IEnumerable<Row> rows, IReadOnlyList<int> columns)
    {
        (Row Row, int Column)? point = null,
            comma = null,
            either = null;
        foreach (Row row in rows)
        {
            for (int i = 0; i < columns.Count; i++)
            {
                // Once a mark is certain, only a cell with the other can contradict it.
                bool tells = (comma is null && row.Holds(columns[i], ',')) || (point is null && row.Holds(columns[i], '.'));
                if (tells && row[columns[i]] is string text)
                {
                    (double? withPoint, double? withComma) = (NumberText.Parse(text, '.'), NumberText.Parse(text, ','));
                    point ??= withPoint is not null && withComma is null ? (row, columns[i]) : null;
                    comma ??= withPoint is null && withComma is not null ? (row, columns[i]) : null;
                    either ??=
                        withPoint is not null && withComma is not null && (text.Contains(',') || table.Grid.Separator != ',')
                            ? (row, columns[i])
                            : null;
                }
            }
        }

        if (point is var (pointRow, pointColumn) && comma is var (commaRow, commaColumn))
        {
            throw table
                .At(commaRow, commaColumn)
                .Fail(
                    $"{Words.Quote(commaRow.Text(commaColumn))} has a decimal comma, but "
                        + $"{Words.Quote(pointRow.Text(pointColumn))} on line {pointRow.Line} has a decimal point. "
                        + "Use one decimal mark throughout."
                );
        }

        if (point is null && comma is null && either is var (eitherRow, eitherColumn))
        {
            string text = eitherRow.Text(eitherColumn);
            if (table.Grid.Separator != ',')
            {
                throw table
                    .At(eitherRow, eitherColumn)
                    .Fail(
                        $"{Words.Quote(text)} is ambiguous: it is {Words.Number(NumberText.Parse(text, '.')!.Value)} with a "
                            + "decimal point "
                            + $"and {Words.Number(NumberText.Parse(text, ',')!.Value)} with a decimal comma, "
                            + "and no other cell settles it. Set this table's \"decimal\" to \".\" or \",\"."
                    );
            }

            table.Log.Notes.Add(
                $"{table.Grid.Label}: commas in numbers, as in {Words.Quote(text)}, were read as thousands separators. "
                    + "If they are decimal marks, set \"decimal\" to \",\"."
            );
        }

        return comma is null ? '.' : ',';
    }
}
