using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The multipliers and the currencies that a table of positions gives its assets.</summary>
internal sealed class ContractTerms
{
    private readonly Table table;
    private readonly IReadOnlyList<string> assets;

    public ContractTerms(PositionColumns columns, PositionRows read, IReadOnlyList<string> assets)
    {
        table = columns.Table;
        this.assets = assets;
        int multiplier = columns.Multiplier >= 0 && Applies(columns) ? columns.Multiplier : -1;
        var numbers = new Lazy<NumberReader>(() =>
            new NumberReader(table, [.. read.Rows, .. read.Terms], [.. columns.Values.Select(value => value.Column)])
        );
        foreach (Row row in multiplier < 0 && columns.Currency < 0 ? [] : read.Rows)
        {
            foreach (QuantityColumn value in columns.Values)
            {
                if (row.IsBlank(value.Column))
                {
                    continue;
                }

                int asset = value.Asset >= 0 ? value.Asset : columns.AssetOf(row);
                SetMultiplier(asset, row, multiplier, read.Numbers);
                SetCurrency(asset, row, columns.Currency);
            }
        }

        foreach (Row row in read.Terms)
        {
            string label = row.Text(columns.Member);
            foreach (QuantityColumn value in columns.Values)
            {
                SetMultiplier(value.Asset, row, Role.Multiplier.Matches(label) ? value.Column : -1, numbers.Value);
                SetCurrency(value.Asset, row, Role.Currency.Matches(label) ? value.Column : -1);
            }

            table.Log.Notes.Add(
                $"{table.Grid.Label}: line {row.Line}, {Words.Quote(label)}, describes the assets, and is no member."
            );
        }
    }

    /// <summary>Units in a contract, for the assets that have a figure, and where each is written.</summary>
    public Dictionary<int, (double Value, int Line, int Column)> Multipliers { get; } = [];

    public HashSet<(string Asset, string Currency)> Currencies { get; } = [];

    public Place At(int line, int column) => table.AtHeader(column) with { Line = line };

    /// <summary>A quantity of shares is not in contracts, and a lot size may be only the least that can be traded.</summary>
    private static bool Applies(PositionColumns columns)
    {
        Table table = columns.Table;
        string quantity = table.Headers[columns.Values[0].Column];
        bool inContracts = Vocabulary.WordsOf(quantity).Any(word => word is "LOTS" or "CONTRACTS");
        bool isLotSize = Names.Letters(table.Headers[columns.Multiplier]) is "LOTSIZE" or "TRADINGUNIT";
        if (table.Source.Gives(Role.Multiplier) || inContracts || !(isLotSize || PositionWords.Units.IsIn(quantity)))
        {
            return true;
        }

        table.Log.Warn(
            WarningCode.ColumnNotRead,
            $"{table.Grid.Label}: {Words.Quote(quantity)} was not multiplied by {table.Name(columns.Multiplier)}, "
                + "as it may be in units "
                + "already. To multiply it, name that column with this table's \"columns\": {\"multiplier\": \"...\"}; "
                + "or list it in \"ignoreColumns\"."
        );
        return false;
    }

    private void SetMultiplier(int asset, Row row, int column, NumberReader numbers)
    {
        if (asset < 0 || table.Optional(row, column) is null)
        {
            return;
        }

        double value = numbers.Number(row, column);
        if (Multipliers.TryGetValue(asset, out (double Value, int Line, int Column) known) && known.Value == value)
        {
            return;
        }

        if (value <= 0)
        {
            table.Log.Error(
                table.At(row, column),
                $"expected a multiplier above 0, but found {Words.Number(value)}. Correct it, or leave the cell empty."
            );
        }
        else if (value > 0 && !Multipliers.TryAdd(asset, (value, row.Line, column)))
        {
            table.Log.Error(
                table.At(row, column),
                $"{Words.Quote(assets[asset])} has the multiplier {Words.Number(value)} here, but "
                    + $"{Words.Number(known.Value)} on line {known.Line}. "
                    + "Give different contracts different names."
            );
        }
    }

    private void SetCurrency(int asset, Row row, int column)
    {
        if (asset >= 0 && table.Optional(row, column) is string currency)
        {
            Currencies.Add((assets[asset], currency));
        }
    }
}
