using static System.Runtime.CompilerServices.FormattableStringFactory;
using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Sources;

/// <summary>Units that a history or a table of scenarios states. Oil is in pence, and gas in pounds.</summary>
public class PriceUnitTests
{
    private const string History = """ "assets": ["Oil", "Gas"], "history": {"file": "t", "horizonDays": 5} """;
    private const string Scenarios = """ "assets": ["Oil", "Gas"], "scenarios": "t" """;
    private const string InPounds = """, "currency": "GBP" """;
    private const string Wide = "{0:O},{1},{2}";

    [Theory]
    [InlineData("Date,Oil (GBp),Gas (GBP)", Wide)]
    [InlineData("Date,Oil (GBp),Gas (£)", Wide)]
    [InlineData("Date,Oil in pence,Gas", Wide)]
    [InlineData("Date,Oil Close GBp,Gas Close", Wide)]
    [InlineData("Date,Oil,Gas\n,GBp,GBP", Wide)]
    [InlineData("Date,Oil,Gas\nUnit,GBp/barrel,GBP/therm", Wide)]
    [InlineData("Oil in pence; Gas in GBP\nDate,Oil,Gas", Wide)]
    [InlineData("Oil and Tin in pence, Gas in GBP\nDate;Oil;Gas;Tin", "{0:O};{1};{2};1")]
    [InlineData("Date,Oil,Ccy,Gas,Ccy", "{0:O},{1},GBp,{2},GBP")]
    [InlineData("Date,Oil,Gas,Oil currency", "{0:O},{1},{2},GBX")]
    [InlineData("Date,Symbol,Settle,Unit", "{0:O},Oil,{1},GBp/barrel\n{0:O},Gas,{2},GBP/therm")]
    public void ACurrency_IsAppliedWhereverItIsStated(string header, string row)
    {
        ModelFile file = Read(Text(History + InPounds), Table(header, row));

        Assert.Equal([0.01 * Oil[^1], Gas[^1]], ((EllipticalMarket)file.Model.Market).Mean.ToArray());
        IsQuiet(file);
    }

    [Fact]
    public void CentsAndADollarSign_AreThoseOfTheOnlyDollar()
    {
        ModelFile file = Read(Text(History + """, "currency": "USD" """), Table("Date,Oil (cents),Gas ($)", Wide));

        Assert.Equal([0.01 * Oil[^1], Gas[^1]], ((EllipticalMarket)file.Model.Market).Mean.ToArray());
    }

    [Theory]
    [InlineData("Japanese Yen\nDate,Oil,Gas", Wide)]
    [InlineData("Date,Oil,Gas\nFrequency,B,B", Wide)]
    [InlineData("Tin in pence\nDate,Oil,Gas,Tin", "{0:O},{1},{2},1")]
    [InlineData("Converted (EUR/GBP)\nDate,Oil,Gas", Wide)]
    [InlineData("Date,Oil,Gas\nUnit:,Currency:_Per_USD,Percent:_Per_Year", Wide)]
    [InlineData("Volume in thousands\nDate,Oil,Gas", Wide)]
    [InlineData("Date,Oil,Oil (%),Gas", "{0:O},{1},0.5,{2}")]
    public void WhatOnlyLooksLikeAUnit_ChangesNothing(string header, string row)
    {
        ModelFile file = Read(Text(History + InPounds), Table(header, row));

        AssertMarket(file);
        IsQuiet(file);
    }

    [Theory]
    [InlineData("Prices in thousands\nDate,Oil,Gas", Wide, "", "said to be in thousands")]
    [InlineData("Date,Oil (32nds),Gas", Wide, "", "read as plain numbers")]
    [InlineData("Date,Oil (USD),Gas (EUR)", Wide, "", "2 currencies")]
    [InlineData("Prices in GBP\nDate,Oil (GBp),Gas", Wide, InPounds, "a title says GBP")]
    [InlineData("Date,Oil (bp),Gas", Wide, """, "ladder": {"yields": "percent"} """, "those of 'Oil' are \"basisPoints\"")]
    [InlineData("Date,Symbol,Settle,Contract size", "{0:O},Oil,{1},1000\n{0:O},Gas,{2},1", "", "has 1000 for 'Oil', but 1")]
    [InlineData("Date,Symbol,Settle,Quoted", "{0:O},Oil,{1},GBp\n{0:O},Gas,{2},GBP", InPounds, "each row's currency")]
    [InlineData("Date,Oil,Gas,Gas Volume (USD)", "{0:O},{1},{2},5000", """, "volumes": "history" """, "is in USD")]
    public void AUnitInDoubt_IsNamed(string header, string row, string more, string warning) =>
        Warns(warning, Read(Text(History + more), Table(header, row)));

    [Theory]
    [InlineData("Date,Oil (thousands),Gas", Wide, "said to be in thousands")]
    [InlineData("Date,Symbol,Settle,Currency", "{0:O},Oil,{1},#N/A\n{0:O},Gas,{2},GBP", "a lookup that failed")]
    public void AUnitThatCannotBeMeant_IsAFault(string header, string row, string error) =>
        Says(error, () => Read(Text(History + InPounds), Table(header, row)));

    [Theory]
    [InlineData("Volume (000s)", "1.5")]
    [InlineData("Vol.", "1.5K")]
    public void Volumes_MayBeInThousands(string header, string cell)
    {
        string table = Table($"Date,Symbol,Settle,{header}", $"{{0:O}},Oil,{{1}},{cell}\n{{0:O}},Gas,{{2}},{cell}");

        Assert.Equal(1500, Read(Text(History + """, "volumes": "history" """), table).Model.Market.Contracts[0].Volume);
    }

    [Theory]
    [InlineData("scenario,Oil (GBp),Gas\n1,7000,30\n2,7200,29\n3,6800,31\n")]
    [InlineData("In thousands\nscenario,Oil,Gas\n1,0.07,0.03\n2,0.072,0.029\n3,0.068,0.031\n")]
    [InlineData("In thousands\nasset,S1,S2,S3\nOil,0.07,0.072,0.068\nGas,0.03,0.029,0.031\n")]
    [InlineData("asset,unit,S1,S2,S3\nOil,GBp,7000,7200,6800\nGas,GBP,30,29,31\n")]
    [InlineData("scenario,Oil,Gas\n1,70,30\n2,72,29\n3,68,31\nVaR 99%,2,1\nMax,72,31\n")]
    public void Scenarios_TakeTheirUnits_AndLeaveOutStatistics(string table)
    {
        var market = (ScenarioMarket)Read(Text(Scenarios + InPounds), table).Model.Market;

        Assert.Equal([70, 72, 68, 30, 29, 31], market.Payoffs.SelectMany(own => own).Select(each => Math.Round(each, 10)));
    }

    [Fact]
    public void ScenariosInPercent_AreRefused() =>
        Says("these figures are in %", () => Read(Text(Scenarios), "scenario,Oil (%),Gas\n1,2,30\n2,-2,29\n"));

    private static string Table(string header, string row) => Lines(header, t => Create(row, Days[t], Oil[t], Gas[t]));
}
