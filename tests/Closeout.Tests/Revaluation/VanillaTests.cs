using System.Globalization;
using Closeout.Revaluation;

namespace Closeout.Tests.Revaluation;

public class VanillaTests
{
    /// <summary>Haug's Complete Guide to Option Pricing Formulas gives four decimals, as QuantLib's tests list them.</summary>
    [Fact]
    public void EuropeanValues_AreThosePublished()
    {
        Row[] rows = Rows("european.csv", american: false);

        Assert.Equal(43, rows.Length);
        Assert.All(rows, row => Assert.Equal(row.Value, row.Option.Value(row.Volatility), 1e-4));
    }

    /// <summary>The true values are QuantLib 1.29's, at high precision. The errors are those that the docs state.</summary>
    [Theory]
    [InlineData("futures", 37, 0.7, 2.3, 0.25)]
    [InlineData("spot", 29, 3.0, 14.3, 1.61)]
    [InlineData("long", 20, 12.4, 24.7, 5.91)]
    public void TheAmericanRule_FallsShortByWhatTheDocsSay(string kind, int count, double mean, double worst, double ofStrike)
    {
        Row[] rows =
        [
            .. Rows("american.csv", american: true)
                .Where(row => kind == (row.Yield == row.Option.Rate ? "futures" : row.Option.Years <= 1 ? "spot" : "long")),
        ];
        static double Shortfall(Row row) => 100 * (row.Value - row.Option.Value(row.Volatility));

        Assert.Equal(count, rows.Length);
        Assert.All(rows, row => Assert.True(Shortfall(row) > -1e-10));
        Assert.Equal(mean, rows.Average(row => Shortfall(row) / row.Value), 0.05);
        Assert.Equal(worst, rows.Max(row => Shortfall(row) / row.Value), 0.05);
        Assert.Equal(ofStrike, rows.Max(row => Shortfall(row) / row.Option.Strike), 0.005);
        Assert.Contains(
            FormattableString.Invariant($"| {count} | {mean:F1}% | {worst:F1}% | {ofStrike:F2}% |"),
            File.ReadAllText(Repository.Path("docs/options.md"))
        );
    }

    /// <summary>The values are mpmath's, in 60 digits. QuantLib 1.29 agrees with each to 3·10⁻¹¹ of its size.</summary>
    [Theory]
    [InlineData(OptionModel.Black, OptionType.Call, 100, 101, 1, 0.03, 0.2, 0.09622355498381359)]
    [InlineData(OptionModel.Black, OptionType.Put, 100, 80, 1, 0.03, 0.2, 1.7729515601166985e-102)]
    [InlineData(OptionModel.Black, OptionType.Call, 100, 400, 30, 0, 0.25, 8.770270709389531e-84)]
    [InlineData(OptionModel.Black, OptionType.Put, 59732.767, 10000, 14, 0.007, 0.9, 7.625063296404477e-22)]
    [InlineData(OptionModel.Black, OptionType.Put, 100, 110, 730, -0.0075, 0.3, 23.42454590890726)]
    [InlineData(OptionModel.Black, OptionType.Call, 100, 90, 3650, 0.05, 2.5, 60.64862265429936)]
    [InlineData(OptionModel.Normal, OptionType.Call, -37.63, -20, 21, 0.01, 90, 2.518170129321006)]
    [InlineData(OptionModel.Normal, OptionType.Put, -0.25, 0, 365, -0.005, 0.6, 0.386777199300034)]
    [InlineData(OptionModel.Normal, OptionType.Call, 0, 0, 1, 0, 12, 0.2505791199537634)]
    [InlineData(OptionModel.Normal, OptionType.Put, 5, -60, 7, 0.02, 20, 5.0592017371135775e-123)]
    public void HardCases_KeepTheirDigits_BothWays(
        OptionModel model,
        OptionType type,
        double forward,
        double strike,
        int days,
        double rate,
        double volatility,
        double value
    )
    {
        var option = new Vanilla(type, forward, strike, days / 365.0, rate, model, American: false);

        Assert.Equal(1, option.Value(volatility) / value, 1e-9);
        Assert.Equal(1, option.ImpliedVolatility(value) / volatility, 1e-10);
    }

    [Fact]
    public void ACallLessAPut_IsAForward() =>
        Assert.All(
            Random(2_000, furthest: 8),
            each =>
            {
                (Vanilla option, double volatility) = each;
                double call = (option with { Type = OptionType.Call }).Value(volatility);
                double put = (option with { Type = OptionType.Put }).Value(volatility);
                double forward = Math.Exp(-option.Rate * option.Years) * (option.Forward - option.Strike);
                Assert.Equal(forward, call - put, 1e-14 * (option.Size + call));
            }
        );

    /// <summary>Central differences over a thousandth of a deviation are good to about a millionth.</summary>
    [Fact]
    public void Greeks_AreFiniteDifferences() =>
        Assert.All(
            Random(2_000, furthest: 4),
            each =>
            {
                (Vanilla option, double volatility) = each;
                double unit = option.Model == OptionModel.Black ? option.Forward : 1;
                double width = volatility * Math.Sqrt(option.Years) * unit;
                double step = 1e-3 * (option.Model == OptionModel.Black ? Math.Min(width, unit) : width);
                Vanilla outside = option with { Type = option.Forward < option.Strike ? OptionType.Call : OptionType.Put };
                double At(Vanilla of, double shift) => (of with { Forward = of.Forward + shift }).Value(volatility);

                (double delta, double gamma, double vega) = option.Greeks(volatility);

                Assert.Equal((At(option, step) - At(option, -step)) / (2 * step), delta, 1e-5);
                Assert.Equal((At(outside, step) - (2 * At(outside, 0)) + At(outside, -step)) / step / step, gamma, 1e-4 * gamma);
                double bumped = outside.Value(volatility * 1.0001) - outside.Value(volatility * 0.9999);
                Assert.Equal(bumped / (0.0002 * volatility), vega, 1e-5 * vega);
            }
        );

    /// <summary>In the money, rounding loses some of the time value, so the volatility is held only by its vega.</summary>
    [Fact]
    public void AValue_ImpliesItsOwnVolatility() =>
        Assert.All(
            Random(20_000, furthest: 25),
            each =>
            {
                (Vanilla option, double volatility) = each;
                double price = option.Value(volatility);
                double lost = option.Intrinsic > 0 ? 2e-13 * option.Size * option.Discount : 0;

                double implied = option.ImpliedVolatility(price);

                Assert.False(option.IsOutOfReach(price));
                Assert.Equal(price, option.Value(implied), (1e-8 * price) + lost);
                if (implied > 0 || option.Intrinsic == 0)
                {
                    Assert.Equal(volatility, implied, (1e-9 * volatility) + (lost / option.Greeks(volatility).Vega));
                }
            }
        );

    [Theory]
    [InlineData(99.99)]
    [InlineData(99.99999999999)]
    public void APriceJustUnderTheCeiling_HasAVolatility(double price)
    {
        var option = new Vanilla(OptionType.Call, 100, 120, 0.5, 0, OptionModel.Black, American: false);

        Assert.Equal(price, option.Value(option.ImpliedVolatility(price)), 1e-12);
        Assert.True(option.IsOutOfReach(100));
    }

    [Theory]
    [InlineData(OptionModel.Black, 0, 0.3)]
    [InlineData(OptionModel.Black, 2, 0)]
    [InlineData(OptionModel.Normal, 0, 30)]
    [InlineData(OptionModel.Normal, 2, 0)]
    public void WithNoTimeOrNoVolatility_AnOptionIsItsDiscountedPayoff(OptionModel model, double years, double volatility)
    {
        var put = new Vanilla(OptionType.Put, 90, 100, years, 0.05, model, American: false);
        double discount = Math.Exp(-0.05 * years);

        Assert.Equal(10 * discount, put.Value(volatility), 1e-14);
        Assert.Equal((-discount, 0, 0), put.Greeks(volatility));
        Assert.Equal((0, 0, 0), (put with { Forward = 110 }).Greeks(volatility));
        Assert.Equal(0, (put with { Forward = 100 }).Value(volatility));
        Assert.Equal(-discount / 2, (put with { Forward = 100 }).Greeks(volatility).Delta);
        Assert.Equal(0, put.ImpliedVolatility(10 * discount));
    }

    [Fact]
    public void AtAForwardOfZero_APutIsWorthItsStrike()
    {
        var put = new Vanilla(OptionType.Put, 0, 100, 2, 0, OptionModel.Black, American: false);

        Assert.Equal((100, (-1, 0, 0)), (put.Value(0.3), put.Greeks(0.3)));
    }

    [Fact]
    public void AnAmericanOptionAtItsIntrinsicValue_MovesAsItsUnderlying()
    {
        var put = new Vanilla(OptionType.Put, 50, 100, 2, 0.05, OptionModel.Black, American: true);

        Assert.Equal(50, put.Value(0.1));
        Assert.Equal((-1, 0, 0), put.Greeks(0.1));
        Assert.Equal(0, put.ImpliedVolatility(50));
        Assert.Equal(51, put.Value(put.ImpliedVolatility(51)), 1e-12);
    }

    /// <summary>From a day to ten years, at rates of either sign, with strikes up to some deviations from the forward.</summary>
    private static IEnumerable<(Vanilla Option, double Volatility)> Random(int count, double furthest)
    {
        var random = new Random(count);
        for (int k = 0; k < count; k++)
        {
            bool normal = random.Next(2) == 0;
            double years = Math.Floor(Math.Pow(3650, random.NextDouble())) / 365;
            double volatility = (normal ? 100 : 1) * Math.Pow(10, random.Between(-2, 0.2));
            double forward = normal ? random.Between(-50, 50) : Math.Pow(10, random.Between(-2, 5));
            double away = furthest * Math.Pow(random.Between(-1, 1), 3) * volatility * Math.Sqrt(years);
            double strike = normal ? forward + away : forward * Math.Exp(away);
            (var type, OptionModel model) = ((OptionType)random.Next(2), normal ? OptionModel.Normal : OptionModel.Black);
            yield return (new Vanilla(type, forward, strike, years, random.Between(-0.03, 0.1), model, false), volatility);
        }
    }

    private static Row[] Rows(string file, bool american)
    {
        Row Parse(string[] cells)
        {
            double[] x = [.. cells[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            (double strike, double spot, double yield, double rate, double years) = (x[0], x[1], x[2], x[3], x[4]);
            OptionType type = Enum.Parse<OptionType>(cells[0], ignoreCase: true);
            double forward = spot * Math.Exp((rate - yield) * years);
            return new Row(new Vanilla(type, forward, strike, years, rate, OptionModel.Black, american), yield, x[5], x[6]);
        }

        string path = Repository.Path($"tests/Closeout.Tests/Revaluation/{file}");
        return [.. File.ReadLines(path).Where(line => line[0] != '#').Skip(1).Select(line => Parse(line.Split(',')))];
    }

    private sealed record Row(Vanilla Option, double Yield, double Volatility, double Value);
}
