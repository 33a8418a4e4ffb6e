using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Sources;

/// <summary>Finds the rows that hold positions, and the member of each, among notes, titles of groups and subtotals.</summary>
internal sealed class PositionRows
{
    private readonly PositionColumns columns;
    private readonly Table table;
    private readonly int[] figures;

    /// <summary>The member of each line, where members head groups of rows and have no column.</summary>
    private readonly Dictionary<int, string> headed = [];
    private bool warnedOfTotal;

    /// <summary>The multipliers are the market's, if it has any.</summary>
    public PositionRows(PositionColumns columns, IReadOnlyList<double> multipliers)
    {
        this.columns = columns;
        table = columns.Table;
        figures = [.. columns.Values.Select(value => value.Column).Distinct()];
        table.FillDown([.. columns.HolderLabels, columns.Asset, columns.Asset < 0 ? columns.Side : -1]);
        PassOverUnits();
        Rows = columns.Asset < 0 ? table.DataRows(columns.Member, figures, blankIsZero: true) : ByAsset();
        if (columns.Asset < 0)
        {
            Terms = Rows.FindAll(row => IsTerms(row.Text(columns.Member)));
            Rows.RemoveAll(Terms.ToHashSet().Contains);
        }

        KeepHoldersOutOfTitles();
        IEnumerable<double> held = Mentioned.Take(multipliers.Count).Select(j => multipliers[j]);
        Numbers = columns.Numbers(Rows, held, (Measure.Money, []), (Measure.Size, [columns.Multiplier]));
        if (columns.Asset >= 0)
        {
            if (columns.Member < 0 && columns.Values[0].Member is null)
            {
                ReadGroups();
            }

            DropFilledTotals();
            DropAssetless();
        }

        if (table.Filled.Count > 0)
        {
            WarnOfMissingNames();
        }
    }

    public List<Row> Rows { get; }

    /// <summary>A wide table's rows of multipliers, currencies or prices, which are no members.</summary>
    public List<Row> Terms { get; } = [];

    public NumberReader Numbers { get; }

    /// <summary>The assets that the file names, in its order.</summary>
    public IEnumerable<int> Mentioned =>
        columns.Asset < 0
            ? columns.Values.OrderBy(value => value.Column).Select(value => value.Asset).Distinct()
            : Rows.Select(columns.AssetOf).Where(j => j >= 0).Distinct();

    /// <summary>Empty where the members run across.</summary>
    public string MemberOf(Row row) => columns.Member >= 0 ? row.Text(columns.Member) : headed.GetValueOrDefault(row.Line, "");

    public static bool IsTerms(string label) =>
        Role.Multiplier.Matches(label)
        || Role.Currency.Matches(label)
        || Names.Letters(label) is "PRICE" or "SETTLEMENTPRICE" or "LASTPRICE";

    private bool HasFigure(Row row) => figures.Any(row.IsNumber);

    private double[] Figures(Row row) =>
        Array.ConvertAll(figures, column => row.IsBlank(column) ? 0 : Numbers.Find(row, column) ?? double.NaN);

    private List<SparseVector> Written() => Rows.ConvertAll(row => SparseVector.Of(Figures(row)));

    /// <summary>In a row of units under the header, "000" is no position.</summary>
    private void PassOverUnits()
    {
        Row? first = table.Body.FirstOrDefault();
        if (
            first is not null
            && figures.Any(column => Unit.Of(first.Text(column))?.Scale is not null)
            && table.AllColumns.Except(figures).All(column => !first.Has(column) || ColumnUnits.HeadsUnits(first.Text(column)))
        )
        {
            table.Skipped([first], "of units");
            table.Body.Remove(first);
            columns.Sure.Remove(first);
        }
    }

    /// <summary>A row that names a member states no unit, though it be "Alpha MN".</summary>
    private void KeepHoldersOutOfTitles()
    {
        bool Heads(Row row, Row next) =>
            columns.AssetOf(next) >= 0
            && (columns.Member < 0 ? columns.Values[0].Member is null : MemberOf(row) == MemberOf(next));
        List<Row> body = table.Remarks.Exists(row => row.Line > table.HeaderPlace.Line) ? table.Body : [];
        HashSet<Row> heads = [.. body.SkipLast(1).Where((row, i) => columns.AssetOf(row) < 0 && Heads(row, body[i + 1]))];
        table.Remarks.RemoveAll(row => heads.Contains(row) || LabelsMember(row));
    }

    private static bool LabelsMember(Row row) => PositionWords.Member.Matches(row.Texts.First().Split(':')[0]);

    private List<Row> ByAsset()
    {
        int last = table.Body.FindLastIndex(row => columns.AssetOf(row) >= 0);
        bool IsFilled(Row row) => row.Has(columns.Asset) && row.Has(columns.Member) && figures.All(row.Has);
        bool IsData(Row row, int i) =>
            columns.AssetOf(row) >= 0 || (HasFigure(row) && !row.Text(0).EndsWith(':')) || (i < last && i > 0 && IsFilled(row));
        return table.Keep(
            columns.AllHaveAssets ? [.. table.Body] : [.. table.Body.Where(IsData)],
            [.. new[] { columns.Member, columns.Asset }.Where(column => column >= 0), .. figures]
        );
    }

    /// <summary>
    /// Each member is a row of its own over its assets, with their sum or with no figure, as in a compact pivot.
    /// </summary>
    private void ReadGroups()
    {
        static string Name(Row row) =>
            row.Texts.First() is var text && text.IndexOf(':') is > 0 and int colon
                ? row.Texts.Skip(1).Prepend(text[(colon + 1)..].Trim()).FirstOrDefault(each => each.Length > 0, "")
                : text;
        Row? above = table.Grid.Rows.LastOrDefault(row => row.Line < table.HeaderPlace.Line);
        string? member = above is not null && LabelsMember(above) ? Name(above) : null;
        var heads = new HashSet<int>();
        for (int i = 0; i < table.Body.Count; i++)
        {
            Row row = table.Body[i];
            IEnumerable<Row> under = table.Body.Skip(i + 1).TakeWhile(each => columns.AssetOf(each) >= 0);
            if (columns.AssetOf(row) >= 0)
            {
                headed[row.Line] = member ?? throw MissingMember();
            }
            else if (under.Any() && (!HasFigure(row) || Totals.Agree(Figures(row)[0], under.Sum(each => Figures(each)[0]))))
            {
                member = Name(row);
                heads.Add(row.Line);
            }
        }

        Rows.RemoveAll(row => heads.Contains(row.Line));
        table.Log.Warn(
            WarningCode.ReadingAssumed,
            $"{table.Grid.Label}: no column names the members, so the row over each group of assets was taken to "
                + $"({Words.List(headed.Values.Distinct(), most: 3)}). To be sure of them, give the table a column of members."
        );
    }

    private InputException MissingMember() =>
        table.HeaderPlace.Fail(
            $"no column names the members, among {Words.List(table.Headers.Where(header => header.Length > 0))}. "
                + "Add one, or name it with this table's \"columns\": {\"member\": \"...\"}."
        );

    /// <summary>
    /// Rows that lack a label are no part of a pivot if each is the sum of the rows that share its other label.
    /// </summary>
    private void DropFilledTotals()
    {
        (int Filled, int Other)[] labels = [(columns.Member, columns.Asset), (columns.Asset, columns.Member)];
        foreach ((int filled, int other) in labels.Where(pair => table.Filled.Any(cell => cell.Column == pair.Filled)))
        {
            bool[] counts = [.. Rows.Select(row => !table.Filled.Contains((row.Line, filled)))];
            Func<int, int> parts = Totals.ByLabel(Written(), counts, i => Rows[i].Text(other));
            int[] blank = [.. Enumerable.Range(0, Rows.Count).Where(i => !counts[i])];
            if (blank.All(i => parts(i) > 0) && blank.Any(i => parts(i) > 1))
            {
                table.Log.Warn(
                    WarningCode.RowsLeftOut,
                    $"{table.Grid.Label}: {Words.Count(blank.Length, "row")} with nothing in {table.Name(filled)}, from line "
                        + $"{Rows[blank[0]].Line}, add up the others, and were passed over as totals. If they are positions, "
                        + "fill that column in."
                );
                Rows.RemoveAll(row => table.Filled.Contains((row.Line, filled)));
            }
        }
    }

    /// <summary>A row that names no asset is a total if it says so, or if it is the sum of the rows beside it.</summary>
    private void DropAssetless()
    {
        bool[] counts = columns.AllHaveAssets ? [] : [.. Rows.Select(row => columns.AssetOf(row) >= 0)];
        if (!counts.Contains(false))
        {
            return;
        }

        // A total may be of the figures as written, or of longs less shorts.
        var sides = new Sides(columns, Rows.FindAll(row => columns.AssetOf(row) >= 0 && row.Has(columns.Side)), Numbers);
        List<SparseVector> written = Written();
        SparseVector Signed(Row row, SparseVector own) =>
            SparseVector.Of(Vectors.Scale(sides.Of(row, columns.Values[0]), own.Values));
        List<SparseVector> signed = [.. Rows.Zip(written, Signed)];
        Func<int, bool> isSum = Totals.Search(counts, written, signed);
        Func<int, int> parts = Totals.ByLabel(signed, counts, i => MemberOf(Rows[i]));
        bool SaysTotal(string text) => Totals.IsWorded(text, table.Source) || PositionWords.IsTotal(text);
        var totals = new HashSet<Row>();
        IEnumerable<int> assetless = Enumerable.Range(0, Rows.Count).Where(i => !counts[i]);
        foreach (IGrouping<string, int> same in assetless.GroupBy(i => Rows[i].Text(columns.Asset)))
        {
            // Under a label in any words, several rows that add up their members' are subtotals. One may be a misspelt asset.
            string label = same.Key;
            bool allSums =
                label.Length > 0
                && (SaysTotal(label) ? same.All(isSum) : same.All(i => parts(i) >= 0) && same.Count(i => parts(i) > 1) > 1);
            foreach (int i in same)
            {
                Row row = Rows[i];
                bool worded = label.Length == 0 ? row.Texts.Any(SaysTotal) : SaysTotal(label) && (allSums || !MayBeAsset(row));
                if (worded || allSums || (label.Length == 0 && isSum(i)))
                {
                    totals.Add(row);
                    WarnOfTotal(row, worded, () => isSum(i));
                }
            }
        }

        table.Skipped(Rows.FindAll(totals.Contains), "of totals");
        Rows.RemoveAll(totals.Contains);
    }

    /// <summary>A member may hold a share called NET, or Total Energy.</summary>
    private bool MayBeAsset(Row row) =>
        row.Has(columns.Member)
        && !table.Filled.Contains((row.Line, columns.Member))
        && !PositionWords.Total.Has(row.Text(columns.Asset))
        && !(table.Source.Totals is not null && Totals.IsWorded(row.Text(columns.Asset), table.Source));

    /// <summary>
    /// A total passes in silence only if its word and its sum agree. The first that does not speaks for the rest.
    /// </summary>
    private void WarnOfTotal(Row row, bool worded, Func<bool> isSum)
    {
        if (warnedOfTotal || table.Source.Totals is not null || (worded && isSum()))
        {
            return;
        }

        warnedOfTotal = true;
        string doubt = worded
            ? "but it is not the sum of the rows beside it, so rows may be missing"
            : "since it names no asset of the market and is the sum of the rows beside it";
        table.Log.Warn(
            WarningCode.RowsLeftOut,
            $"{table.Grid.Label}: line {row.Line}, {Words.Quote(string.Join(' ', row.Texts))}, was passed over as a total, "
                + $"{doubt}. If that is right, give this table a list of \"totals\", which may be empty."
        );
    }

    /// <summary>Where a table otherwise repeats its members' names, an empty one may be missing, and no pivot's.</summary>
    private void WarnOfMissingNames()
    {
        bool IsFilled(Row row) => table.Filled.Contains((row.Line, columns.Member));
        int repeats = Rows.Zip(Rows.Skip(1))
            .Count(pair => !IsFilled(pair.Second) && MemberOf(pair.First) == MemberOf(pair.Second));
        if (Rows.Find(IsFilled) is { } first && repeats >= Rows.Count(IsFilled))
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: line {first.Line} has nothing in {table.Name(columns.Member)}, "
                    + $"and was given to {Words.Quote(MemberOf(first))} above it. Fill in each row's member."
            );
        }
    }
}
