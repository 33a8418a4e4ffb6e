using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One participant's positions, and where they start in the file.</summary>
internal sealed record PositionRow(string Name, Place Place, double[] Position);

/// <summary>Positions, wide (a column for each asset) or long (member, asset, position).</summary>
/// <param name="Rows">In the file's order.</param>
/// <param name="Mentioned">The assets that the file names, in its order.</param>
/// <param name="Place">The header.</param>
internal sealed record PositionTable(List<PositionRow> Rows, int[] Mentioned, Place Place)
{
    private static readonly string[] Totals = ["TOTAL", "TOTALS", "SUM", "GRAND TOTAL", "NET", "SUMME", "GESAMT"];

    private static string TooMany => $"there are too many participants: the limit is {Words.Count(Limits.Participants)}. Merge the smallest.";

    public static PositionTable Read(TableSource source, IReadOnlyList<string> assets, ReadLog log)
    {
        Table table = TableReader.Open(source, [.. assets], [Role.Member, Role.Asset, Role.Position], log);
        int[] columns = [.. assets.Select(asset => table.Column(asset))];
        int[] used = [.. columns.Where(column => column >= 0)];
        int member = table.Column(Role.Member, used);
        int asset = table.Column(Role.Asset, [.. used, member]);
        return used.Length == 0 && (asset >= 0 || table.Column(Role.Position) >= 0)
            ? Long(table, assets, member)
            : Wide(table, assets, columns, member);
    }

    private static PositionTable Wide(Table table, IReadOnlyList<string> assets, int[] columns, int member)
    {
        int[] used = [.. columns.Where(column => column >= 0)];
        if (used.Length == 0)
        {
            throw table.HeaderPlace.Fail(
                $"no column is named after an asset of the market ({Words.List(assets)}). Rename the columns, or map them with this table's \"columns\"."
            );
        }

        member = member >= 0 ? member : table.LabelColumn(used);
        List<Row> rows = table.DataRows(member, used, blankIsZero: true);
        if (rows.Count > Limits.Participants + 1)
        {
            throw table.HeaderPlace.Fail(TooMany);
        }

        CheckUnused(table, rows, [member, .. used], assets);
        var numbers = new NumberReader(table, rows, used);
        var read = new List<PositionRow>();
        foreach (Row row in rows)
        {
            var position = new double[columns.Length];
            for (int j = 0; j < columns.Length; j++)
            {
                position[j] = NumberText.IsBlank(row[columns[j]]) ? 0 : numbers.Number(row, columns[j]);
            }

            read.Add(new PositionRow(row.Text(member), table.At(row, member), position));
        }

        if (
            read.Count > 1
            && (read[^1].Name.Length == 0 || Totals.Contains(Names.Fold(read[^1].Name)))
            && Enumerable
                .Range(0, columns.Length)
                .All(j =>
                    Math.Abs(read[..^1].Sum(row => row.Position[j]) - read[^1].Position[j])
                    <= 1e-9 * read.Sum(row => Math.Abs(row.Position[j]))
                )
        )
        {
            table.Log.Notes.Add(
                $"{table.Grid.Label}: passed over line {read[^1].Place.Line}, which is the total of the rows above it."
            );
            read.RemoveAt(read.Count - 1);
        }

        return new PositionTable(
            read,
            [.. Enumerable.Range(0, columns.Length).Where(j => columns[j] >= 0).OrderBy(j => columns[j])],
            table.HeaderPlace
        );
    }

    /// <summary>A column of numbers that is no asset would be positions lost in silence.</summary>
    private static void CheckUnused(Table table, List<Row> rows, int[] used, IReadOnlyList<string> assets)
    {
        foreach (int column in Enumerable.Range(0, table.Headers.Length).Except(used))
        {
            string header = table.Headers[column];
            if (table.IsIgnored(column) || table.IsRowCounter(column, rows) || rows.TrueForAll(row => row[column] is null))
            {
                continue;
            }

            if (Totals.Contains(Names.Fold(header)) || !rows.Exists(row => NumberText.IsNumber(row[column])))
            {
                table.Log.Notes.Add(
                    $"{table.Grid.Label}: passed over the column {Words.Quote(header)}, which holds no positions."
                );
                continue;
            }

            table.Log.Error(
                table.AtHeader(column),
                $"this column holds numbers, but the market has no asset {Words.Quote(header)}. {Words.Suggest(header, assets)} "
                    + "If they are not positions, list it in this table's \"ignoreColumns\"."
            );
        }
    }

    private static PositionTable Long(Table table, IReadOnlyList<string> assets, int member)
    {
        int asset = table.Require(Role.Asset, member);
        int position = table.Require(Role.Position, member, asset);
        member = member >= 0 ? member : table.Require(Role.Member, asset, position);
        CheckUnsigned(table, [member, asset, position]);
        var index = new NameIndex(assets.Select(name => table.Source.Columns.GetValueOrDefault(name, name)));
        bool IsTotal(Row row) =>
            (row[member] is null || row[asset] is null)
            && (Totals.Contains(Names.Fold(row.Text(member))) || Totals.Contains(Names.Fold(row.Text(asset))));
        List<Row> rows = table.Keep(
            table.Body.FindAll(row =>
                !IsTotal(row)
                && (index.Find(row.Text(asset)) >= 0 || (NumberText.IsNumber(row[position]) && !row.Text(0).EndsWith(':')))
            ),
            [member, asset, position]
        );
        var numbers = new NumberReader(table, rows, [position]);
        var byName = new Dictionary<string, PositionRow>();
        var spellings = new HashSet<string>();
        List<PositionRow> read = [];
        List<int> mentioned = [];
        foreach (Row row in rows)
        {
            string name = row.Text(member);
            if (!byName.TryGetValue(Names.Fold(name), out PositionRow? holder))
            {
                read.Add(
                    byName[Names.Fold(name)] = holder = new PositionRow(name, table.At(row, member), new double[assets.Count])
                );
            }
            else if (holder.Name != name && spellings.Add(name))
            {
                table.Log.Notes.Add(
                    $"{table.Grid.Label}: {Words.Quote(name)} on line {row.Line} was taken to be {Words.Quote(holder.Name)}."
                );
            }

            if (index.Find(row.Text(asset)) is >= 0 and int j)
            {
                holder.Position[j] += numbers.Number(row, position);
                mentioned.Add(j);
            }
            else
            {
                table.Log.Error(
                    table.At(row, asset),
                    $"the market has no asset {Words.Quote(row.Text(asset))}. {Words.Suggest(row.Text(asset), assets)}"
                );
            }

            if (read.Count > Limits.Participants)
            {
                throw table.At(row, member).Fail(TooMany);
            }
        }

        return new PositionTable(read, [.. mentioned.Distinct()], table.HeaderPlace);
    }

    /// <summary>Rows add up, so a column that gives their side or their date would make the sum wrong.</summary>
    private static void CheckUnsigned(Table table, int[] used)
    {
        int side = table.Column(new Role("side", "buy/sell", "long/short", "direction"), used);
        if (side >= 0)
        {
            table.Log.Error(
                table.AtHeader(side),
                "this column may give the positions their signs, which is not supported. "
                    + "Write short positions as negative numbers, and list it in this table's \"ignoreColumns\"."
            );
        }

        int date = table.Column(new Role("as of", "as of date", "business date", "position date", "date"), used);
        if (
            date >= 0
            && table.Body.Where(row => DateText.IsDate(row[date])).Select(row => row.Text(date)).Distinct().Skip(1).Any()
        )
        {
            table.Log.Error(
                table.AtHeader(date),
                "the rows have different dates, and would be added up. Keep one date's rows, or if they are trades, list this column in \"ignoreColumns\"."
            );
        }
    }
}
