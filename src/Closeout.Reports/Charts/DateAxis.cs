using System.Globalization;

namespace Closeout.Reports.Charts;

/// <summary>A scale from dates to a span of the picture, with ticks on whole days, months or years.</summary>
internal sealed class DateAxis(DateOnly first, DateOnly last, double start, double end)
{
    private const int MostTicks = 9;

    /// <summary>From the finest to the coarsest: which dates have a tick, and how they are written.</summary>
    private static readonly (Func<DateOnly, bool> HasTick, string Format)[] Steps =
    [
        .. from days in new[] { 1, 2, 7, 14 }
        select Step(date => date.DayNumber % days == 0, "d MMM yy"),
        .. from months in new[] { 1, 3, 6 }
        select Step(date => date.Day == 1 && (date.Month - 1) % months == 0, "MMM yyyy"),
        .. from years in new[] { 1, 2, 5, 10, 20, 50, 200, 2000 }
        select Step(date => date.DayOfYear == 1 && date.Year % years == 0, "yyyy"),
    ];

    /// <summary>The room that one day has.</summary>
    public double DayWidth => (end - start) / (last.DayNumber - first.DayNumber + 1);

    public (DateOnly Date, string Text)[] Ticks()
    {
        IEnumerable<DateOnly> dates = Enumerable.Range(0, last.DayNumber - first.DayNumber + 1).Select(first.AddDays);
        (Func<DateOnly, bool> hasTick, string format) = Steps.First(step => !dates.Where(step.HasTick).Skip(MostTicks).Any());
        return [.. dates.Where(hasTick).Select(date => (date, date.ToString(format, CultureInfo.InvariantCulture)))];
    }

    /// <summary>The middle of a date's room.</summary>
    public double At(DateOnly date) => start + (DayWidth * (date.DayNumber - first.DayNumber + 0.5));

    private static (Func<DateOnly, bool>, string) Step(Func<DateOnly, bool> hasTick, string format) => (hasTick, format);
}
