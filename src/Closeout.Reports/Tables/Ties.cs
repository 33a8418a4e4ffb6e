using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Reports.Tables;

/// <summary>Strategies that tie exactly are one row for people. Files keep every row.</summary>
internal static class Ties
{
    /// <summary>Costs within this share of the largest of them differ only by rounding.</summary>
    private const double Rounding = 1e-7;

    /// <summary>Each group of equals, in the place of its first.</summary>
    public static T[][] Groups<T>(IEnumerable<T> items, Func<T, T, bool> same)
    {
        T[] all = [.. items];
        IEnumerable<IGrouping<int, T>> groups = all.GroupBy(item => Array.FindIndex(all, first => same(first, item)));
        return [.. groups.Select(group => group.ToArray())];
    }

    public static string Name(StrategyResult[] group) => string.Join(", ", group.Select(each => each.Name));

    public static bool Same(StrategyResult a, StrategyResult b) =>
        a.Taker == b.Taker && a.Auction?.Lots == b.Auction?.Lots && Same(a.Costs, b.Costs);

    public static bool Same(Costs a, Costs b)
    {
        static double[] Measures(Costs costs) => [costs.MarketCost, costs.Ftp, costs.AllIn, costs.CashCost];
        double tolerance = Rounding * Measures(a).Max(Math.Abs);
        return Measures(a).Zip(Measures(b)).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance);
    }
}
