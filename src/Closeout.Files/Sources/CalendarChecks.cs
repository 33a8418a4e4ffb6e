using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Looks for dates that do not make a daily history: holes, series that stop, and rows far apart.</summary>
internal sealed class CalendarChecks(HistoryTable table, IReadOnlyList<string> assets, Findings findings)
{
    /// <summary>A weekend with a holiday on each side of it parts two trading days by this many days.</summary>
    private const int LongWeekend = 5;

    /// <summary>A series that lacks this many of the last dates has stopped, and is not just on holiday.</summary>
    private const int DatesMissedAtEnd = 4;

    /// <summary>Holidays that differ between exchanges cost far less than this share of the dates.</summary>
    private const double ShareLost = 0.2;

    /// <summary>A history that keeps this many dates is long enough, whatever it might have had.</summary>
    private const int AmpleDates = 60;

    /// <summary>Checks a table, given each asset's own quotes, the dates that have any, and the last that has a row.</summary>
    public void Run(List<Quote>[] own, DateOnly[] quoted, DateOnly end)
    {
        DateOnly[] dates = table.Dates;
        foreach (int t in table.Holes)
        {
            int Inside(int j) => own[j].Count(quote => quote.Date > dates[t] && quote.Date < dates[t + 1]);
            int[] inside = [.. Enumerable.Range(0, assets.Count).Select(Inside)];
            int fewest = inside.Min();
            findings.Add(
                $"no value of {Words.List(assets.Where((_, j) => inside[j] == fewest), most: 3)} is used in the "
                    + $"{Words.Count(dates[t + 1].DayNumber - dates[t].DayNumber)} days from {Words.Date(dates[t])} to "
                    + $"{Words.Date(dates[t + 1])}",
                "A change across such a hole is not one day's, and was left out for every asset. Fill the hole, "
                    + "or keep to one side of it with \"from\" or \"to\"."
            );
        }

        int inHoles = table.Holes.Sum(t => quoted.Count(date => date > dates[t] && date < dates[t + 1]));
        for (int j = 0; j < assets.Count; j++)
        {
            CheckCover(assets[j], own[j], quoted, end, inHoles);
        }

        int[] steps = [.. PriceHistory.Steps(dates).Where((_, t) => !table.Holes.Contains(t))];
        int[] wide = [.. steps.Where(step => step >= LongWeekend).Order()];
        if (wide.Length > 1 && wide.Length > ShareLost * steps.Length)
        {
            int first = Array.FindIndex(PriceHistory.Steps(dates), step => step >= LongWeekend);
            findings.Add(
                $"{Words.Percent((double)wide.Length / steps.Length)} of the rows used for {Words.List(assets, most: 3)} are "
                    + $"about {wide[wide.Length / 2]} days apart, from {Words.Date(dates[first])}",
                "\"horizonDays\" counts rows, so each of these is taken as one day. Use daily prices, "
                    + "or give the horizon in rows."
            );
        }

        CheckWeekends();
    }

    /// <summary>Dates that one asset lacks are lost to all.</summary>
    private void CheckCover(string asset, List<Quote> own, DateOnly[] quoted, DateOnly end, int inHoles)
    {
        int kept = table.Dates.Length;
        int before = Array.BinarySearch(quoted, own[0].Date);
        int after = quoted.Length - 1 - Array.BinarySearch(quoted, own[^1].Date);
        int between = quoted.Length - before - after - own.Count;
        if (after >= DatesMissedAtEnd || end.DayNumber - own[^1].Date.DayNumber > PriceHistory.LongestHoliday)
        {
            findings.Add(
                $"{Words.Quote(asset)} ends early, on {Words.Date(own[^1].Date)}, while the rows go on to {Words.Date(end)}",
                "The history stops there for every asset, and so the prices are old. Complete the series, or set \"to\"."
            );
        }

        if (before > kept && kept < AmpleDates)
        {
            findings.Add(
                $"{Words.Quote(asset)} starts late, on {Words.Date(own[0].Date)}, "
                    + $"which leaves {kept} of {Words.Count(quoted.Length, "date")}",
                "The history starts there for every asset. Complete the series, or set \"from\"."
            );
        }

        // Beside an asset that trades at weekends, the others lack those days and no change spans more than a trading day.
        bool IsWeekday(DateOnly date) => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);
        if (between - inHoles > Math.Max(DatesMissedAtEnd, ShareLost * own.Count))
        {
            DateOnly[] lacking = [.. quoted[before..^after].Except(own.Select(quote => quote.Date)).Where(IsWeekday)];
            if (lacking.Length - inHoles > Math.Max(DatesMissedAtEnd, ShareLost * own.Count))
            {
                findings.Add(
                    $"{Words.Quote(asset)} has no value on {Words.Count(lacking.Length, "date")} that others have, "
                        + $"from {Words.Date(lacking[0])}",
                    "Those dates were dropped for every asset, so that many changes span more than a day. Complete the series."
                );
            }
        }
    }

    private void CheckWeekends()
    {
        const int Enough = 6;
        int[] weekends =
        [
            .. Enumerable
                .Range(1, table.Dates.Length - 1)
                .Where(t => table.Dates[t].DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday),
        ];
        if (weekends.Length >= Enough && table.Series.All(values => weekends.All(t => values[t] == values[t - 1])))
        {
            findings.Add(
                $"on {Words.Count(weekends.Length)} weekend dates, from {Words.Date(table.Dates[weekends[0]])}, "
                    + $"the values of {Words.List(assets, most: 3)} repeat the day before",
                "Days without trading make the volatility too low. Remove those rows."
            );
        }
    }
}
