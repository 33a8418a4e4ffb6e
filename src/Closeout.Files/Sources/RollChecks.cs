using System.Numerics.Tensors;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Sources;

/// <summary>
/// Looks for the two ways in which a continuous series of futures misleads: rolls left in, and rolls taken out.
/// </summary>
internal static class RollChecks
{
    private static readonly Role Contract = SeriesWords.Expiry.Or(
        "contract|contract code|contract name|contract symbol|contract id|front|front month|front contract|active contract|"
            + "current contract|delivery|delivery date|roll|symbol|ticker|local symbol|raw symbol|instrument|instrument id"
    );

    /// <summary>A column beside the prices may say which contract each is of.</summary>
    public static void FindRolls(string asset, List<Quote> quotes, Findings findings)
    {
        // What changes more often than this is a row's number, or a prompt date that moves with the day.
        const int ShortestLife = 5;
        PriceSeries series = quotes[^1].Series;
        Table table = series.Table;
        foreach (int column in series.Sheet.Beside(series.Price, Contract).Where(column => column != series.DateColumn))
        {
            List<Quote> named = quotes.FindAll(quote => quote.Series == series && !NumberText.IsGap(quote.Row[column]));
            int[] rolls = [.. named.Index().Skip(1).Select(each => each.Index).Where(t => Text(t) != Text(t - 1))];
            string Text(int t) => named[t].Row.Text(column);
            bool isCalendar =
                Names.Letters(table.Headers[column]) == "MONTH" && rolls.All(t => named[t].Date.Month != named[t - 1].Date.Month);
            if (rolls is [int first, ..] && ShortestLife * rolls.Length <= named.Count && !isCalendar)
            {
                findings.Add(
                    $"for {Words.Quote(asset)}, {table.Name(column)} goes from {Words.Quote(Text(first - 1))} to "
                        + $"{Words.Quote(Text(first))} on {Findings.On(named[first].Date, rolls.Length)}",
                    "The gap between two contracts was used as a day's move. Use one contract's prices, or a back-adjusted "
                        + "series with \"changes\": \"absolute\". If these are adjusted, list that column in \"ignoreColumns\"."
                );
                return;
            }
        }
    }

    /// <summary>
    /// Back-adjusting adds each roll's gap to all earlier prices. Differences stay true, but returns are then too large where the
    /// series is low, and too small where it is high. A price that has merely grown has like returns at both ends.
    /// </summary>
    public static void FindShift(string asset, double[] values, int[] holes, Findings findings)
    {
        const int Fewest = 30;
        const double Material = 1.6;
        const double Uneven = 1.4;
        if (values.Length < Fewest || values.Min() <= 0 || values.Max() < Material * values.Min())
        {
            return;
        }

        double[] moves = new double[values.Length - 1];
        double[] returns = new double[moves.Length];
        TensorPrimitives.Subtract(values.AsSpan(1), values.AsSpan(..^1), moves);
        Array.ForEach(holes, t => moves[t] = 0);
        TensorPrimitives.Divide(moves, values.AsSpan(..^1), returns);
        double ratio = values[^1] * Vectors.Norm(returns) / Vectors.Norm(moves);
        if (Math.Max(ratio, 1 / ratio) > Material)
        {
            Array.Sort(values[..^1], returns);
            int third = returns.Length / 3;
            if (returns[..third].Sum(Math.Abs) > Uneven * returns[^third..].Sum(Math.Abs))
            {
                findings.Add(
                    $"relative changes give {Words.Quote(asset)} {Words.Number(Math.Round(ratio, 2))} times the volatility "
                        + "of its own differences",
                    "Its moves are not in proportion to its level, as in a back-adjusted series, a spread or a yield. "
                        + "For those, set \"changes\" to \"absolute\"; otherwise, start nearer today's level with \"from\"."
                );
            }
        }
    }
}
