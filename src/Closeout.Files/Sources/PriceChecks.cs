using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Looks for values that were read rightly but are no prices of the asset. Each is judged against the series' own moves
/// at the time, so that a crisis, a coarse tick or a yield near 0 raises no alarm.
/// </summary>
internal static class PriceChecks
{
    /// <summary>How many dates on each side show what is usual.</summary>
    private const int Window = 15;

    /// <summary>
    /// A move that is this many times the usual one is out of line. The median of normal moves is 0.67 σ, so it is 10 σ.
    /// </summary>
    private const double OutOfLine = 15;

    /// <summary>Three shares for two. Smaller splits are rare, and cannot be told from a bad day.</summary>
    private const double SmallestSplit = 1.5;

    /// <summary>Crashes come in every size, so a jump below this factor counts only if it is near a split's ratio.</summary>
    private const double BeyondCrashes = 1.8;

    /// <summary>The fewest days without a change that can be stale.</summary>
    private const int ShortestStaleRun = 5;

    /// <summary>A run is stale if the series' habit of standing still would give it less often than this.</summary>
    private const double Unlikely = 1e-4;

    /// <summary>The quotes without those that plainly stand for no value, unless the settings list such numbers.</summary>
    public static List<Quote> WithoutPlaceholders(string asset, List<Quote> quotes, Findings findings)
    {
        static bool IsSuspect(Quote quote) => IsUsualPlaceholder(quote.Value) && quote.Series.Table.Source.Placeholders is null;
        if (!quotes.Exists(IsSuspect))
        {
            return quotes;
        }

        double[] real = [.. quotes.Where(quote => !IsSuspect(quote)).Select(quote => quote.Value)];
        var kept = new List<Quote>();
        var dropped = new List<Quote>();
        int next = 0;
        foreach (Quote quote in quotes)
        {
            bool IsFar(int at) =>
                Math.Abs(quote.Value - real[Math.Clamp(at, 0, real.Length - 1)]) > OutOfLine * UsualMove(real, next, Difference);
            next += IsSuspect(quote) ? 0 : 1;
            (IsSuspect(quote) && real.Length > 2 && IsFar(next - 1) && IsFar(next) ? dropped : kept).Add(quote);
        }

        if (dropped.Count > 0)
        {
            findings.Add(
                $"{Words.Quote(asset)} is {Words.Number(dropped[0].Value)} on {Findings.On(dropped[0].Date, dropped.Count)}",
                "That is far from the values around it, and was dropped as a placeholder for a gap. "
                    + "Settle it with \"placeholders\": a list of such numbers, or [] to keep every value."
            );
        }

        return kept;
    }

    public static void Run(string asset, HistoryTable table, int j, bool relative, Findings findings)
    {
        double[] values = table.Series[j];
        if (LookLikeReturns(values))
        {
            findings.Add(
                $"the values of {Words.Quote(asset)}, from {Words.Date(table.Dates[0])}, look like returns or daily changes",
                "A history needs the prices themselves: the changes of returns, and the last return as a price, mean nothing."
            );
            return;
        }

        if (!FindJumps(asset, table, values, findings) && relative)
        {
            RollChecks.FindShift(asset, values, table.Holes, findings);
        }

        CheckStale(asset, table.Dates, values, findings);
    }

    /// <summary>Prices stay near the day before. Returns scatter about 0, or about 1, with no memory.</summary>
    public static bool LookLikeReturns(double[] values)
    {
        const int Fewest = 12;
        const double FairShare = 0.15;
        const double NearOne = 0.01;
        const double PegBand = 0.002;
        double mean = values.Average();
        if (values.Length < Fewest || (values.Min() >= 0 && Math.Abs(mean - 1) > NearOne))
        {
            return false;
        }

        double variance = values.Average(value => (value - mean) * (value - mean));
        bool Straddles(double centre) =>
            Math.Min(values.Count(value => value > centre), values.Count(value => value < centre)) >= FairShare * values.Length;
        bool aboutOne = Math.Abs(mean - 1) <= NearOne && variance > PegBand * PegBand && values.Length >= 2 * Fewest;
        if (!Straddles(0) && !(aboutOne && Straddles(1)))
        {
            return false;
        }

        double autocovariance = values.Zip(values.Skip(1), (one, next) => (one - mean) * (next - mean)).Sum() / values.Length;

        // The sample autocorrelation of returns has a standard error of 1/√n, and real ones have a little of their own.
        return autocovariance < Math.Clamp(2.2 / Math.Sqrt(values.Length), 0.3, 0.5) * variance;
    }

    private static bool FindJumps(string asset, HistoryTable table, double[] values, Findings findings)
    {
        const double TicksInJump = 50;
        const double DaysMove = 0.05;
        bool IsJump(int t)
        {
            double factor = Math.Max(values[t], values[t - 1]) / Math.Min(values[t], values[t - 1]);
            bool likeSplit = factor >= BeyondCrashes || Math.Abs(factor / SmallestSplit - 1) < DaysMove;
            if (!likeSplit || values[t] <= 0 || values[t - 1] <= 0 || table.Holes.Contains(t - 1))
            {
                return false;
            }

            return Math.Log(factor) > OutOfLine * UsualMove(values, t, LogRatio)
                && Difference(values[t], values[t - 1]) > TicksInJump * Tick(values, t);
        }

        bool movesFar = values.Max() > (1 - DaysMove) * SmallestSplit * values.Min();
        int[] jumps = movesFar ? [.. Enumerable.Range(1, values.Length - 1).Where(IsJump)] : [];
        if (jumps is [int first, ..])
        {
            findings.Add(
                $"{Words.Quote(asset)} jumps from {Words.Number(values[first - 1])} to {Words.Number(values[first])} on "
                    + Findings.On(table.Dates[first], jumps.Length),
                "That looks like a split, a change of unit or a slip, but was used as a day's move. If it is none, "
                    + "use adjusted prices, or start after it with \"from\"."
            );
        }

        return jumps.Length > 0;
    }

    private static void CheckStale(string asset, DateOnly[] dates, double[] values, Findings findings)
    {
        const string Advice =
            "A stale price makes the volatility too low. Correct it, or leave those dates out with \"from\" and \"to\".";
        const double MostlyStill = 0.75;
        const double TicksInUsualMove = 2.5;
        bool IsStill(int t) => values[t] == values[t - 1];
        int still = 0;
        (int Start, int Length) longest = (0, 0);
        for (int start = 1; start < values.Length; start++)
        {
            int end = start;
            while (end < values.Length && IsStill(end))
            {
                end++;
            }

            if (end - start >= Math.Max(ShortestStaleRun, longest.Length + 1))
            {
                // Laplace's estimate of the chance of a still day, from the days around the run.
                int[] around =
                [
                    .. Enumerable
                        .Range(start - Window, Window)
                        .Concat(Enumerable.Range(end, Window))
                        .Where(t => t > 0 && t < values.Length),
                ];
                double chance = (around.Count(IsStill) + 1.0) / (around.Length + 2);
                bool coarse = UsualMove(values, start, Difference) < TicksInUsualMove * Tick(values, start);
                longest = !coarse && values.Length * Math.Pow(chance, end - start) < Unlikely ? (start, end - start) : longest;
            }

            still += end - start;
            start = end;
        }

        if (longest.Length > 0)
        {
            findings.Add(
                $"{Words.Quote(asset)} stays at {Words.Number(values[longest.Start])} for "
                    + $"{Words.Count(longest.Length + 1, "date")}, from {Words.Date(dates[longest.Start - 1])} to "
                    + $"{Words.Date(dates[longest.Start + longest.Length - 1])}",
                Advice
            );
        }
        else if (values.Length > Window && still > MostlyStill * values.Length)
        {
            findings.Add(
                $"{Words.Quote(asset)} is unchanged on {Words.Count(still)} of the {Words.Count(values.Length, "date")} from "
                    + $"{Words.Date(dates[0])}",
                Advice
            );
        }
    }

    /// <summary>0, −1, and nines such as −99, 999.99 and −9999.</summary>
    private static bool IsUsualPlaceholder(double value)
    {
        double size = Math.Abs(value);
        if (size < 99 || (long)size % 10 != 9)
        {
            return value is 0 or -1;
        }

        double whole = Math.Floor(size) + 1;
        return whole == Math.Pow(10, Math.Round(Math.Log10(whole))) && (size == whole - 1 || whole - size < 0.101);
    }

    /// <summary>
    /// The median size of the moves that are not 0, before a place or after it, whichever is larger: a crisis changes it, and
    /// a split does not. Infinite if there are none.
    /// </summary>
    private static double UsualMove(double[] values, int at, Func<double, double, double> size)
    {
        const int Fewest = 5;
        double[] Moves(int first) =>
            [
                .. Enumerable
                    .Range(first, Window)
                    .Where(t => t > 0 && t < values.Length)
                    .Select(t => size(values[t], values[t - 1]))
                    .Where(move => move > 0),
            ];
        static double Median(double[] moves) => moves.Order().ElementAt((moves.Length - 1) / 2);

        double[] before = Moves(at - Window);
        double[] after = Moves(at + 1);
        if (before.Length >= Fewest && after.Length >= Fewest)
        {
            return Math.Max(Median(before), Median(after));
        }

        return before.Length + after.Length == 0 ? double.PositiveInfinity : Median([.. before, .. after]);
    }

    /// <summary>The last decimal place that the values around a place use.</summary>
    private static double Tick(double[] values, int at)
    {
        const int MostDecimals = 10;
        double[] near = values[Math.Max(0, at - Window)..Math.Min(values.Length, at + Window)];
        int decimals = Enumerable
            .Range(0, MostDecimals)
            .FirstOrDefault(places => near.All(value => Math.Round(value, places) == value), MostDecimals);
        return Math.Pow(10, -decimals);
    }

    private static double Difference(double one, double other) => Math.Abs(one - other);

    private static double LogRatio(double one, double other) => Math.Abs(Math.Log(one / other));
}
