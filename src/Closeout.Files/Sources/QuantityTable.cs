using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The roles that tables of positions and of fills share. Each column is −1 if absent.</summary>
internal abstract class QuantityTable(Table table) : HolderColumns(table)
{
    /// <summary>The columns that hold quantities.</summary>
    public List<QuantityColumn> Values { get; protected init; } = [];

    /// <summary>Null unless rows are matched to contracts by their terms.</summary>
    public SeriesMatcher? Matcher { get; protected init; }

    public int Asset { get; protected init; } = -1;

    public int Side { get; protected init; } = -1;

    public int Multiplier { get; protected init; } = -1;

    public int Currency { get; protected init; } = -1;

    public int Date { get; protected init; } = -1;

    /// <summary>Reads these rows' quantities in the unit that the table states, once its notes have been passed over.</summary>
    /// <param name="rows">Those that hold data.</param>
    /// <param name="multipliers">The market's, for the contracts in those rows.</param>
    /// <param name="others">The table's other figures. If the first are amounts, a title about money is about them.</param>
    public NumberReader Numbers(List<Row> rows, IEnumerable<double> multipliers, params (Measure, IReadOnlyList<int>)[] others)
    {
        bool IsOfMoney(int column) =>
            PositionWords.Amount.IsIn(Table.Headers[column]) && Values.TrueForAll(q => q.Column != column);
        IEnumerable<string> remarks = Table.Remarks.Select(row => string.Join(' ', row.Texts));
        string title = remarks.FirstOrDefault(text => Unit.In(text).Scale is not null, "");

        // Beside a column of values or fees, "USD thousands" says nothing of contracts. A DV01 is money itself.
        bool isAside =
            (Unit.In(title).Currency is not null || PositionWords.Amount.IsIn(title))
            && !Table.Source.IsLadder
            && !PositionWords.Quantity.IsIn(title)
            && Table.AllColumns.Any(IsOfMoney);
        double? scale = Table.UnitOf(Values[0].Column).Scale ?? (isAside ? null : Unit.In(title).Scale);
        Measure counted = scale is double factor && AreScaled(factor, multipliers) ? Measure.Level : Measure.Count;
        (Measure, IReadOnlyList<int>) own = (counted, [.. Values.Select(value => value.Column).Distinct()]);
        WarnOfScale(Values[0]);

        // The currencies and units of prices and amounts are not the quantities'.
        bool IsAside(int column) =>
            ColumnUnits.HeadsUnits(Table.Headers[column])
            && (column == Currency || NamesCurrency(column) || IsOfMoney(column))
            && !rows.Take(1).Any(row => row.IsNumber(column));
        int[] aside = [.. Table.AllColumns.Except(others.Append(own).SelectMany(each => each.Item2)).Where(IsAside)];
        return new NumberReader(Table, rows, [.. isAside ? others.Append(own) : others.Prepend(own), (Measure.Level, aside)]);
    }

    protected bool NamesCurrency(int column) => Vocabulary.WordsOf(Table.Headers[column]).Any(Role.Currency.Matches);

    /// <summary>A header may hint at a scale that it does not plainly state. MMBtu is what gas is counted in.</summary>
    private void WarnOfScale(QuantityColumn value)
    {
        string header = Table.Headers[value.Column].Replace("MMBtu", "", StringComparison.OrdinalIgnoreCase);
        bool hints = value is { Asset: < 0, Member: null } && PositionWords.Thousands.IsIn(header);
        if (hints && Table.UnitOf(value.Column).Scale is null)
        {
            Table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: the figures in {Table.Name(value.Column)} were read as they stand, though the header may "
                    + "give them in thousands or millions. If it does, end it with the unit, as in 'Quantity (millions)'."
            );
        }
    }

    /// <summary>True if the market's multipliers hold a table's factor already, as a model may have been told to do.</summary>
    private bool AreScaled(double factor, IEnumerable<double> multipliers)
    {
        double least = Multiplier >= 0 ? 1 : multipliers.DefaultIfEmpty(1).Min();
        if (least > 1)
        {
            Table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: the quantities are in {new Unit(factor)}",
                least >= factor
                    ? ", but every multiplier seems to hold that factor, so they were not scaled again. If it does, remove the "
                        + "unit from the table. If those are the contracts' own sizes, write the quantities out in full."
                    : ", and were scaled as well as multiplied. If the multipliers hold that factor too, take it out of them."
            );
        }

        return least >= factor;
    }
}
