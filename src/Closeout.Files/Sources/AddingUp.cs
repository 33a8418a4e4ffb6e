using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Checks the rows that are added together. Where they differ in a column that was not read, it warns; and where their sum
/// is surely wrong, it stops.
/// </summary>
internal sealed class AddingUp(PositionColumns columns, List<Row> rows, List<Row[]> groups, Func<Row, double> quantity)
{
    private static readonly Vocabulary OfTrades = new(
        "trade|timestamp|traded|open|opened|opening|entry|purchase|acquired|acquisition|execution|settle|settlement|value|"
            + "last|updated|time|handelstag|kaufdatum|négociation"
    );

    private Table Table => columns.Table;

    public void Check()
    {
        RefuseTwins();
        int faults = Table.Log.ErrorCount;
        CheckSeries();
        bool Differs(int column) => column >= 0 && !Table.IsSettled(column) && groups.Exists(group => group.Differ(column));
        int[] differing =
        [
            .. columns.Free.Append(columns.Date).Where(each => Differs(each) && !Table.IsRowCounter(each, Table.Body)),
        ];
        foreach (int column in differing.Append(columns.Date).Distinct().Where(IsSeveralDates).Take(1))
        {
            string[] dates = [.. rows.Where(row => DateText.IsDate(row[column])).Select(row => row.Text(column)).Distinct()];
            string latest = dates.MaxBy(text => DateText.Parse(text, Table.Source.DateOrder ?? DateOrder.Dmy))!;
            Table.Log.Error(
                Table.AtHeader(column),
                $"the rows have different dates, and would be added up: {Words.List(dates, most: 3)}. Keep one date's rows "
                    + $"with this table's {Where(column, latest)}, or if they are trades, list this column in \"ignoreColumns\"."
            );
        }

        // A member's house accounts add up, unless one is the sum of the others.
        int[] levels = groups.Exists(group => group.Differ(columns.Account)) ? [.. differing, columns.Account] : differing;
        if (Table.Log.ErrorCount > faults || levels.Any(IsSummaryBesideLots))
        {
            return;
        }

        if (differing.Length > 0)
        {
            Row[] sample = groups.Find(group => group.Differ(differing[0]))!;
            Row other = sample.First(row => row.Text(differing[0]) != sample[0].Text(differing[0]));
            Table.Log.Warn(
                WarningCode.RowsAddedUp,
                $"{Table.Grid.Label}: rows were added together that differ in "
                    + $"{Words.List(differing.Select(column => Table.Headers[column]))}, such as lines {sample[0].Line} and "
                    + $"{other.Line}. If they belong together, list that in this table's \"ignoreColumns\". If not, "
                    + "keep some with \"where\", or join it to the member or the asset with \"columns\"."
            );
        }

        CheckRepeats(Table, groups, quantity);
    }

    private string Where(int column, string value) => $"\"where\": {{\"{Table.Headers[column]}\": \"{value}\"}}";

    /// <summary>A wide table has one row for each name, unless some label tells its rows apart.</summary>
    private void RefuseTwins()
    {
        IEnumerable<int> others = Table.AllColumns.Except(columns.Values.Select(value => value.Column));
        int[] labels = [.. others.Where(column => columns.Asset < 0 && !Table.IsRowCounter(column, Table.Body))];
        IEnumerable<Row> Twins(Row[] group) =>
            group.GroupBy(row => string.Join('\n', labels.Select(row.Text))).SelectMany(same => same.Skip(1));
        foreach (Row twin in columns.Asset < 0 ? groups.SelectMany(Twins) : [])
        {
            string name = Words.Quote(twin.Text(columns.Member));
            Table.Log.Error(Table.At(twin, columns.Member), $"{name} appears twice. Merge its rows, or give each its own name.");
        }
    }

    /// <summary>Expiries and options of one product are different assets, whoever holds them.</summary>
    private void CheckSeries()
    {
        List<IGrouping<int, Row>> products = columns.Series.Length == 0 ? [] : [.. rows.GroupBy(columns.AssetOf)];
        bool Splits(IGrouping<int, Row> product, int column) =>
            (product.Key >= 0 || columns.Asset < 0)
            && columns.Matcher?.HasSettled(product.Key, column) != true
            && product.Differ(column);
        int[] apart = Array.FindAll(columns.Series, column => products.Exists(product => Splits(product, column)));
        if (apart.Length > 0)
        {
            Row[] sample = [.. products.Find(product => Splits(product, apart[0]))!.DistinctBy(row => row.Text(apart[0]))];
            string join =
                columns.Asset < 0
                    ? "a column of its own"
                    : $"its own prices and name, with this table's {columns.JoinSetting(columns.Asset, apart)}";
            Table.Log.Error(
                Table.AtHeader(apart[0]),
                $"rows of one asset differ in {Words.List(apart.Select(column => Table.Headers[column]))}, such as lines "
                    + $"{sample[0].Line} and {sample[1].Line}, and different series are never netted. Give each {join}; "
                    + "or keep one with \"where\". If they are one asset, list these columns in \"ignoreColumns\"."
                    + columns.CureForOptions
            );
            return;
        }

        // An option's own name has its strike or its expiry in it.
        bool IsOption(Row row, int column) =>
            PositionWords.IsOption(row.Text(column))
            || (
                (PositionWords.OptionTerms.IsIn(Table.Headers[column]) || Names.Letters(Table.Headers[column]) == "RIGHT")
                && !NumberText.IsGap(row[column])
                && row.Text(column).Trim('0', '.', ',', 'F', 'X') != ""
            );
        foreach (int column in columns.Matcher is null ? columns.Series : [])
        {
            if (rows.Find(row => IsOption(row, column) && !row.Text(columns.Asset).Any(char.IsAsciiDigit)) is { } option)
            {
                Table.Log.Warn(
                    WarningCode.ColumnNotRead,
                    $"{Table.Grid.Label}: {Table.Name(column)} marks line {option.Line} as an option, but it was priced as "
                        + $"{(columns.Asset < 0 ? "the asset" : Words.Quote(option.Text(columns.Asset)))} itself. Join that "
                        + "column to the asset's with this table's \"columns\", or if those are the option's own prices, "
                        + $"list it in \"ignoreColumns\".{columns.CureForOptions}"
                );
                return;
            }
        }
    }

    /// <summary>True for the dates on which a book was taken. Those of its trades are several, rightly.</summary>
    private bool IsSeveralDates(int column)
    {
        if (column < 0 || Table.IsIgnored(column) || (columns.Asset < 0 && groups.Count == 0))
        {
            return false;
        }

        List<Row> spellings = [.. rows.DistinctBy(row => row[column])];
        Func<object?, bool> isDate = column == columns.Date ? DateText.IsDate : IsPlainDate;
        object?[] dated = [.. spellings.Select(row => row[column]).Where(isDate)];
        int dates = dated.DistinctBy(cell => DateText.Parse(cell, DateOrder.Dmy) ?? DateText.Parse(cell, DateOrder.Mdy)).Count();
        if (column == columns.Date || dates < 2)
        {
            return dates > 1;
        }

        // Books of several days have each position once a day, and trades do not.
        const double Most = 0.8;
        int daily = groups
            .Where(group => group.Length == dates && group.DistinctBy(row => row.Text(column)).Count() == dates)
            .Sum(group => group.Length);
        bool ofTrades = OfTrades.IsIn(Table.Headers[column]);
        return dated.Length == spellings.Count && (!ofTrades || (daily > Most * rows.Count && columns.Side < 0));
    }

    private static bool IsPlainDate(object? cell) =>
        DateText.IsSpeltOut(cell) || (new Row(0, [cell]).Text(0) is ['2', '0', _, _, _, _, _, _] && DateText.IsDate(cell));

    /// <summary>Stops if, wherever a column has one value beside others, that row is the sum of the others.</summary>
    private bool IsSummaryBesideLots(int column)
    {
        const int MostLevels = 4;
        List<Row[]> mixed = groups.FindAll(group => group.Differ(column));
        foreach (string level in mixed[0].Select(row => row.Text(column)).Distinct().Take(MostLevels).Append(""))
        {
            bool IsLevel(Row row) => row.Text(column) == level;
            bool IsSum(Row[] group) =>
                group.Count(IsLevel) == 1
                && Totals.Agree(group.Where(IsLevel).Sum(quantity), group.Where(row => !IsLevel(row)).Sum(quantity));
            bool worded = mixed[0]
                .Any(row => PositionWords.Summary.IsIn(row.Text(column)) || PositionWords.IsTotal(row.Text(column)));
            bool saysSo = Names.Letters(level) == "SUMMARY" || PositionWords.Total.IsIn(level);
            if (saysSo ? mixed.Exists(IsSum) : mixed.TrueForAll(IsSum) && (worded || mixed.Count(group => group.Length > 2) > 1))
            {
                Row summary = mixed.Find(IsSum)!.First(IsLevel);
                Table.Log.Error(
                    Table.At(summary, column),
                    "this row is the sum of the other rows of its member and asset, so the position would count twice. Keep "
                        + $"one level with this table's {Where(column, level)}, or if all are positions, "
                        + "list this column in \"ignoreColumns\"."
                );
                return true;
            }
        }

        return false;
    }

    /// <summary>Notes the groups of rows that were added up, or warns if some rows may be copies.</summary>
    public static void CheckRepeats(Table table, List<Row[]> groups, Func<Row, double> quantity)
    {
        IEnumerable<Row[]> Same(Row[] group) => group.GroupBy(row => string.Join('\n', row.Texts), (_, same) => same.ToArray());
        List<Row[]> twins = [.. groups.SelectMany(Same)];
        twins.RemoveAll(same => same.Length == 1 || quantity(same[0]) == 0);
        if (twins.Count > 0)
        {
            table.Log.Warn(
                WarningCode.RowsAddedUp,
                $"{table.Grid.Label}: {Words.Count(twins.Sum(same => same.Length - 1), "row")} that repeat another in every "
                    + $"cell were added to it, such as line {twins[0][1].Line} to line {twins[0][0].Line}. "
                    + "If they were copied twice, remove them."
            );
        }
        else if (groups.Count > 0)
        {
            table.Log.Notes.Add(
                $"{table.Grid.Label}: added {Words.Count(groups.Sum(group => group.Length), "row")} up into "
                    + $"{Words.Count(groups.Count)}."
            );
        }
    }
}
