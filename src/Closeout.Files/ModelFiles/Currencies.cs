using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Amounts are added as they stand, so the currencies that tables give the assets should be one.</summary>
internal static class Currencies
{
    public static void WarnIfMixed(string file, IEnumerable<(string Asset, string Currency)> quoted, ReadLog log)
    {
        // GBp is pence.
        IGrouping<string, string>[] currencies =
        [
            .. quoted
                .Distinct()
                .GroupBy(each => each.Currency == "GBp" ? "GBX" : each.Currency.ToUpperInvariant(), each => each.Asset),
        ];
        if (currencies.Length > 1)
        {
            IEnumerable<string> named = currencies.Select(currency =>
                $"{Words.Quote(currency.Key)} ({Words.List(currency, most: 3)})"
            );
            log.Warn(
                WarningCode.MixedCurrencies,
                $"{file}: the assets are in {currencies.Length} currencies, which were added without rates: "
                    + $"{string.Join(", ", named)}. Convert the prices to one currency, "
                    + "and then list that column in this table's \"ignoreColumns\"."
            );
        }
    }
}
