using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Gives an exchange its own rows of a table that has several in a column.</summary>
/// <param name="whole">The table before any "where".</param>
/// <param name="column">The column that may name the exchanges.</param>
internal sealed class ExchangeRows(Table whole, int column)
{
    /// <summary>
    /// Opens a table of positions or of settings. Many exports only say where each contract is listed, so positions are split
    /// only where several exchanges name the table, or "columns" names the column.
    /// </summary>
    /// <param name="source">The file and its settings.</param>
    /// <param name="found">Its cells, and the place of its header.</param>
    /// <param name="roles">Roles that its columns may have.</param>
    /// <param name="log">Receives notes and faults.</param>
    /// <param name="mayBeListing">False if such a column can only name exchanges of the model.</param>
    public static Table Open(TableSource source, (Grid Grid, int HeaderAt) found, Role[] roles, ReadLog log, bool mayBeListing)
    {
        (Grid grid, int at) = found;
        bool isSure = !mayBeListing || source.Columns.ContainsKey(Role.Exchange.Name);
        if (source.Exchange is null || !(isSure || source.Shared?.Readers.Count > 1))
        {
            return new Table(source, grid, at, roles, log);
        }

        var whole = new Table(source.Unfiltered, grid, at, roles, log);
        foreach (ExchangeRows rows in Columns(whole).Select(column => new ExchangeRows(whole, column)))
        {
            // Exchanges that another column tells apart need no more.
            List<TableSource> readers = [.. (source.Shared?.Readers ?? [source]).Where(each => rows.FiltersAlike(each, source))];
            if (readers.Count == 1 && (!isSure || rows.Key(source) is not null))
            {
                continue;
            }

            if (rows.AreNamed(readers) || (isSure && rows.IsLast))
            {
                return rows.Own(source, readers, at, roles);
            }

            if (rows.IsLast)
            {
                log.WarnOnce(
                    WarningCode.ReadingAssumed,
                    $"{grid.Label}: {Words.List(readers.Select(each => each.Exchange!))} each read every row, since ",
                    $"{whole.Name(rows.Column)} names none of them, but {Words.List(rows.Named)}. Give each "
                        + $"{rows.Where}; or list that column in \"ignoreColumns\"."
                );
            }
        }

        return new Table(source, grid, at, roles, log);
    }

    /// <summary>The columns that may name exchanges. A clearing house comes before a place of listing.</summary>
    public static int[] Columns(Table table) =>
        [
            .. table
                .Ranked(Role.Exchange, table.AllColumns.Where(each => !table.IsSettled(each)))
                .OrderBy(each => !Role.ClearingHouse.Matches(table.Headers[each])),
        ];

    public int Column => column;

    /// <summary>The exchanges in the column, without its totals and notes.</summary>
    public string[] Named =>
        [.. Labelled().Where(each => IsData(each.Row)).Select(each => each.Name).Distinct().Where(IsName).DistinctBy(Names.Fold)];

    private bool IsLast => Columns(whole)[^1] == column;

    private string Where => $"\"where\": {{\"{whole.Headers[column]}\": \"...\"}}";

    private static bool IsName(string text) => text.Length > 0 && !PositionWords.IsTotal(text) && !text.EndsWith(':');

    private static bool IsData(Row row) => row.LastColumn(row.IsNumber) >= 0;

    /// <summary>The key of a table's "where" that is about this column, or null.</summary>
    private string? Key(TableSource source) =>
        source.Where.Keys.FirstOrDefault(key =>
            whole.Column(key) is >= 0 and int named ? named == column : key == Role.Exchange.Name && Columns(whole)[0] == column
        );

    private string[] Wanted(TableSource source) => Key(source) is string key ? source.Where[key] : [source.Exchange!];

    private Dictionary<string, string[]> OtherFilters(TableSource source) =>
        source.Where.Where(each => each.Key != Key(source)).ToDictionary();

    private bool FiltersAlike(TableSource one, TableSource other)
    {
        HashSet<(string, string)> Pairs(TableSource source) =>
            [.. OtherFilters(source).SelectMany(each => each.Value, (each, value) => (Names.Fold(each.Key), Names.Fold(value)))];
        return Pairs(one).SetEquals(Pairs(other));
    }

    private bool AreNamed(List<TableSource> readers)
    {
        var wanted = new NameIndex(readers.SelectMany(Wanted));
        return whole.Body.Exists(row => wanted.HasLike(row.Text(column)));
    }

    private Table Own(TableSource source, List<TableSource> readers, int headerAt, Role[] roles)
    {
        var own = new NameIndex(Wanted(source));
        var taken = new NameIndex(readers.SelectMany(Wanted));
        List<Row> kept = [];
        List<(Row Row, string Name)> left = [];
        bool hasOwn = false;
        foreach ((Row row, string name) in Labelled())
        {
            // Notes, and a row of multipliers or currencies, are every exchange's.
            if (name.Length > 0 ? own.HasLike(name) : !IsData(row) || row.Texts.Any(PositionRows.IsTerms))
            {
                kept.Add(row);
                hasOwn |= name.Length > 0;
            }
            else if (!taken.HasLike(name) && (IsData(row) || row.Texts.Skip(1).Any()))
            {
                left.Add((row, name));
            }
        }

        if (!hasOwn)
        {
            throw whole
                .AtHeader(column)
                .Fail(
                    $"no row has {Words.List(own.All, "or")} here, for the exchange {Words.Quote(source.Exchange)}. "
                        + $"{Words.Suggest(own.All[0], Named)} Rename the exchange, or give this table {Where}; "
                        + "or if every row is its own, list this column in \"ignoreColumns\"."
                );
        }

        var isTotal = left.ToLookup(each => each.Name == "" ? each.Row.Texts.Any(PositionWords.IsTotal) : !IsName(each.Name));
        whole.Skipped([.. isTotal[true].Select(each => each.Row)], "as totals");
        Report([.. isTotal[false]], [.. readers.Where(each => Key(each) is null).SelectMany(Wanted)]);
        whole.Log.Notes.Add(
            $"{whole.Grid.Label}: {Words.Quote(source.Exchange)} took {Words.Count(kept.Count)} of "
                + $"{Words.Count(whole.Body.Count, "row")}, by {whole.Name(column)}."
        );
        Grid part = whole.Grid with { Rows = [.. whole.Grid.Rows[..(headerAt + 1)], .. kept] };
        return new Table(source with { Where = OtherFilters(source) }, part, headerAt, roles, whole.Log) { Exchange = column };
    }

    /// <summary>
    /// Each row with its exchange. A pivot writes that once for a group of rows, but among exchanges that repeat, an empty one is
    /// missing. A row of multipliers and a grand total may follow a pivot's last exchange, and are not its own.
    /// </summary>
    private IEnumerable<(Row Row, string Name)> Labelled()
    {
        int[] Outer(params Role[] roles) =>
            [.. roles.SelectMany(role => whole.Ranked(role, Enumerable.Range(0, column)).Take(1)).Where(each => each < column)];
        int[] outer = Outer(PositionWords.Member, PositionWords.Asset);
        List<Row> written = whole.Body.FindAll(row => row.Has(column));
        whole.FillDown([.. outer, .. Outer(PositionWords.Date), column], written);

        int empty = whole.Body.Count(row => !row.Has(column) && IsData(row));
        string Group(Row row) => string.Join('\n', outer.Append(column).Select(row.Text));
        bool isPivot = empty > 0 && written.Count - written.DistinctBy(Group).Count() < empty;
        if (isPivot)
        {
            whole.Log.Notes.Add($"{whole.Grid.Label}: an empty cell in {whole.Name(column)} was taken to repeat the one above.");
        }

        Row? last = whole.Body.FindLast(IsData);
        bool IsOfAll(Row row) =>
            row.Texts.Any(text => PositionRows.IsTerms(text) || (row == last && PositionWords.Total.Has(text)));
        bool StartsGroup(Row row) => outer.Any(label => row.Has(label) && !whole.Filled.Contains((row.Line, label)));
        string latest = "";
        foreach (Row row in whole.Body)
        {
            latest = row.Has(column) ? row.Text(column) : latest;
            yield return (row, row.Has(column) || (isPivot && !StartsGroup(row) && !IsOfAll(row)) ? latest : "");
        }
    }

    /// <summary>Says which rows no exchange takes. Where exchanges go by their names, a likely slip is a fault.</summary>
    private void Report(List<(Row Row, string Name)> left, string[] names)
    {
        foreach ((Row row, string name) in names.Length == 0 ? [] : left.DistinctBy(each => each.Name).Take(Limits.Exchanges))
        {
            // Beside CCP1 and CCP2, CCP3 is no slip.
            if (Words.Nearest(name, names) is string near && Words.Nearest(near, names.Except([near])) is null)
            {
                throw whole
                    .At(row, column)
                    .Fail(
                        $"the model has no exchange {Words.Quote(name)}. Did you mean {Words.Quote(near)}? "
                            + $"If it is another, add it, or say which rows are those of {Words.Quote(near)} with {Where}."
                    );
            }

            if (name.Length == 0)
            {
                throw whole.At(row, column).Fail("this row has no exchange. Name one, or remove the row.");
            }
        }

        if (left.Count > 0)
        {
            whole.Log.WarnOnce(
                WarningCode.RowsLeftOut,
                $"{whole.Grid.Label}: no exchange takes {Words.Count(left.Count, "row")}, from line {left[0].Row.Line}, ",
                $"with {Words.List(left.Select(each => each.Name).Distinct(), "or")} in {whole.Name(column)}. "
                    + $"To read them, add an exchange that names this table, or list them in one's {Where}."
            );
        }
    }
}
