using Closeout.Files.Tables;
using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Tables;

/// <summary>A figure means the same wherever its unit is stated, in every kind of table.</summary>
public class UnitTests
{
    private const string Euros = Moments + """, "currency": "EUR" """;

    [Theory]
    [InlineData("Posted margin, in EUR millions", "millions of EUR")]
    [InlineData("All amounts in thousands of USD", "thousands of USD")]
    [InlineData("IM ($000)", "thousands of $")]
    [InlineData("IM (£m)", "millions of GBP")]
    [InlineData("margin_kUSD", "thousands of USD")]
    [InlineData("Beträge in TEUR", "thousands of EUR")]
    [InlineData("Shock [bp]", "basis points (bp)")]
    [InlineData("Moves are in per cent", "%")]
    [InlineData("% change in price", "%")]
    [InlineData("All shocks are percentages of the last close", "%")]
    [InlineData("Price (GBp)", "GBX")]
    [InlineData("Settle (ZAr)", "ZAC")]
    [InlineData("Margin at 99% confidence", "")]
    [InlineData("Euribor 3 M", "")]
    [InlineData("Desk B", "")]
    [InlineData("Try again tomorrow", "")]
    [InlineData("A loss of 2 million", "")]
    public void AUnit_IsToldFromOtherWords(string text, string unit) => Assert.Equal(unit, Unit.In(text).ToString());

    [Theory]
    [InlineData("name,margin\nA,2500000\nB,40000\n")]
    [InlineData("Account type: M\nname,margin\nA,2500000\nB,40000\n")]
    [InlineData("name,margin\nA,2.5m\nB,EUR 40k\n")]
    [InlineData("name,margin (EUR m)\nA,2.5\nB,0.04\n")]
    [InlineData("name,margin\n,thousands\nA,2500\nB,40\n")]
    [InlineData("name,margin,unit\nA,2.5,millions\nB,40,EUR k\n")]
    [InlineData("Posted margin in thousands\nname,margin\nA,2500\nB,40\n")]
    [InlineData("Unit:,EUR million\nname,margin\nA,2.5\nB,0.04\n")]
    [InlineData("name;margin\nA;2,5\nB;0,04\nAll figures in millions\n")]
    [InlineData("In thousands\nname,margin\nA,2.5m\nB,40\n")]
    public void PostedAmounts_AreScaled(string table) => Assert.Equal([2_500_000, 40_000], Margins(Posted(table)));

    [Theory]
    [InlineData("#,##0.0&quot; m&quot;", 2_500_000)]
    [InlineData("#,##0&quot;k&quot;", 2_500)]
    [InlineData("#,##0.0,,&quot; m&quot;", 2.5)]
    [InlineData("#,##0,&quot;k&quot;", 2.5)]
    [InlineData("[$€-407]#,##0.00", 2.5)]
    public void AFormatsScale_CountsUnlessItOnlyShortensTheFigure(string format, double margin) =>
        Assert.Equal([margin, 7], Margins(Posted(Formatted(format, ["name", "margin"], ["A", "<s='2'><v>2.5</v>"], ["B", 7]))));

    [Theory]
    [InlineData("name,margin\nA,5%\n", "expected an amount of money, but found a figure in %")]
    [InlineData("name,margin (thousands)\nA,2.5m\n", "said to be in millions, and also in thousands")]
    [InlineData("In millions\nname,margin\nA,2\nAmounts in thousands\n", "said to be in thousands, and also in millions")]
    [InlineData("name,margin (USD)\nA,2\n", "these amounts are in USD, but the market's are in EUR")]
    [InlineData("name,margin,currency\nA,2,EUR\nB,3,GBP\n", "others are in GBP")]
    [InlineData("name,margin\nA,€2\nB,$3\n", "others are in $")]
    [InlineData("name,pd\nA,2k\n", "expected a fraction or a percentage")]
    [InlineData("name,margin\nA,#N/A\nB,3\n", "a lookup that failed")]
    public void AUnitThatCannotBeApplied_Stops(string table, string message) => Says(message, () => Posted(table));

    [Fact]
    public void ATitlesScale_IsForAmountsAlone_AndIsReported()
    {
        ModelFile file = Posted("In millions\nname,margin,pd (%)\nA,2,3\nB,1,4\n");

        Assert.Equal([2e6, 1e6], Margins(file));
        Assert.Equal([0.03, 0.04], file.Model.Exchanges[0].Participants.Select(each => each.DefaultProbability));
        Warns("so 'margin' were read in millions", file);
    }

    [Theory]
    [InlineData("name,Oil,Gas\nFall,-8%,2\nRise,5%,-1\n")]
    [InlineData("name,Oil,Gas (EUR)\nFall,-8%,2\nRise,5%,-1\nTotal,-3%,1\n")]
    [InlineData("asset,Fall,Rise,Total\nOil,-8%,5%,-3%\nGas,2,-1,1\n")]
    [InlineData("name,Oil (%),Gas (abs)\nFall,-8,2\nRise,5,-1\n")]
    [InlineData("name,Oil,Gas\n,%,points\nFall,-8,2\nRise,5,-1\n")]
    [InlineData("asset,unit,Fall,Rise\nOil,%,-8,5\nGas,absolute,2,-1\n")]
    [InlineData("Moves in percent\nname,Oil,Gas (points)\nFall,-8,2\nRise,5,-1\n")]
    [InlineData("scenario,asset,shock\nFall,Oil,-8%\nRise,Gas,-1\nFall,Gas,2\nRise,Oil,5%\n")]
    [InlineData(
        "scenario,asset,shock,type\nFall,Oil,-0.08,relative\n,Gas,2,absolute\nRise,Oil,0.05,relative\n,Gas,-1,absolute\n"
    )]
    public void Stresses_AreTheSame_InAnyLayoutAndUnit(string table) =>
        Assert.Equal(
            ["Fall 0 2 -0.08 0", "Rise 0 -1 0.05 0"],
            Stressed(table)
                .Model.Waterfall.Scenarios.Select(each =>
                    string.Join(' ', [each.Name, .. each.PriceMoves.Concat(each.RelativeMoves).Select(Words.Number)])
                )
        );

    [Theory]
    [InlineData("name,Oil,Gas\nFall,-80bp,2\n", "but found a figure in basis points")]
    [InlineData("Shocks in standard deviations\nname,Oil,Gas\nFall,-3,2\n", "but found a figure in standard deviations")]
    [InlineData("name,Oil (USD),Gas\nFall,-8,2\n", "the moves of 'Oil' are in USD, but its prices are in EUR")]
    [InlineData("name,Oil (cents),Gas\nFall,-800,2\n", "the moves of 'Oil' are in CENTS")]
    [InlineData("name,Oil (relative),Gas\nFall,-8,2\n", "a relative figure with no % sign")]
    [InlineData("name,Oil (points),Gas\nFall,-8%,2\n", "said to be in %, and also in price units")]
    [InlineData("scenario,asset,shock\nFall,Oil,-8\nFall,Gas,2\nRise,Oil,5\n", "the stress 'Rise' has no move for 'Gas'")]
    [InlineData("scenario,asset,shock\nFall,Oil,-8\nFall,Gas,2\nFall,Oil,5\n", "'Oil' is also on line 2")]
    public void AStressInDoubt_Stops(string table, string message) => Says(message, () => Stressed(table));

    [Fact]
    public void AShareNamedLikeAUnit_IsAName()
    {
        string model = Text(Moments.Replace("Oil", "BP"), more: """ "waterfall": {"scenarios": "t"} """);

        Assert.Equal([-8, 2], Read(model, "asset,Fall\nBP,-8\nGas,2\n").Model.Waterfall.Scenarios[0].PriceMoves.ToArray());
    }

    [Fact]
    public void StressesThatAreAllTiny_AreQuestioned()
    {
        Warns("If -0.08 means -8% of the price", Stressed("name,Oil,Gas\nFall,-0.08,0.02\n"));
        IsQuiet(Stressed("name,Oil,Gas\nFall,-8,0.02\n"));
    }

    [Theory]
    [InlineData("asset,multiplier,currency\nOil,\"1,000 barrels\",USd\nGas,1,EUR\n", 5)]
    [InlineData("asset,multiplier,currency\nOil,1k,USD\nGas,1,EUR\n", 500)]
    [InlineData("asset,multiplier (x1000),Quoted in\nOil,1,USD\nGas,0.001,EUR\n", 500)]
    public void AContractsSizeAndCurrency_ReachItsValue(string table, double eurosForAPoint)
    {
        ModelFile file = Read(Text(Euros + """, "fxRates": {"USD": 0.5}, "contracts": "t" """), table);

        double units = ((ObservedPosition)file.Model.Exchanges[0].Participants[0].Exposure).Position[0];
        Assert.Equal(10 * 70 * eurosForAPoint, units * ((EllipticalMarket)file.Model.Market).Mean[0], 1e-6); // rounding only
    }

    [Fact]
    public void PenceBesideOtherPrices_WithNoRates_AreQuestioned()
    {
        const string Both = """ "assets": ["Oil", "Gas"], "history": {"file": "t", "horizonDays": 1}, "contracts": "c.csv" """;
        string pence = Prices.Replace("Oil,Gas", "Oil (GBp),Gas (GBp)");

        Warns("but 'Gas' names no currency", WithPrices(Prices.Replace("Oil", "Oil (GBp)")));
        Warns("c.csv has 'Oil' in GBP", Read(Text(Both), pence, ("c.csv", "asset,currency\nOil,GBP\nGas,GBP\n")));
        IsQuiet(WithPrices(pence));
    }

    [Fact]
    public void ARateThatNothingNeeded_IsNamed() =>
        Warns("Nothing is quoted in 'USD'", Read(Text(Euros + """, "fxRates": {"USD": 0.5} """)));

    private static ModelFile Posted(object table) => Read(Text(Euros, Members + """, "settings": "t" """), table);

    private static ModelFile Stressed(string table) => Read(Text(Euros, more: """ "waterfall": {"scenarios": "t"} """), table);

    private static IEnumerable<double?> Margins(ModelFile file) =>
        file.Model.Exchanges[0].Participants.Select(each => each.PostedMargin);
}
