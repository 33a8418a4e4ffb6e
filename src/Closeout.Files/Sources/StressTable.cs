using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>A move as it is written: in price units, or for a percentage, as a fraction of the price.</summary>
internal readonly record struct QuotedMove(double Size, bool IsRelative)
{
    public double Absolute => IsRelative ? 0 : Size;

    public double Relative => IsRelative ? Size : 0;
}

/// <summary>
/// A table of named stresses: a row for each stress and a column for each asset, or the other way round, or a row for each pair.
/// </summary>
internal sealed class StressTable
{
    private static readonly Role Label = new("scenario", "stress", "stress scenario", "stress test", "scenario name", "name");
    private static readonly Role Size = Role.Of("move", "shock|price move|price shock|change|price change|return|value|size");

    /// <summary>Columns of figures beside a contract's name that are no stresses.</summary>
    private static readonly Role[] Terms = [SeriesWords.Strike, SeriesWords.Expiry, Role.Multiplier, Role.Date, new("price")];

    private readonly Table table;

    /// <summary>The column that names the assets, and their names; −1 if the header does.</summary>
    private readonly int down = -1;
    private readonly NameIndex labels = new([]);

    /// <summary>Each stress's name and place, and the cell of its move for an asset that <see cref="Find"/> has found.</summary>
    private (string Name, Place Place)[] stresses = [];
    private Func<int, int, (Row Row, int Column)?> cell = (_, _) => null;
    private NumberReader? numbers;

    /// <summary>Opens the table, given all that it may move.</summary>
    public StressTable(TableSource source, IReadOnlyList<string> names, ReadLog log)
    {
        var known = new NameIndex(names.Select(source.Spelling));
        (Grid grid, int at) = TableReader.Find(source, names, [Label, Size], log, known);
        table = new Table(source, grid, at, [Label, Size], log);
        int Count(int column) => table.Body.Take(TableReader.HeaderRows).Count(row => known.HasLike(row.Text(column)));
        bool across = table.Headers.Any(header => known.HasLike(header) || known.HasLike(Unit.Without(header)));
        if (!across && table.AllColumns.MaxBy(Count) is int column && Count(column) > 0)
        {
            down = column;
            labels = new NameIndex(table.Body.Select(row => row.Text(down)).Distinct());
        }
    }

    public int Count => stresses.Length;

    /// <summary>An asset's column or row; −1 if it has none.</summary>
    public int Find(string asset) => down < 0 ? table.ColumnInUnits(asset) : labels.Find(table.Source.Spelling(asset));

    /// <summary>The column or the row of each asset. It throws if any has none, with the reason why it needs one.</summary>
    public int[] Require(IReadOnlyList<string> assets, string reason)
    {
        int[] found = [.. assets.Select(Find)];
        string[] missing = [.. assets.Where((_, j) => found[j] < 0)];
        if (missing.Length == 0)
        {
            return found;
        }

        string kind = down < 0 ? "column" : "row";
        HashSet<int> taken = [.. found];
        IEnumerable<string> others = down < 0 ? table.Headers : labels.All;
        string? near = Words.Nearest(missing[0], others.Where((_, i) => !taken.Contains(i)).Take(Limits.Assets));
        throw table.HeaderPlace.Fail(
            $"there is no {kind} {Words.List(missing, "or")}. {(near is null ? "" : $"Did you mean {Words.Quote(near)}? ")}"
                + $"{reason}, if only by 0. Add it, or if it has another name, say so with this table's "
                + $"\"columns\": {{\"{missing[0]}\": \"...\"}}."
        );
    }

    /// <summary>Takes these columns or rows as the moves, and warns of any other figures. It comes before any is read.</summary>
    public void Take(IEnumerable<int> found)
    {
        int[] moves = [.. found.Where(at => at >= 0)];
        (int label, int[] columns, List<Row> rows) = down < 0 ? TakeColumns(moves) : TakeRows([.. moves]);
        numbers = new NumberReader(table, rows, (Measure.Move, columns));
        table.Describe([(down, "asset"), (label, "name of the stress"), .. columns.Select(each => (each, "price move"))]);
        table.WarnOfFigures(
            table.AllColumns.Except([down, label, .. columns]),
            rows,
            "If they are moves, the market needs an asset or a risk factor of that name"
        );
    }

    public string Name(int stress) => stresses[stress].Name;

    public Place Place(int stress) => stresses[stress].Place;

    /// <summary>The move in an asset's column or row; null if it is left empty, or there is none.</summary>
    public QuotedMove? Move(int stress, int at) =>
        at >= 0 && cell(stress, at) is var (row, column) && numbers!.Optional(row, column) is double size
            ? new QuotedMove(size, numbers.UnitOf(row, column).Part is Part.Percent or Part.Fraction)
            : null;

    /// <summary>The currencies that an asset's moves in price units are said to be in, each with its first place.</summary>
    public IEnumerable<(string Currency, Place Place)> CurrenciesOf(int at)
    {
        HashSet<string> seen = [];
        for (int stress = 0; stress < Count && at >= 0; stress++)
        {
            if (
                cell(stress, at) is var (row, column)
                && numbers!.UnitOf(row, column) is { Currency: string currency, Part: null or Part.Points }
                && row.Has(column)
                && seen.Add(currency)
            )
            {
                yield return (currency, table.At(row, column));
            }
        }
    }

    /// <summary>As <see cref="Move"/>, but an empty cell is logged as a fault.</summary>
    public QuotedMove RequireMove(int stress, int at, string asset)
    {
        if (Move(stress, at) is { } move)
        {
            return move;
        }

        Place place = at >= 0 && cell(stress, at) is var (row, column) ? table.At(row, column) : Place(stress);
        table.Log.Error(
            place,
            $"the stress {Words.Quote(Name(stress))} has no move for {Words.Quote(asset)}. Give one, or 0 if it stays still.",
            kind: down < 0 ? null : "no move"
        );
        return default;
    }

    private (int Label, int[] Columns, List<Row> Rows) TakeColumns(int[] moves)
    {
        int label = table.Column(Label, moves) is >= 0 and int named ? named : table.LabelColumn(moves);
        if (table.Body.RemoveAll(row => PositionWords.Total.Has(row.Text(label))) > 0)
        {
            table.Log.Warn(WarningCode.RowsLeftOut, $"{table.Grid.Label}: a total was not read. If it is a stress, rename it.");
        }

        List<Row> rows = table.DataRows(label, moves, namesCount: true);
        stresses = [.. rows.Select(row => (row.Text(label), table.At(row, label)))];
        cell = (stress, at) => (rows[stress], at);
        return (label, moves, rows);
    }

    /// <summary>
    /// Where the assets run down, each column of figures is a stress, unless another column names the stresses.
    /// </summary>
    private (int Label, int[] Columns, List<Row> Rows) TakeRows(HashSet<int> moves)
    {
        int Asset(Row row) => labels.Find(row.Text(down));
        List<Row> rows = table.Body.FindAll(row => moves.Contains(Asset(row)));
        int label = rows.DistinctBy(Asset).Count() < rows.Count || table.Column(Size) >= 0 ? table.Column(Label, down) : -1;
        bool HasMoves(int column) =>
            !table.IsSettled(column)
            && !PositionWords.Total.Has(table.Headers[column])
            && !table.IsRowCounter(column, table.Body)
            && !Terms.Any(role => role.Matches(table.Headers[column]))
            && rows.Exists(row => row.IsNumber(column) || (row.StartsAsFigure(column) && HasUnit(row.Text(column))));
        int[] columns = [.. table.AllColumns.Except([down, label]).Where(HasMoves)];
        if (label >= 0)
        {
            table.FillDown([label, down]);
            columns = columns.Length == 1 ? columns : [table.Require(Size)];
        }

        if (columns.Length == 0 || columns.Length > Limits.Stresses)
        {
            throw table.HeaderPlace.Fail(
                $"expected from 1 to {Words.Count(Limits.Stresses)} columns of moves, each under the name of its stress, "
                    + $"but found {Words.Count(columns.Length)}."
            );
        }

        table.Check(rows, [down, .. columns]);
        ILookup<bool, Row> others = table.Body.Except(rows).ToLookup(row => columns.Any(row.IsNumber));
        table.Skipped([.. others[false]], "as notes");
        if (others[true].Any())
        {
            string unread = Words.List(others[true].Select(row => row.Text(down)).Distinct(), most: 4);
            table.Log.Warn(
                WarningCode.RowsLeftOut,
                $"{table.Grid.Label}: the figures of {unread} were not read. "
                    + "If they are moves, the market needs an asset or a risk factor of that name."
            );
        }

        var cells = new Dictionary<(string Stress, int Asset), Row>();
        foreach (Row row in rows.Where(row => !cells.TryAdd((row.Text(label), Asset(row)), row)))
        {
            throw table
                .At(row, down)
                .Fail(
                    $"{Words.Quote(row.Text(down))} is also on line {cells[(row.Text(label), Asset(row))].Line}. "
                        + "Give each asset one row, and each stress its own column; or name the stresses in a column 'scenario'."
                );
        }

        stresses =
            label < 0
                ? [.. columns.Select(column => (table.Headers[column], table.AtHeader(column)))]
                : [.. rows.DistinctBy(row => row.Text(label)).Select(row => (row.Text(label), table.At(row, label)))];
        cell = (stress, at) =>
            cells.GetValueOrDefault((label < 0 ? "" : Name(stress), at)) is { } row
                ? (row, columns[label < 0 ? stress : 0])
                : null;
        return (label, columns, rows);
    }

    private static bool HasUnit(string text) =>
        Fractions.IsFraction(text) || Unit.Of(Unit.Split(text).Words) is { Part: not null };
}
