using System.Globalization;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Sources;

/// <summary>One made-up history as vendors write it.</summary>
public class PriceExportTests
{
    /// <summary>In a row, {0} is the date, {1} oil, {2} gas, {3} a wrong price, {4} a volume and {5} the Unix time.</summary>
    [Theory]
    // Long tables.
    [InlineData("date,ticker,close", "{0:O},Oil,{1}|{0:O},Gas,{2}|{0:O},Other,n/a")]
    [InlineData(
        "Symbol,Name,Ccy,Trade Date,Open,Settle,Volume",
        "Oil,Crude,USD,{0:M/d/yyyy},{3},{1},{4}|Gas,Hub,USD,{0:M/d/yyyy},{3},{2},{4}"
    )]
    [InlineData("Päivä;Tuote;Hinta", "{0:dd.MM.yyyy};Oil;{1}|{0:dd.MM.yyyy};Gas;{2}")]
    [InlineData(
        "date,id,field,value",
        "{0:O},Oil,PX_LAST,{1}|{0:O},Oil,PX_VOLUME,{4}|{0:O},Gas,PX_OPEN,{3}|{0:O},Gas,PX_LAST,{2}"
    )]
    [InlineData("Date,Asset,Price", "{0:O},Oil,{1}|,Gas,{2}")]
    [InlineData(
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>",
        "Oil,D,{0:yyyyMMdd},000000,{3},{1},{4}|Gas,D,{0:yyyyMMdd},000000,{3},{2},{4}"
    )]
    [InlineData(",t,sym,close", "7,{5}000,Oil,{1}|8,{5}000,Gas,{2}")]
    [InlineData("FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,DECIMALS", "D,Oil,{0:O},{1},4|D,Gas,{0:O},{2},4")]
    // A field for each ticker, in one row or in several.
    [InlineData(",Oil.Open,Oil.Adjusted,Oil.Volume,Gas.Open,Gas.Adjusted,Gas.Volume", "{0:O},{3},{1},{4},{3},{2},{4}")]
    [InlineData("Date,Close_Oil,Close_Gas,High_Oil,High_Gas", "{0:O},{1},{2},{3},{3}")]
    [InlineData("Date,\"('Adj Close', 'Oil')\",\"('Adj Close', 'Gas')\",\"('Low', 'Oil')\"", "{0:O},{1},{2},{3}")]
    [InlineData("Date,Oil (Settle),Oil (Volume),Gas - Last Price", "{0:O},{1},{4},{2}")]
    [InlineData("Price,Open,Open,Close,Close|Ticker,Gas,Oil,Gas,Oil|Date,,,,", "{0:O},{3},{3},{2},{1}")]
    [InlineData(",Open,,Close,|,Gas,Oil,Gas,Oil", "{0:O},{3},{3},{2},{1}")]
    [InlineData(
        "Prices|,Oil,,,Gas,,|Datum,Eröffnung,Schlusskurs,Volumen,Eröffnung,Schlusskurs,Volumen",
        "{0:O},{3},{1},{4},{3},{2},{4}"
    )]
    [InlineData(
        "Start Date,2026-01-05|End Date,2026-02-27|,Oil,Gas|,Last Price,Last Price|Dates,PX_LAST,PX_LAST",
        "{0:O},{1},{2}"
    )]
    [InlineData("Name,Crude,Hub|Code,Oil,Gas|Currency,USD,USD", "{0:dd/MM/yyyy},{1},{2}")]
    // Times.
    [InlineData("time,Oil,Gas", "{5},{1},{2}")]
    [InlineData(",Oil,Gas", "{5}000000000,{1},{2}")]
    [InlineData("stamp,Oil,Gas", "{0:yyyyMMdd}173000,{1},{2}")]
    [InlineData("Date,Oil,Gas", "{0:O} 04:00:00+00:00,{1},|{0:O} 05:00:00+00:00,,{2}")]
    [InlineData("Date,Oil,Expiry,Gas,Updated", "{0:O},{1},2026-06-19,{2},{0:O}")]
    public void HoweverItIsExported_GivesTheSameMarket_InSilence(string header, string row)
    {
        ModelFile file = WithPrices(Export(header, row));

        AssertMarket(file);
        IsQuiet(file);
    }

    [Theory]
    [InlineData("Oil date,Oil,Gas date,Gas", "{0:O},{1},{2:O},{3}")]
    [InlineData("Date,Oil,,Date,Gas", "{0:O},{1},,{2:O},{3}")]
    [InlineData("Oil,,,Gas,|Date,PX_LAST,,Date,PX_LAST", "{0:O},{1},,{2:O},{3}")]
    [InlineData(",Oil,,Gas|Timestamp,Close,Timestamp,Close", "{0:yyyyMMdd},{1},{2:yyyyMMdd},{3}")]
    [InlineData("Oil,,Gas,", "{0:O},{1},{2:O},{3}")]
    [InlineData("Oil,Date,Gas,Date", "{1},{0:O},{3},{2:O}")]
    [InlineData("Oil,,Gas,", "{0:yyyyMMdd},{1},{2:yyyyMMdd},{3}")]
    [InlineData("Day,Coal,d1,Oil,Datum,Gas", "{2:O},7,{0:yyyyMMdd},{1},{2:O},{3}")]
    [InlineData("Coal,Date,Oil,Date,Gas,Date", "7,{2:O},{1},{0:O},{3},{2:O}")]
    public void EachAssetsOwnDates_AreJoinedByDate(string header, string row)
    {
        // Oil lacks day 3 and gas day 20, so the rows between pair different days.
        string Row(int t) =>
            t == 39
                ? ""
                : Format(row, Days[t < 3 ? t : t + 1], Oil[t < 3 ? t : t + 1], Days[t < 20 ? t : t + 1], Gas[t < 20 ? t : t + 1]);

        AssertMarket(WithPrices(Lines(header.Replace('|', '\n'), t => $"{Row(t)}")), Between(t => t is not (3 or 20)));
    }

    [Theory]
    [InlineData("Ticker", "Oil", "Gas", "O")]
    [InlineData("Settlement prices\n", "Oil", "Gas", "yyyyMMdd")]
    [InlineData("Name,Code,Field", "Crude,Oil,Close", "Hub,Gas,Close", "d MMM yyyy")]
    public void DatesAcross_AreTurned(string corner, string oil, string gas, string format)
    {
        string table =
            $"{corner},{string.Join(',', Days.Select(day => day.ToString(format, CultureInfo.InvariantCulture)))}\n"
            + $"{gas},{string.Join(',', Gas.Select(price => Format("{0}", price)))}\n"
            + $"{oil},{string.Join(',', Oil.Select(price => Format("{0}", price)))}\n";

        AssertMarket(WithPrices(table));
        Says($"h:{table.Count('\n')}: column ", () =>
            WithPrices(table.Replace(Format(",{0}\n", Oil[^1]), ",oops\n", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void AFileOrASheetForEachAsset_IsKnownByItsName()
    {
        string oil = Export("Date,Open,High,Low,Close,Volume", "{0:O},{3},{3},{3},{1},{4}");
        string gas = Export("Date,Price,Open,Vol.,Change %", "{0:MM/dd/yyyy},{2},{3},1.2M,0.5%");

        AssertMarket(Init("", ("p", Positions), ("Oil.csv", oil), ("Gas Historical Data.csv", gas), ("Coal.csv", oil)));
        AssertMarket(Init("", ("p", Positions), ("daily_Oil.csv.gz", Gzip(oil)), ("x.csv", "Symbol: Gas\n" + gas)));
        AssertMarket(
            WithPrices(Zip(("data/Oil.us.txt", oil), ("data/Gas.csv", gas), ("README", "Made up"), ("__MACOSX/._Oil", "\0")))
        );
        AssertMarket(WithPrices(Workbook(("Notes", Cells("Made up")), ("Oil", Cells(oil)), ("Gas", Cells(gas)))));
    }

    [Fact]
    public void FilesOfDifferentDates_AreJoined_AndEachMayHaveItsOwnSettings()
    {
        string early = Lines("Date,Oil,Gas", t => t < 25 ? $"{Days[t]:O},{Oil[t]},{Gas[t]}" : (FormattableString)$"");
        string late = Lines("Date,WTI,Gas", t => t > 20 ? $"{Days[t]:O},{Oil[t]},{Gas[t]}" : (FormattableString)$"");
        const string Files = """["t", {"file": "u", "columns": {"Oil": "WTI"}}]""";

        AssertMarket(
            Read(Text($$""" "assets": ["Oil", "Gas"], "history": {"file": {{Files}}, "horizonDays": 5} """), early, ("u", late))
        );
    }

    [Fact]
    public void PackedFiles_AreRead_UnlessTheyAreCutShort()
    {
        AssertMarket(Init("", ("p.zip", Zip(("p.csv", Positions))), ("h.gz", Gzip(Prices))));
        Says("cannot be unpacked", () => WithPrices(Gzip(Prices)[..^20]));
        Says("it is damaged", () => WithPrices(Zip(("h.csv", Prices))[..^30]));
    }

    [Fact]
    public void OfSeveralClosingPrices_TheAdjustedOneIsTaken_AndSaid()
    {
        string table = Export("Date,Ticker,Close,Adj Close,Fair", "{0:O},Oil,{3},{1},{1}|{0:O},Gas,{3},{2},{2}");

        AssertMarket(WithPrices(table));
        Warns("'Adj Close' was taken as the price, as for 'Oil'", WithPrices(table));
        AssertMarket(WithPrices(table, "history.columns.price=Fair"));
        IsQuiet(WithPrices(table, "history.columns.price=Fair"));
        Says("none of 'Bid' and 'Ask' is known as the closing price", () =>
            WithPrices(Export("Date,Asset,Bid,Ask", "{0:O},Oil,{1},{3}|{0:O},Gas,{2},{3}"))
        );
    }

    [Fact]
    public void SeveralExpiriesInALongTable_AreNeverMixed()
    {
        string table = Export("Date,Product,Expiry,Settle", "{0:O},Oil,Jun,{1}|{0:O},Oil,Sep,{3}|{0:O},Gas,Jun,{2}");

        Assert.Matches("^h:3: .* differ in 'Expiry'.* on 39 more lines [^\n]*$", Errors(() => WithPrices(table)));
        AssertMarket(WithPrices(table, "history.where.Expiry=Jun"));
        AssertMarket(
            Init(
                "history.columns.asset=Product,Expiry",
                ("p", Positions.Replace("Oil,Gas", "Oil Jun,Gas Jun", StringComparison.Ordinal)),
                ("h", table)
            )
        );
    }

    [Fact]
    public void LocalMidnightSavedInUtc_IsTheNextDay()
    {
        ModelFile file = WithPrices(
            Lines("Date,Oil,Gas", t => $"{Days[t].AddDays(-1):O}T23:00:00Z,{Oil[t]},\n{Days[t]:O}T05:00:00Z,,{Gas[t]}")
        );

        AssertMarket(file);
        Warns("the next day's local midnight", file);
    }

    [Theory]
    [InlineData("{0}'{1:00}")]
    [InlineData("{0}-{1:00}")]
    [InlineData("{0}'{1:00}0")]
    [InlineData("{0} {1}/32")]
    public void ThirtySeconds_AreRead(string notation)
    {
        string table = Lines("Date,Oil,Gas", t => $"{Days[t]:O},{Format(notation, (int)Oil[t], Oil[t] % 1 * 32)},{Gas[t]}");

        AssertMarket(WithPrices(table));
        Warns("prices were read in 32nds", WithPrices(table));
        IsQuiet(WithPrices(table, "history.fractions=32nds"));
    }

    [Theory]
    [InlineData("119-07 1/4", 119.2265625)]
    [InlineData("119'07½", 119.234375)]
    [InlineData("99-16 3/8", 99.51171875)]
    [InlineData("1050 ¾", 1050.75)]
    [InlineData("-1'080", -1.25)]
    [InlineData("(1'08)", -1.25)]
    [InlineData("−0-16+", -0.515625)]
    [InlineData("+3'160", 3.5)]
    [InlineData("119-07 5/4", null)]
    public void APartOfATick_AndASign_AreRead(string cell, double? expected)
    {
        var grid = new Grid("t", [new Row(1, ["Oil"]), new Row(2, [cell])], ',');
        var table = new Table(new TableSource("t") { Fractions = 32 }, grid, 0, [], new ReadLog());

        Assert.Equal(expected, Fractions.Of(table, table.Body, 0)!.Parse(cell));
    }

    [Theory]
    [InlineData("110'270 110'275 110'272 110'277", "32nds", 110 + (27.75 / 32))]
    [InlineData("99-16 99-16+ 99-162 99-166", "", 99 + (16.75 / 32))]
    [InlineData("450'2 451'0 449'4 450'6", "", 450.75)]
    [InlineData("1'50 1'40 1'45 1'63", "64ths", 1 + (63 / 64.0))]
    [InlineData("11'270 11'480 11'390 11'275", "", 11275.0)]
    [InlineData("11'270 11'280 11'310 11'275", "none", 11275.0)]
    [InlineData("11'270 11'280 11'310 11'275", "", null)]
    [InlineData("1'50 1'40 1'45 1'63", "", null)]
    public void AFractionOrAThousandsMark_IsToldApart_OrAskedFor(string prices, string setting, double? last)
    {
        string table = "Date,Oil\n" + string.Concat(prices.Split(' ').Select((price, t) => $"{Days[t]:O},{price}\n"));
        ModelFile Draft() =>
            Init(setting.Length > 0 ? $"history.fractions={setting}" : "", ("p", "Member,Oil\nA,1\nB,-1\n"), ("h", table));

        if (last is null)
        {
            Says("may be a price in 32nds", Draft);
        }
        else
        {
            Assert.Equal(last, ((EllipticalMarket)Draft().Model.Market).Mean[0]);
        }
    }

    [Theory]
    [InlineData("Date,Ticker,Close,Volume", "{0:O},Oil,{1},{4}|{0:O},Gas,{2},")]
    [InlineData("Date,Oil.Close,Oil.Volume,Gas", "{0:O},{1},{4},{2}")]
    public void ADownloadsVolumes_CanBeAskedFor(string header, string row)
    {
        using var scratch = new Scratch();
        HistoryTable table = HistoryTable.Read(
            [new TableSource(scratch.Write("h", Export(header, row)))],
            ["Oil", "Gas"],
            Days[37],
            null,
            new ReadLog()
        )!;

        Assert.Equal([20_037, 20_038, 20_039], table.Volumes(0));
        Assert.Empty(table.Volumes(1));
    }

    [Theory]
    [InlineData("Date,Oil US Equity,Gas.L", "{0:O},{1},{2}")]
    [InlineData("Date,Ticker,Close", "{0:O},Oil=F,{1}|{0:O},Gas Comdty,{2}")]
    public void ATickerWithItsMarket_IsMatched_WithAWarning(string header, string row)
    {
        ModelFile file = WithPrices(Export(header, row));

        AssertMarket(file);
        Warns("were taken to be 'Oil' and 'Gas'", file);
    }

    [Fact]
    public void AFaultInALongTablesFirstRow_IsNotTakenForAHeader()
    {
        string table = Export("Date,Ticker,Close", "{0:O},Oil,{1}|{0:O},Gas,{2}");

        Says("h:2: column 'Close': expected a number", () =>
            WithPrices(table.Replace("01-05,Oil,", "01-05,Oil,ca. ", StringComparison.Ordinal))
        );
        Warns(
            "'Oil.' on line 2 was passed over",
            WithPrices(table.Replace("01-05,Oil,", "01-05,Oil.,", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void FieldsInOtherWords_AreNeverGuessed()
    {
        string table = Export(",Oil,,Gas,|Pvm,Avaus,Päätös,Avaus,Päätös", "{0:O},{3},{1},{3},{2}");

        Says("none of 'Avaus' and 'Päätös' is known as the closing price of 'Oil'", () => WithPrices(table));
        AssertMarket(WithPrices(table, "history.columns.price=Päätös"));
    }

    [Fact]
    public void ADateInParts_CanBeJoined() =>
        AssertMarket(WithPrices(Export("Y,M,D,Oil,Gas", "{0:yyyy,M,d},{1},{2}"), "history.columns.date=Y,M,D"));

    [Fact]
    public void AFileWithNoHeader_IsRefused() =>
        Says("no header row was found", () =>
            Init("", ("p", Positions), ("Oil.csv", Export("", "{0:O},{1}")), ("Gas.csv", Export("Date,Close", "{0:O},{2}")))
        );

    [Fact]
    public void PricesInSeveralCurrencies_AreNamed() =>
        Warns(
            "'USD' ('Oil'), 'EUR' ('Gas')",
            WithPrices(Export("Date,Ticker,Currency,Close", "{0:O},Oil,USD,{1}|{0:O},Gas,EUR,{2}"))
        );

    [Fact]
    public void ATickerThatIsAlsoAField_IsNotTakenForIt()
    {
        const string Header = "Date,Open,High,Low,Close";

        AssertMarket(
            Init(
                "",
                ("p", Positions.Replace("Gas", "LOW", StringComparison.Ordinal)),
                ("Oil.csv", Export(Header, "{0:O},{3},{3},{3},{1}")),
                ("LOW.csv", Export(Header, "{0:O},{3},{3},{3},{2}"))
            )
        );
    }

    private static string Format(string format, params object[] values) =>
        string.Format(CultureInfo.InvariantCulture, format, values);

    private static string Export(string header, string row)
    {
        long Unix(int t) => (Days[t].DayNumber - new DateOnly(1970, 1, 1).DayNumber) * 86_400L;
        return Lines(header, t => $"{Format(row, Days[t], Oil[t], Gas[t], 50 + (t % 7), 20_000 + t, Unix(t))}")
            .Replace('|', '\n');
    }
}
