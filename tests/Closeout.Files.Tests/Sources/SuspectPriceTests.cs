using static System.Runtime.CompilerServices.FormattableStringFactory;
using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Sources;

/// <summary>Histories that are read rightly but are wrong. Day 20 is Monday 2 February.</summary>
public class SuspectPriceTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(1.5)]
    [InlineData(0.1)]
    [InlineData(100)]
    public void ASplitOrAChangeOfUnit_IsNamedWithItsDate(double factor) =>
        Assert.Matches(
            "'Gas' jumps from .* on 2026-02-02\\. ",
            WithGas(t => t < 20 ? factor * Gas[t] : Gas[t]).Warnings.Single()
        );

    [Theory]
    [InlineData(0)]
    [InlineData(38)]
    [InlineData(39)]
    public void ASlipAtEitherEnd_IsSeenToo(int day) => Warns("'Gas' jumps", WithGas(t => t == day ? 10 * Gas[t] : Gas[t]));

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(-999)]
    [InlineData(-99.99)]
    [InlineData(9999.99)]
    public void APlaceholder_IsDroppedAsAGap(double placeholder)
    {
        ModelFile file = WithGas(t => t is 20 or 21 ? placeholder : Gas[t]);

        AssertMarket(file, Between(t => t is not (20 or 21)));
        Assert.Matches("'Gas' is [-0-9.]+ on 2026-02-02 \\(and on 1 more date\\)", file.Warnings.Single());
    }

    [Theory]
    [InlineData("Date,Symbol,Settle,Expiry", "{0:O},Oil,{1},2026-09\n{0:O},Gas,{2},{3}", "Expiry")]
    [InlineData("Date,Product,Symbol,Settle", "{0:O},Oil,OIL,{1}\n{0:O},Gas,NG {3},{2}", "Symbol")]
    [InlineData("Date,Oil,Gas,Gas contract", "{0:O},{1},{2},{3}", "Gas contract")]
    public void ARollThatAColumnShows_IsNamed_UntilThatColumnIsIgnored(string header, string row, string column)
    {
        string table = Lines(header, t => Create(row, Days[t], Oil[t], Gas[t], t < 20 ? "2026-03" : "2026-06"));

        Assert.Matches($": for 'Gas', '{column}' goes from .* on 2026-02-02\\. ", WithPrices(table).Warnings.Single());
        IsQuiet(WithPrices(table, $"history.ignoreColumns={column}"));
    }

    [Fact]
    public void ACalendarMonth_OrAPromptDate_IsNoRoll() =>
        IsQuiet(
            WithPrices(
                Lines("Date,Month,Oil,Gas,Expiry", t => $"{Days[t]:O},{Days[t].Month},{Oil[t]},{Gas[t]},{Days[t].AddDays(90):O}")
            )
        );

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void ABackAdjustedSeries_NeedsAbsoluteChanges_AndOneThatGrowsDoesNot(int direction)
    {
        double Shifted(int t) => 50 + (direction * 2 * (t - 19.5)) + Gas[t] - Gas[0];

        Warns("relative changes give 'Gas'", WithGas(t => Shifted(t)));
        IsQuiet(WithGas(t => Shifted(t), "history.changes=absolute"));
        IsQuiet(WithGas(t => Gas[t] * Math.Pow(1.04, direction * t)));
    }

    [Fact]
    public void BlankVolumes_AreNamed_AndZerosAreNot()
    {
        static ModelFile With(string none) =>
            WithPrices(Lines("Date,Oil,Gas,Gas Volume", t => $"{Days[t]:O},{Oil[t]},{Gas[t]},{(t % 4 == 0 ? "900" : none)}"));

        Warns("'Gas' has no volume on 15 of the last 20 dates", With(""));
        Assert.DoesNotContain(With("0").Warnings, warning => warning.Contains("no volume on", StringComparison.Ordinal));
    }

    [Fact]
    public void TheSetting_SaysWhatIsAPlaceholder()
    {
        ModelFile named = WithGas(t => t == 20 ? -7 : Gas[t], "history.placeholders=-7");

        AssertMarket(named, Between(t => t != 20));
        IsQuiet(named);
        Assert.Equal(0, ((EllipticalMarket)WithGas(t => t == 39 ? 0 : Gas[t], "history.placeholders=").Model.Market).Mean[1]);
    }

    [Theory]
    [InlineData(20, 27, "for 8 dates, from 2026-02-02 to 2026-02-11")]
    [InlineData(30, 39, "for 10 dates, from 2026-02-16 to 2026-02-27")]
    [InlineData(1, 39, "'Gas'")]
    public void AStaleSeries_IsNamedWithItsDates(int first, int last, string dates) =>
        Warns(dates, WithGas(t => t >= first && t <= last ? Gas[first] : Gas[t]));

    [Fact]
    public void ASeriesThatEndsEarly_StartsLate_OrIsSparse_IsNamed()
    {
        Warns("'Gas' ends early, on 2026-02-02, while the rows go on to 2026-02-27", WithGas(t => t > 20 ? null : Gas[t]));
        Warns("'Gas' starts late, on 2026-02-16, which leaves 10 of 40 dates", WithGas(t => t < 30 ? null : Gas[t]));
        Warns("'Gas' has no value on 19 dates that others have, from 2026-01-06", WithGas(t => t % 2 == 1 ? null : Gas[t]));
    }

    [Fact]
    public void RowsThatAreWeeksApart_OrFilledOverWeekends_AreNamed()
    {
        Warns(
            "are about 7 days apart, from 2026-01-05",
            WithPrices(Lines("Date,Oil,Gas", t => $"{Days[0].AddDays(7 * t):O},{Oil[t]},{Gas[t]}"))
        );
        int Weekday(int t) => (5 * (t / 7)) + Math.Min(t % 7, 4);
        Warns(
            "on 10 weekend dates, from 2026-01-10",
            WithPrices(Lines("Date,Oil,Gas", t => $"{Days[0].AddDays(t):O},{Oil[Weekday(t)]},{Gas[Weekday(t)]}"))
        );
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(100, 0)]
    [InlineData(1, 1)]
    public void Returns_AreNotTakenForPrices(double unit, double centre) =>
        Warns(
            "the values of 'Gas', from 2026-01-06, look like returns",
            WithGas(t => t == 0 ? null : centre + (unit * ((Gas[t] / Gas[t - 1]) - 1)))
        );

    [Fact]
    public void TheChangeAcrossALongHole_IsLeftOut()
    {
        ModelFile Holed(string settings) => WithGas(t => t is > 10 and < 25 ? null : Gas[t], settings);

        AssertMarket(Holed(""), Between(t => t is <= 10 or >= 25).Where(step => step.From != 10));
        Assert.Contains(
            "no value of 'Gas' is used in the 21 days from 2026-01-19 to 2026-02-09",
            Holed("").Warnings.Single(),
            StringComparison.Ordinal
        );

        // The 11 dates before the hole hold 6 changes over 5 dates, and the 15 after it hold 10.
        Assert.Equal(16, ((ScenarioMarket)Holed("history.method=scenarios").Model.Market).Payoffs[0].Length);
    }

    [Fact]
    public void ACrash_AHoliday_AYieldNearZero_AndASpread_RaiseNoAlarm()
    {
        IsQuiet(WithGas(t => t < 20 ? Gas[t] : 0.75 * Gas[t]));
        IsQuiet(WithGas(t => t is (> 14 and < 21) or > 37 ? null : Gas[t]));
        IsQuiet(WithGas(t => ("0012100000000134211210001112332100125321"[t] - '0') / 100.0));
        IsQuiet(WithGas(t => Gas[t] - Gas[20]));
        IsQuiet(WithGas(t => Gas[t] - Gas[20] + 999));
    }

    [Fact]
    public void RandomWalksWithFatTails_RaiseNoAlarm()
    {
        var random = new Random(7);

        // Student's law with 4 degrees of freedom, by inversion (Shaw, 2006).
        double Move()
        {
            double u = random.NextDouble();
            double root = Math.Sqrt(4 * u * (1 - u));
            return Math.Sign(u - 0.5) * 2 * Math.Sqrt((Math.Cos(Math.Acos(root) / 3) / root) - 1);
        }

        for (int trial = 0; trial < 50; trial++)
        {
            double price = 5 + trial;
            IsQuiet(WithGas(_ => Math.Round(price *= Math.Exp(0.015 * Move()), 2)));
        }
    }

    private static ModelFile WithGas(Func<int, double?> gas, string settings = "") =>
        WithPrices(Lines("Date,Oil,Gas", t => $"{Days[t]:O},{Oil[t]},{gas(t)}"), settings);
}
