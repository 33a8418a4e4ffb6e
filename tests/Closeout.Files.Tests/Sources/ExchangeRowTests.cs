using Closeout.Files.Tests.Support;

namespace Closeout.Files.Tests.Sources;

/// <summary>One table with several exchanges in a column. Each layout here holds the same books.</summary>
public sealed class ExchangeRowTests
{
    private const string Wide = "CCP,member,Oil,Gas\nLCH,A,10,-5\nLCH,B,-10,5\nEurex,A,3,0\nEurex,C,-3,0\n";
    private const string Books = "LCH: A 10 -5, B -10 5; Eurex: A 3 0, C -3 0";

    [Theory]
    [InlineData(Wide)]
    [InlineData("member,Oil,Gas,Exchange\nA,10,-5,lch\nA,3,,EUREX\nB,-10,5,LCH\nC,-3,,Eurex\nTotal,0,0,\n")]
    [InlineData("Title\nVenue,member,Oil,Gas\nLCH,A,10,-5\n,B,-10,5\nLCH Total,,0,0\nEurex,A,3,0\n,C,-3,0\nSource: made up\n")]
    [InlineData("CCP,member,Oil,Gas\nLCH,A,10,-5\nLCH,B,-10,5\nLCH,Total,0,0\nEurex,A,3,0\nEurex,C,-3,0\nEurex,Total,0,0\n")]
    [InlineData("Clearing House,asset,A,B,C\nLCH,Oil,10,-10,\nLCH,Gas,-5,5,\nEurex,Oil,3,,-3\n")]
    [InlineData(
        "CCP,member,Oil,,Gas,\n,,Long,Short,Long,Short\nLCH,A,10,0,0,5\nLCH,B,0,10,5,0\nEurex,A,3,0,0,0\nEurex,C,0,3,0,0\n"
    )]
    [InlineData(
        "Exchange,CCP,member,asset,B/S,Lots\nEurex,LCH,A,Oil,B,10\nICE,LCH,A,Gas,S,5\nEurex,LCH,B,Oil,S,10\nICE,LCH,B,Gas,B,5\n"
            + "Eurex,Eurex,A,Oil,B,3\nEurex,Eurex,C,Oil,S,3\n"
    )]
    [InlineData("CCP,member,asset,position\nLCH,A,Oil,10\n,,Gas,-5\n,B,Oil,-10\n,,Gas,5\nEurex,A,Oil,3\n,C,Oil,-3\n")]
    [InlineData("member,CCP,asset,position\nA,LCH,Oil,10\n,,Gas,-5\n,Eurex,Oil,3\nB,LCH,Oil,-10\n,,Gas,5\nC,Eurex,Oil,-3\n")]
    public void EachExchange_TakesItsOwnRows(string table)
    {
        ModelFile file = Read(table);

        Assert.Equal(Books, Show(file));
        Assert.All(file.CodedWarnings, warning => Assert.Equal(WarningCode.AssetsNotMentioned, warning.Code));
    }

    [Fact]
    public void Workbook_IsSplitAsItsCsv()
    {
        object?[][] rows =
        [
            ["CCP", "member", "Oil", "Gas"],
            ["LCH", "A", 10, -5],
            ["LCH", "B", -10, 5],
            ["Eurex", "A", 3, null],
            ["Eurex", "C", -3, null],
        ];

        Assert.Equal(Books, Show(Read(Reading.Workbook(("Book", rows)))));
    }

    [Theory]
    [InlineData("CCP", """ "where": {"CCP": ["XEUR", "XEEE"]} """, "")]
    [InlineData("CCP", """ "where": {"exchange": ["XEUR", "XEEE"]} """, "")]
    [InlineData(
        "Haus",
        """ "columns": {"exchange": "Haus"}, "where": {"exchange": ["XEUR", "XEEE"]} """,
        """ "columns": {"exchange": "Haus"} """
    )]
    public void Where_TakesThePlaceOfAName(string header, string second, string first)
    {
        string table = $"{header},member,Oil,Gas\nLCH,A,10,-5\nLCH,B,-10,5\nXEUR,A,3,0\nXEEE,C,-3,0\n";

        ModelFile file = Read(table, first, second);

        Assert.Equal(Books, Show(file));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void OtherFilters_ApplyToEachExchange()
    {
        const string Day = """ "where": {"date": "2026-03-06"} """;
        const string Table =
            "CCP,date,member,Oil,Gas\nLCH,2026-03-05,A,1,1\n,2026-03-06,A,10,-5\n,2026-03-06,B,-10,5\n"
            + "Eurex,2026-03-05,A,1,1\n,2026-03-06,A,3,0\n,2026-03-06,C,-3,0\n";

        Assert.Equal(Books, Show(Read(Table, Day, Day)));
    }

    [Theory]
    [InlineData("CCP,member,Oil,Gas\nLCH,A,1,-5\n,B,-1,5\nEurex,A,3,0\n,C,-3,0\n,Multiplier,10,1\n", 30)]
    [InlineData("CCP,member,Oil,Gas\n,Multiplier,10,1\nLCH,A,1,-5\nLCH,B,-1,5\nEurex,A,3,0\nEurex,C,-3,0\n", 30)]
    [InlineData(
        "CCP,member,asset,lots,multiplier\nLCH,A,Oil,1,10\nLCH,B,Oil,-1,10\nLCH,A,Gas,-5,1\nLCH,B,Gas,5,1\n"
            + "Eurex,A,Oil,3,2\nEurex,C,Oil,-3,2\n",
        6
    )]
    public void Multipliers_AreEachExchangesOwn_OrAllTheirs(string table, int units) =>
        Assert.Equal($"LCH: A 10 -5, B -10 5; Eurex: A {units} 0, C -{units} 0", Show(Read(table)));

    [Theory]
    [InlineData("Eurx,E,0,0\n", "t:6: column 'CCP': the model has no exchange 'Eurx'. Did you mean 'Eurex'?")]
    [InlineData(",E,1,0\n", "t:6: column 'CCP': this row has no exchange.")]
    [InlineData("LCH,E,1,0\nEurex,E,-1,0\n", "positions on 'Eurex' must net to zero, but 'Oil' adds up to -1")]
    public void RowThatMayBeLost_IsAFault(string more, string expected) => Reading.Says(expected, () => Read(Wide + more));

    [Fact]
    public void EmptyCellAmongAlternatingExchanges_IsNoPivot() =>
        Reading.Says(
            "t:6: column 'CCP': this row has no exchange.",
            () => Read("CCP,member,Oil,Gas\nLCH,A,1,0\nEurex,A,1,0\nLCH,B,-1,0\nEurex,B,-1,0\n,C,0,0\n")
        );

    [Fact]
    public void ExchangeWithNoRows_IsAFault() =>
        Reading.Says(
            "no row has 'Eurex' here, for the exchange 'Eurex'. Use 'LCH' or 'XEUR'.",
            () => Read(Wide.Replace("Eurex", "XEUR", StringComparison.Ordinal))
        );

    [Theory]
    [InlineData("ICE", "")]
    [InlineData("Eurx", """ "where": {"CCP": "Eurex"} """)]
    public void RowsOfNoExchange_AreNamedOnce(string other, string second)
    {
        ModelFile file = Read(Wide + $"{other},A,7,0\n{other},B,-7,0\n", second: second);

        Assert.Equal(Books, Show(file));
        Assert.Contains($"takes 2 rows, from line 6, with '{other}'", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ColumnThatNamesNeitherExchange_GivesBothEveryRow_WithAWarning()
    {
        ModelFile file = Read("Exchange,member,asset,position\nX,A,Oil,1\nX,B,Oil,-1\nY,A,Gas,2\nY,B,Gas,-2\n");

        Assert.Equal("LCH: A 1 2, B -1 -2; Eurex: A 1 2, B -1 -2", Show(file));
        Assert.Contains("'LCH' and 'Eurex' each read every row", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ExchangesThatAnotherColumnTellsApart_KeepEveryListing()
    {
        const string Table =
            "Desk,Exchange,member,asset,position\n1,LCH,A,Oil,10\n1,LCH,B,Oil,-10\n1,Eurex,A,Gas,-5\n1,Eurex,B,Gas,5\n"
            + "2,LCH,A,Oil,3\n2,LCH,C,Oil,-3\n";

        Assert.Equal(Books, Show(Read(Table, """ "where": {"Desk": 1} """, """ "where": {"Desk": 2} """)));
    }

    [Theory]
    [InlineData("Exchange", 0)]
    [InlineData("CCP", 1)]
    public void OneExchange_KeepsEveryRow_AndWarnsOfSeveralClearingHouses(string header, int warnings)
    {
        string table = $"{header},member,asset,position\nD,A,Oil,1\nD,B,Oil,-1\nY,A,Gas,2\nY,B,Gas,-2\n";

        ModelFile file = Reading.Read(Reading.Text(exchange: """ "positions": "t" """), table);

        Assert.Equal("D: A 1 2, B -1 -2", Show(file));
        Assert.Equal(warnings, file.Warnings.Count(text => text.Contains("several clearing houses", StringComparison.Ordinal)));
    }

    [Fact]
    public void PostedAmounts_GoToEachExchangesAccounts()
    {
        const string Table =
            "CCP,member,origin,Oil,Gas\nLCH,A,House,4,-5\nLCH,A,Client,6,0\nLCH,B,House,-10,5\n"
            + "Eurex,A,House,3,0\nEurex,A,Client,1,0\nEurex,C,House,-4,0\n";
        const string Posted =
            "Clearing Member,CCP,Origin,IM,Default Fund\nA,LCH,House,100,7\nA,LCH,Client,50,7\nA,Eurex,House,30,2\n"
            + "A,Eurex,Client,20,2\nB,LCH,House,80,9\nC,Eurex,House,60,4\nTotal,,,340,22\n";

        ModelFile file = Reading.Read(Model("", "", """, "settings": "s" """), Table, ("s", Posted));

        Assert.Equal(
            [("A", 100, 7), ("B", 80, 9), ("A clients", 50, null), ("A", 30, 2), ("C", 60, 4), ("A clients", 20, null)],
            file.Model.Exchanges.SelectMany(each => each.Participants)
                .Select(each => (each.Name, each.PostedMargin, each.PostedContribution))
        );
    }

    [Fact]
    public void Pivot_KeepsItsInnerLabels()
    {
        const string Table =
            "member,CCP,origin,asset,position\nA,LCH,House,Oil,4\n,,Client,Oil,6\n,,,Gas,-5\n,Eurex,Client,Oil,3\n,,,Gas,1\n"
            + ",,House,Gas,-1\nB,LCH,House,Oil,-10\n,,,Gas,5\n,Eurex,House,Oil,-3\n";

        Assert.Equal("LCH: A 4 0, B -10 5, A clients 6 -5; Eurex: A 0 -1, B -3 0, A clients 3 1", Show(Read(Table)));
    }

    [Fact]
    public void PostedAmountsWithNoColumnOfExchanges_CountOnEach_WithAWarning()
    {
        ModelFile file = Reading.Read(Model("", "", """, "settings": "s" """), Wide, ("s", "name,margin\nA,100\n"));

        Assert.All(file.Model.Exchanges, exchange => Assert.Equal(100, exchange.Participants[0].PostedMargin));
        Assert.Contains("posted in full on every exchange", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ControlTotals_AreEachExchanges() =>
        Assert.Equal(
            ["15 long and 15 short, in 2 assets.", "3 long and 3 short, in 1 asset."],
            Read(Wide).Understood.Where(line => line.Label == "Contracts").Select(line => line.Text)
        );

    private static string Model(string first, string second, string more = "") =>
        $$"""
            {
              "version": 1,
              "market": { {{Reading.Moments}} },
              "exchanges": [
                { "name": "LCH", "positions": { "file": "t", {{first}} } {{more}} },
                { "name": "Eurex", "positions": { "file": "t", {{second}} } {{more}} },
              ],
              "default": { "members": ["A"], "porting": "all" },
            }
            """;

    private static ModelFile Read(object table, string first = "", string second = "") =>
        Reading.Read(Model(first, second), table);

    private static string Show(ModelFile file)
    {
        static string Book(Participant each) =>
            ((ObservedPosition)each.Exposure).Units! is var units ? $"{each.Name} {units[0]} {units[1]}" : "";
        return string.Join(
            "; ",
            file.Model.Exchanges.Select(each => $"{each.Name}: {string.Join(", ", each.Participants.Select(Book))}")
        );
    }
}
