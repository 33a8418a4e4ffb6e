using Closeout.Stress;
using MathNet.Numerics.Distributions;
using static Closeout.Tests.Revaluation.MadeUpChain;

namespace Closeout.Tests.Revaluation;

/// <summary>A short book of 10 calls (C0) and 4 futures (C1) through its marks, against Black's formula written out.</summary>
public class MarkedOptionTests
{
    /// <summary>A dozen digits of a loss of about 100.</summary>
    private const double Tolerance = 1e-9;

    private static readonly double Weight = Math.Sqrt(30.0 / 73);

    [Theory]
    [InlineData(1)]
    [InlineData(0.8)]
    public void WithOnlyItsFactorsMarked_APriceChangesByItsValue_TimeIncluded(double fxRate)
    {
        OptionTerms terms = Call with { Forward = 101, FxRate = fxRate };

        // The index has no mark on the last date, and stays.
        Resolution result = Resolve(terms, price: 6, At(1, "A", 103), At(1, "I", 24), At(2, "I", 30), At(4, "A", 108));

        double volatility = 0.25 * Math.Pow(30.0 / 20, Weight);
        double price = 6 + (fxRate * (Black(109, volatility, 69) - Black(101, 0.25, 73)));
        Near([price, 107], result.Before[0].Price, Tolerance);
        Assert.Equal((10 * (price - 6)) + (4 * 8), result.Standing!.RealisedLoss, Tolerance);
        Assert.Equal(-10 * fxRate * Vega(109, volatility, 69), result.Greeks[0].Vega, 1e-6);
    }

    [Fact]
    public void AnOptionsOwnMark_SetsItsVolatility_ForTheDaysAfter()
    {
        double mark = Black(104, 0.4, 72);

        Resolution result = Resolve(Call, null, At(1, "A", 104), At(1, "C0", mark), At(2, "A", 102), At(2, "I", 22));

        Assert.Equal(Black(102, 0.4 * Math.Pow(1.1, Weight), 71), result.Before[0].Price[0], Tolerance);
    }

    [Fact]
    public void AMarkWithNoTimeValue_LeavesTheVolatilityAsItWas()
    {
        Resolution result = Resolve(Call, null, At(1, "A", 110), At(1, "C0", 10), At(2, "A", 111));

        Assert.Equal(10 + Black(111, 0.25, 71) - Black(110, 0.25, 72), result.Before[0].Price[0], Tolerance);
    }

    [Theory]
    [InlineData(104, 4)]
    [InlineData(97, 0)]
    public void AnExpiredOption_SettlesOnce_AndLeavesTheBook(double underlying, double intrinsic)
    {
        OptionTerms soon = Call with { Expiry = Today.AddDays(2) };

        Resolution result = Resolve(soon, 0.7, At(1, "A", 101), At(3, "A", underlying), At(4, "A", 120), At(4, "C0", 20));

        Assert.Equal((10 * (intrinsic - 0.7)) + (4 * 20), result.Standing!.RealisedLoss, Tolerance);
        Assert.Equal<double>([0, -4], result.Book);
        Assert.Equal(intrinsic > 0, result.CodedWarnings.Any(each => each.Code == WarningCode.OptionsExpired));
    }

    [Fact]
    public void ANamedStress_StartsFromTheLastMarks()
    {
        var rally = new StressScenario("rally", [0, 0, 0, 0]) { RelativeMoves = [0.1, 0, 0, 0] };
        Model model = Book(Call, null, At(3, "A", 110)) with { Waterfall = new() { Scenarios = [rally] } };

        WaterfallResult result = Desk.Prepare(model).Waterfall();

        Assert.Equal((10 * (Black(121, 0.25, 70) - Black(110, 0.25, 70))) + (4 * 11), result.StressLoss, Tolerance);
    }

    [Theory]
    [InlineData("1 I 21", "holds 'C1', with no mark on the last date, 2026-03-03. Add it, or that of 'A'.")]
    [InlineData("1 C0 5,1 C1 100", "holds 'C0', and an option needs its underlying's mark")]
    [InlineData("1 C1 100,2 A 101", "no mark on 2026-03-04 for 'C1', marked on 2026-03-03 without 'A'")]
    [InlineData("1 A 101,1 C0 102", "default.marks[1].price: no volatility gives 'C0' so high a price")]
    [InlineData("1 A 101,1 I 0", "default.marks[1].price: 'I' moves by shares of its level")]
    public void MarksThatCannotValueTheBook_AreRefused(string marks, string expected)
    {
        static Mark Parse(string[] words) => At(words[0][0] - '0', words[1], Convert.ToInt32(words[2], 10));
        Model model = Book(Call, null, [.. marks.Split(',').Select(text => Parse(text.Split(' ')))]);

        Assert.Contains(expected, Assert.Throws<InvalidModelException>(() => Desk.Prepare(model)).Message);
    }

    [Fact]
    public void AFillAfterTheExpiry_IsRefused()
    {
        Model model = Book(Call, null);
        model = model with { Default = model.Default with { Fills = [new(Today.AddDays(74), "C0", 1, 5)] } };

        Assert.Contains("'C0' expired on 2026-05-14", Assert.Throws<InvalidModelException>(() => Desk.Prepare(model)).Message);
    }

    private static Mark At(int day, string name, double price) => new(Today.AddDays(day), name, price);

    /// <summary>A call struck at 100.</summary>
    private static double Black(double forward, double volatility, int days)
    {
        double width = volatility * Math.Sqrt(days / 365.0);
        double d = (Math.Log(forward / 100) / width) + (width / 2);
        return (forward * Normal.CDF(0, 1, d)) - (100 * Normal.CDF(0, 1, d - width));
    }

    private static double Vega(double forward, double volatility, int days) =>
        (Black(forward, volatility + 1e-5, days) - Black(forward, volatility - 1e-5, days)) / 2e-3;

    /// <summary>The future stands 1 below its underlying.</summary>
    private static Model Book(OptionTerms terms, double? price, params Mark[] marks)
    {
        var model = new Model(MarketOf(On(terms, price), On(null, 99)), [], new DefaultEvent("D", ["M0"]) { Marks = [.. marks] });
        return model.Holding(new() { [0] = -10, [1] = -4 });
    }

    private static Resolution Resolve(OptionTerms terms, double? price, params Mark[] marks) =>
        Desk.Prepare(Book(terms, price, marks)).Resolve();
}
