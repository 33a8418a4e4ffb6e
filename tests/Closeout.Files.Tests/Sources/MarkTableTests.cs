using static Closeout.Files.Tests.Support.UnderWay;

namespace Closeout.Files.Tests.Sources;

public class MarkTableTests
{
    private const string InT = """ "marks": "t" """;
    private static readonly Mark[] Three = [new(March(9), "Oil", 71), new(March(10), "Oil", 72.5), new(March(10), "Gas", 29)];

    [Theory]
    [InlineData("date,asset,price\n2026-03-09,Oil,71\n2026-03-10,oil,72.5\n2026-03-10,Gas,29\n2026-03-10,Gas,29\n")]
    [InlineData("Date;Oil;Gas\n10.03.2026;72,5;29\n09.03.2026;71;\n06.03.2026;70;30\n")]
    [InlineData("Settlements\nasset,2026-03-09,2026-03-10\nOil,71,72.5\nGas,,29\nWheat,1,2\nSource,made,up\n")]
    [InlineData(
        "Trade Date,Symbol,Expiry,Open,Last,Settle,Prior Settle,Volume\n20260309,Oil,2026-06-19,1,70,71,70,5\n"
            + "20260309,Gas,2026-06-19,1,,,30,0\n20260310,Oil,2026-06-19,1,72,72.5,71,5\n20260310,Gas,2026-06-19,1,28,29,30,5\n"
    )]
    [InlineData(",Oil,Oil,Gas,Gas\n,Settle,Volume,Settle,Volume\n2026-03-09,71,5,,5\n2026-03-10,72.5,5,29,5\n")]
    public void EveryLayout_GivesTheSameMarks(string table)
    {
        ModelFile file = Read(With(InT), table);

        Assert.Equal(Three, file.Model.Default.Marks);
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("""["t", "Gas.csv"]""", "Date,Oil\n2026-03-09,71\n2026-03-10,72.5\n", "Gas.csv", "Date,Close\n2026-03-10,29\n")]
    [InlineData("""{"file": ["t", "u"]}""", "asset,2026-03-09\nOil,71\n", "u", "Date,Oil,Gas\n2026-03-10,72.5,29\n")]
    [InlineData(
        """["t", {"file": "eod_20260310.csv"}]""",
        "Prices of 9 March 2026\nsymbol,expiry,settle\nOil,2026-06-19,71\n",
        "eod_20260310.csv",
        "symbol,settle\nOil,72.5\nGas,29\n"
    )]
    public void SeveralFiles_AreJoined(string files, string first, string name, string second) =>
        Assert.Equal(Three, Read(With($"\"marks\": {files}"), first, (name, second)).Model.Default.Marks);

    [Fact]
    public void AWorkbook_MayHaveASheetForEachDay_BesideOneOfFills()
    {
        byte[] book = Workbook(
            ("2026-03-09", [["asset", "price"], ["Oil", 71]]),
            ("Trades", [["date", "asset", "quantity", "price"], [new DateTime(2026, 3, 9), "Gas", 1, 31]]),
            ("Tuesday", [["date", "Oil", "Gas"], [new DateTime(2026, 3, 10), 72.5, 29]])
        );

        Assert.Equal(Three, Read(With(InT), book).Model.Default.Marks);
    }

    [Theory]
    [InlineData("\"t\"", "date,asset,price\n")]
    [InlineData("\"t\"", "Date,Oil,Gas\n")]
    [InlineData("""{"file": "t", "where": {"asset": "Oil"}}""", "date,asset,price\n")]
    [InlineData("[]", "")]
    public void NoMarksYet_AreNoFault(string files, string table)
    {
        ModelFile file = Read(With($"\"marks\": {files}"), table);

        Assert.Empty(file.Model.Default.Marks);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void TheHistorysOwnFile_IsReadWithItsSettings_AndItsChangesAreRelative()
    {
        const string History = """
            "assets": ["Oil", "Gas"],
            "history": {"file": "t", "horizonDays": 1, "to": "2026-03-06", "dateFormat": "dmy", "columns": {"Oil": "CL1"}}
            """;
        const string Prices =
            "Date,CL1,Gas\n3/3/26,69,31\n4/3/26,71,32\n5/3/26,68,29\n6/3/26,70,30\n9/3/26,71,\n10/3/26,72.5,29\n";

        ModelFile file = Read(With(InT, History), Prices);

        Assert.Equal(Three, file.Model.Default.Marks);
        Assert.True(file.Model.Market.MovesAreRelative);
        Assert.Contains(file.Notes, note => note.EndsWith("2026-03-06, so 4 dates did not count.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("date,asset,price\n2026-03-06,Oil,70\n", "no price after the market's date, 2026-03-06")]
    [InlineData("date,asset,price\n2026-03-09,Wheat,70\n", "no price for a factor or contract of the market")]
    [InlineData("date,asset,price\n2026-03-09,Oil,70\n2026-03-09,Gaz,30\n", "depends on 'Gas', with no mark on some date")]
    [InlineData("date,Oil,G.as\n2026-03-09,70,30\n", "the prices of 'G.as' were passed over")]
    [InlineData("date,asset,settle,last\n2026-03-09,Oil,,70\n2026-03-09,Gas,,30\n", "in place of a settlement price")]
    public void WhatIsPassedOverOrAssumed_IsNamed(string table, string warning) => Warns(warning, Read(With(InT), table));

    [Theory]
    [InlineData("date,asset,price\n2026-03-09,Oil,71\n2026-03-09,Oil,72\n", "t:3: column 'date': 2026-03-09 is also on line 2")]
    [InlineData("date,asset,price\n2026-03-09,Oil,high\n", "t:2: column 'price': expected a number")]
    [InlineData("asset,expiry,price\nOil,2026-06-19,71\nGas,2026-06-19,30\n", "no column holds dates")]
    public void AFault_HasItsCell(string table, string error) => Says(error, () => Read(With(InT), table));

    [Fact]
    public void AFaultThatTheModelFinds_IsTracedToItsCell() =>
        Says(
            "t:2: column 'V': 'V' moves by shares of its level",
            () => Read(With(InT, Options, OptionBook), "date,X,V\n2026-03-09,99,0\n", OptionFiles)
        );

    [Theory]
    [InlineData(
        "date,product,expiry,put/call,strike,settle\n2026-03-09,X,,,,99\n2026-03-09,X,Mar26,,,99.5\n2026-03-09,X,Sep26,,,104\n"
            + "2026-03-09,X,2026-06-19,P,95,2.5\n2026-03-09,X,2026-06-19,C,95,7\n"
    )]
    [InlineData(
        "date,symbol,close\n2026-03-09,X,99\n2026-03-09,XH6,99.5\n2026-03-09,X     260619P00095000,2.5\n"
            + "2026-03-09,X     260619C00095000,7\n"
    )]
    public void Contracts_MayBeNamedByTheirTerms(string table)
    {
        ModelFile file = Read(With(InT, Options, OptionBook), table, OptionFiles);

        Mark[] expected = [new(March(9), "X", 99), new(March(9), "XH6", 99.5), new(March(9), "P95", 2.5)];
        Assert.Equal(expected, file.Model.Default.Marks);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void AFactorStaysAsQuoted_AndAContractIsConverted_FromItsOwnPrice()
    {
        const string InEuros = Futures + """, "contracts": "c", "currency": "EUR", "fxRates": {"USD": 0.5} """;
        const string Contracts = "asset,underlying,currency,price\nCL,Oil,USD,72\nNG,Gas,EUR,\n";

        ModelFile file = Read(With(InT, InEuros), "date,Oil,CL,Gas\n2026-03-09,71,74,29\n", ("c", Contracts));

        var market = (EllipticalMarket)file.Model.Market;
        Assert.Equal([71, 37, 29], file.Model.Default.Marks.Select(mark => mark.Price));
        Assert.Equal([70.0, 30], market.Levels.AsEnumerable());
        Assert.Equal([36.0, 30], market.Mean.AsEnumerable());

        // Long 10 that rose by 1 euro, and short 5 that fell by 1.
        Assert.Equal(-15, file.Resolve().Standing!.RealisedLoss, 1e-9);
        Says(
            "'CL' has the currency 'EUR' here",
            () => Read(With(InT, InEuros), "date,asset,ccy,price\n2026-03-09,CL,EUR,37\n", ("c", Contracts))
        );
    }

    [Fact]
    public void APriceThatTheMarketOverrules_IsNamed() =>
        Warns(
            "'Oil' has 72, against 70",
            Read(With(InT, Futures + """, "contracts": "c" """), "date,Oil\n", ("c", "asset,price\nOil,72\nGas,30\n"))
        );
}
