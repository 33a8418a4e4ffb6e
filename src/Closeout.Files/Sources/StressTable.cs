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

/// <summary>A table of named stresses: a row for each stress and a column for each asset, or the other way round.</summary>
internal sealed class StressTable
{
    private static readonly Role Label = new("scenario", "stress", "stress scenario", "stress test", "name");

    /// <summary>Columns of figures beside a contract's name that are no stresses.</summary>
    private static readonly Role[] Terms = [SeriesWords.Strike, SeriesWords.Expiry, Role.Multiplier, Role.Date, new("price")];

    private readonly Table table;

    /// <summary>The column that names the assets; −1 if the header does.</summary>
    private readonly int down = -1;

    private readonly NameIndex labels = new([]);

    /// <summary>The column of the stresses' names, or where the assets run down, that of each stress.</summary>
    private int[] stresses = [];
    private List<Row> rows = [];
    private NumberReader? numbers;

    /// <summary>Opens the table, given all that it may move.</summary>
    public StressTable(TableSource source, IReadOnlyList<string> names, ReadLog log)
    {
        var known = new NameIndex(names.Select(source.Spelling));
        (Grid grid, int at) = TableReader.Find(source, names, [Label], log, known);
        table = new Table(source, grid, at, [Label], log);
        int Count(int column) => table.Body.Take(TableReader.HeaderRows).Count(row => known.HasLike(row.Text(column)));
        if (!table.Headers.Any(known.HasLike) && table.AllColumns.MaxBy(Count) is int column && Count(column) > 0)
        {
            down = column;
            labels = new NameIndex(table.Body.Select(row => row.Text(down)));
        }
    }

    public int Count => down < 0 ? rows.Count : stresses.Length;

    /// <summary>An asset's column or row; −1 if it has none.</summary>
    public int Find(string asset) => down < 0 ? table.Column(asset) : labels.Find(table.Source.Spelling(asset));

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
        IEnumerable<string> others = down < 0 ? table.Headers : table.Body.Select(row => row.Text(down));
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
        int[] columns = moves;
        if (down < 0)
        {
            stresses = [table.Column(Label, moves) is >= 0 and int named ? named : table.LabelColumn(moves)];
            rows = table.Keep(table.Body, [.. stresses, .. moves]);
        }
        else
        {
            columns = stresses = TakeRows(moves);
        }

        int label = down < 0 ? stresses[0] : down;
        numbers = new NumberReader(table, rows, columns);
        table.Describe([(label, down < 0 ? "name of the stress" : "asset"), .. columns.Select(each => (each, "price move"))]);
        table.WarnOfFigures(
            table.AllColumns.Except([label, .. columns]),
            rows,
            "If they are moves, the market needs an asset or a risk factor of that name"
        );
    }

    public string Name(int stress) => down < 0 ? rows[stress].Text(stresses[0]) : table.Headers[stresses[stress]];

    public Place Place(int stress) => down < 0 ? table.At(rows[stress], stresses[0]) : table.AtHeader(stresses[stress]);

    /// <summary>The move in an asset's column or row; null if it is left empty, or there is none.</summary>
    public QuotedMove? Move(int stress, int at)
    {
        if (at < 0)
        {
            return null;
        }

        (Row row, int column) = Cell(stress, at);
        return numbers!.Optional(row, column) is double size ? new QuotedMove(size, row.IsPercentage(column)) : null;
    }

    /// <summary>As <see cref="Move"/>, but an empty cell is logged as a fault.</summary>
    public QuotedMove RequireMove(int stress, int at, string asset)
    {
        if (Move(stress, at) is { } move)
        {
            return move;
        }

        Place place = at >= 0 && Cell(stress, at) is var (row, column) ? table.At(row, column) : Place(stress);
        table.Log.Error(
            place,
            $"the stress {Words.Quote(Name(stress))} has no move for {Words.Quote(asset)}. Give one, or 0 if it stays still.",
            kind: down < 0 ? null : "no move"
        );
        return default;
    }

    private (Row Row, int Column) Cell(int stress, int at) => down < 0 ? (rows[stress], at) : (table.Body[at], stresses[stress]);

    /// <summary>Where the assets run down, each column of figures is a stress.</summary>
    private int[] TakeRows(int[] moves)
    {
        HashSet<int> read = [.. moves];
        rows = [.. moves.Order().Select(at => table.Body[at])];
        int[] columns =
        [
            .. table.AllColumns.Where(column =>
                column != down
                && !table.IsSettled(column)
                && !table.IsRowCounter(column, table.Body)
                && !Terms.Any(role => role.Matches(table.Headers[column]))
                && rows.Exists(row => row.IsNumber(column))
            ),
        ];
        if (columns.Length == 0 || columns.Length > Limits.Stresses)
        {
            throw table.HeaderPlace.Fail(
                $"expected from 1 to {Words.Count(Limits.Stresses)} columns of moves, each under the name of its stress, "
                    + $"but found {Words.Count(columns.Length)}."
            );
        }

        table.Check(rows, [down, .. columns]);
        Row[] unread = [.. table.Body.Where((row, i) => !read.Contains(i) && columns.Any(row.IsNumber))];
        if (Array.Find(unread, row => read.Contains(labels.Find(row.Text(down)))) is { } again)
        {
            throw table
                .At(again, down)
                .Fail(
                    $"{Words.Quote(again.Text(down))} is also on line {table.Body[labels.Find(again.Text(down))].Line}. "
                        + "Give each asset one row, and each stress its own column."
                );
        }

        if (unread.Length > 0)
        {
            table.Log.Warn(
                WarningCode.RowsLeftOut,
                $"{table.Grid.Label}: the figures of {Words.List(unread.Select(row => row.Text(down)), most: 4)} were not read. "
                    + "If they are moves, the market needs an asset or a risk factor of that name."
            );
        }

        return columns;
    }
}
