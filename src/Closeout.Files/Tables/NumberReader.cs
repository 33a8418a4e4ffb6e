using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>
/// Reads a table's numbers under the one decimal mark that its cells show, and in the unit that it states for each: in the cell,
/// its format, a column beside it, its header, a row of units, or a title. A unit is applied, or is a fault.
/// </summary>
internal sealed class NumberReader
{
    public const string PriceUnits = "price units";

    private readonly Table table;
    private readonly IEnumerable<Row> rows;
    private readonly char mark;
    private readonly ColumnUnit?[] units;
    private readonly Dictionary<int, Fractions?> fractions = [];

    /// <summary>Reads some columns as they are written.</summary>
    public NumberReader(Table table, IEnumerable<Row> rows, IReadOnlyList<int> columns)
        : this(table, rows, (Measure.Level, columns)) { }

    /// <summary>
    /// Settles the mark from the cells that will be read. It throws if they conflict, or could be read both ways.
    /// </summary>
    /// <param name="table">Its notes have been passed over.</param>
    /// <param name="rows">Those that will be read.</param>
    /// <param name="groups">Their columns, of which any may be −1. The first group is what the table is mainly of.</param>
    public NumberReader(Table table, IEnumerable<Row> rows, params (Measure Measure, IReadOnlyList<int> Columns)[] groups)
    {
        (this.table, this.rows) = (table, rows);
        int[] columns = [.. groups.SelectMany(each => each.Columns).Where(column => column >= 0)];
        mark = table.Source.DecimalMark ?? (table.Grid.MayHaveCommas ? Detect(columns) : '.');
        units = ColumnUnits.Find(table, rows.FirstOrDefault(), groups);
    }

    /// <summary>The number of a cell that plainly holds one within the limit; null if the cell needs a closer look.</summary>
    public double? Plain(Row row, int column) =>
        At(column) is null or { IsPlain: true }
        && row.PlainNumber(column, mark) is double plain
        && Math.Abs(plain) <= Limits.Magnitude
            ? plain
            : null;

    /// <summary>The cell's number, or null if it has none.</summary>
    public double? Find(Row row, int column) => Plain(row, column) ?? Read(row, column, null).Value;

    /// <summary>As <see cref="Number"/>, for a cell that may be left empty; null if it is.</summary>
    public double? Optional(Row row, int column, Measure? measure = null) =>
        column < 0 ? null : Plain(row, column) ?? (table.Optional(row, column) is null ? null : Number(row, column, measure));

    /// <summary>As <see cref="Optional(Row, int, Measure)"/>, for a figure in a unit that no percentage could be.</summary>
    public double? Optional(Row row, int column, string unit)
    {
        if (column >= 0 && row.IsPercentage(column))
        {
            string found = Words.Quote(row.Text(column));
            table.Log.Error(table.At(row, column), $"expected {unit}, but found {found}. Convert it.", kind: unit);
        }

        return Optional(row, column);
    }

    /// <summary>All that the table says of a figure's unit.</summary>
    public Unit UnitOf(Row row, int column) =>
        column < 0 || Plain(row, column) is not null ? default : Read(row, column, null).Unit;

    /// <summary>
    /// The cell's number, in its column's measure or another. If it has none, that is logged and the result is NaN.
    /// </summary>
    public double Number(Row row, int column, Measure? measure = null)
    {
        if (Plain(row, column) is double plain)
        {
            return plain;
        }

        (double? value, Unit unit, string? fault) = Read(row, column, measure);
        if (fault is null && value is double found && Math.Abs(found) <= Limits.Magnitude)
        {
            Note(row, column, unit);
            return found;
        }

        string cure = row[column] switch
        {
            _ when value is not null => "No number may be larger than 1E+40.",
            SheetMarkup.Uncalculated => SheetMarkup.Recalculate,
            DateTime => "The spreadsheet holds a date here: format the cell as a number, and type it again.",
            object cell when NumberText.IsNumber(cell) => $"This table's \"decimal\" mark is '{mark}'.",
            _ => "Write a number there.",
        };
        string written = row.Has(column) ? Words.Quote(row.Text(column)) : "an empty cell";
        table.Log.Error(table.At(row, column), fault ?? $"expected a number, but found {written}. {cure}", kind: fault ?? cure);
        return double.NaN;
    }

    private ColumnUnit? At(int column) => (uint)column < (uint)units.Length ? units[column] : null;

    private (double? Value, Unit Unit, string? Fault) Read(Row row, int column, Measure? measure)
    {
        double? value = row[column] switch
        {
            double number => number,
            Percentage percentage => percentage.Value,
            string text => NumberText.Parse(text, mark),
            _ => null,
        };
        if (At(column) is not { } stated)
        {
            return (value, default, null);
        }

        measure ??= stated.Measure;
        bool isFraction = false;
        Unit unit = row[column] is Percentage ? new(Part: Part.Percent) : table.Grid.FormatOf(row, column);
        if (row[column] is string cell && row.PlainNumber(column, mark) is null)
        {
            double? quoted = measure.IsQuote && Fractions.IsFraction(cell) ? FractionsOf(column)?.Parse(cell) : null;
            (value, unit) = quoted is null ? WithWords(cell, value, measure) : (quoted, default);
            isFraction = quoted is not null;
        }

        foreach (Unit other in stated.Beside.Select(beside => Beside(row, beside)).Append(stated.Own))
        {
            if (value is not null && !unit.Agrees(other))
            {
                return (value, unit, ColumnUnits.Conflict(unit, other));
            }

            unit = unit.Or(other);
        }

        unit = unit.Or(stated.Title);
        double? inOne = isFraction && unit.Part == Part.Ticks ? 1 : measure.InOne(unit.Part, table.Source.IsLadder);
        bool mayBePercent = unit.Part == Part.Fraction && Math.Abs(value ?? 0) > 1;
        if (value is not null && (inOne is null || mayBePercent || (unit.Scale is not null && !measure.HasScale)))
        {
            string found = mayBePercent ? "a relative figure with no % sign" : $"a figure in {unit}";
            return (value, unit, $"expected {measure.Expected}, but found {found}. Convert it, or correct its unit.");
        }

        // A cell that shows its % has been divided already.
        return (value * (unit.Scale ?? 1) / (row.IsPercentage(column) ? 1 : inOne), unit, null);
    }

    private (double? Value, Unit Unit) WithWords(string cell, double? parsed, Measure measure)
    {
        (string figure, string words) = Unit.Split(cell);
        Unit? unit = words.Length == 0 ? default(Unit) : Unit.Of(words);
        unit ??= measure == Measure.Size ? Unit.In($"({words})") : null;
        double? value = parsed ?? (unit is null ? null : NumberText.Parse(figure, mark) / (cell.Contains('%') ? 100 : 1));
        return (value, unit ?? default);
    }

    /// <summary>
    /// A column of currencies may have any code. One of units may name what is counted too, as in "USd/bushel".
    /// </summary>
    private Unit Beside(Row row, int column) =>
        table.Optional(row, column) is not string text ? default
        : Role.Currency.Matches(table.Headers[column]) ? Unit.Of(text) ?? new(Currency: CurrencyCodes.Code(text))
        : Unit.In($"({text})");

    private Fractions? FractionsOf(int column) =>
        fractions.TryGetValue(column, out Fractions? known) ? known : fractions[column] = Fractions.Of(table, [.. rows], column);

    /// <summary>Says where a title gave way, and keeps an amount's currency, to hold against the market's.</summary>
    private void Note(Row row, int column, Unit unit)
    {
        if (At(column) is { } stated && !unit.Agrees(stated.Title))
        {
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: a title says {stated.Title}, but ",
                $"figures that say otherwise were read so, as {table.Name(column)} on line {row.Line} was in {unit}."
            );
        }

        if (At(column) is { } money && money.Measure == Measure.Money && unit.Currency is string code)
        {
            table.Log.Amounts.TryAdd((table.Grid.Label, code), table.At(row, column));
        }
    }

    private static string Figure(string cell) => NumberText.IsNumber(cell) ? cell : Unit.Split(cell).Figure;

    private char Detect(int[] columns)
    {
        (Row Row, int Column)? point = null,
            comma = null,
            either = null;
        foreach (Row row in rows)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                // Once a mark is certain, only a cell with the other can contradict it.
                bool tells = (comma is null && row.Holds(columns[i], ',')) || (point is null && row.Holds(columns[i], '.'));
                if (tells && row[columns[i]] is string cell)
                {
                    string text = Figure(cell);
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
            string text = Figure(eitherRow.Text(eitherColumn));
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
