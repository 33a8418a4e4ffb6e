using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One row of an asset table. The volatility is in price units, over the horizon.</summary>
internal sealed record AssetRow(string Name, Place Place, double Price, double Volatility, double Multiplier, string? Currency);

/// <summary>A table of assets, with their prices and volatilities.</summary>
internal static class AssetTable
{
    private static readonly Role Price = new("price", "mean", "last price", "settlement price");
    private static readonly Role Volatility = new("volatility", "vol", "stdev", "standard deviation");
    private static readonly Role Multiplier = Role.ExactMultiplier;

    /// <summary>Reads the table.</summary>
    /// <param name="source">The file.</param>
    /// <param name="percentOfPrice">
    /// Whether a volatility of 2% is 2% of the price, or just 0.02. Null refuses percentages.
    /// </param>
    /// <param name="log">Receives notes and faults.</param>
    public static List<AssetRow> Read(TableSource source, bool? percentOfPrice, ReadLog log)
    {
        Table table = TableReader.Open(source, [], [Role.Asset, Price, Volatility, Multiplier], log);
        (int price, int volatility, int multiplier) = (table.Require(Price), table.Require(Volatility), table.Column(Multiplier));
        int[] values = multiplier < 0 ? [price, volatility] : [price, volatility, multiplier];
        int name = table.Column(Role.Asset) is >= 0 and int named ? named : table.LabelColumn(values);
        List<Row> rows = table.DataRows(name, values);
        if (rows.Count > Limits.Assets)
        {
            throw table.HeaderPlace.Fail(
                $"there are {Words.Count(rows.Count)} assets, and the limit is {Words.Count(Limits.Assets)}. "
                    + "Leave out those that nobody holds."
            );
        }

        int currency = table.CurrencyColumn([name, .. values]);
        var numbers = new NumberReader(
            table,
            rows,
            (Measure.Price, [price]),
            (Measure.Move, [volatility]),
            (Measure.Size, [multiplier]),
            (Measure.Level, [currency])
        );
        bool IsShare(Row row) => numbers.UnitOf(row, volatility).Part is Part.Percent or Part.Fraction;
        if (percentOfPrice is null && rows.Find(IsShare) is { } percent)
        {
            throw table
                .At(percent, volatility)
                .Fail(
                    $"volatility is in price units, so {Words.Quote(percent.Text(volatility).TrimEnd('%') + "%")} is ambiguous. "
                        + "Set the market's \"percentVolatility\" to \"ofPrice\" if it is a share of the price, "
                        + "or to \"absolute\" if it is just a hundredth."
                );
        }

        table.Describe([
            (name, "asset"),
            (price, "price"),
            (volatility, "volatility"),
            (multiplier, "multiplier"),
            (currency, "currency"),
        ]);
        double Positive(Row row, int column)
        {
            double value = numbers.Number(row, column);
            if (value <= 0)
            {
                log.Error(
                    table.At(row, column),
                    $"expected a number above 0 for {Words.Quote(row.Text(name))}, but found {Words.Number(value)}. "
                        + "Correct it, or remove the asset."
                );
            }

            return value;
        }

        return rows.ConvertAll(row =>
        {
            double mean = numbers.Number(row, price);
            double unit = percentOfPrice == true && IsShare(row) ? Math.Abs(mean) : 1;
            string? quoted = numbers.UnitOf(row, price).Currency;
            return new AssetRow(
                row.Text(name),
                table.At(row, name),
                mean,
                unit * Positive(row, volatility),
                !row.Has(multiplier) ? 1 : Positive(row, multiplier),
                table.Optional(row, currency) ?? (quoted is null || CurrencyCodes.IsVague(quoted) ? null : quoted)
            );
        });
    }
}
