using System.Globalization;
using Closeout.Numerics;

namespace Closeout.Files.Tests.ModelFiles;

public class OptionTableTests
{
    internal const string Factors = """ "assets": ["SPX", "VIX"], "scenarios": "s.csv", "asOf": "2026-01-15" """;
    internal const string Scenarios = "SPX,VIX\n4400,24\n4500,20\n4600,16\n";
    internal const string Header = "asset,underlying,type,strike,expiry,volatility,volatilityFactor\n";

    internal const string Named =
        Header + "Fut,SPX,future,,2026-03-20,,\nPut,SPX,put,4400,2026-03-20,0.27,VIX\nCall,SPX,call,4512.5,2026-06-18,0.2,VIX\n";

    internal const string ByName = "member,Fut,Put,Call\nA,1,2,3\nB,-1,-2,-3\n";

    private static readonly OptionTerms?[] Expected =
    [
        null,
        new(OptionType.Put, 4400, new(2026, 3, 20)) { Volatility = 0.27, VolatilityFactor = "VIX" },
        new(OptionType.Call, 4512.5, new(2026, 6, 18)) { Volatility = 0.2, VolatilityFactor = "VIX" },
    ];

    private static readonly string[] ContractForms =
    [
        Named,
        "Underlying;Expiration Date;Strike Price;Put/Call;IV (%);Vol Index\n"
            + "SPX;20.03.2026;0;;;\nSPX;20.03.2026;4.400,00;P;27;VIX\nspx;18.06.2026;4.512,50;C;20;vix\n",
        "INSTRUMENT,SYMBOL,EXPIRY_DT,STRIKE_PR,OPTION_TYP,Implied Vol,volatilityFactor\n"
            + "FUTIDX,SPX,20-Mar-2026,0,XX,,\nOPTIDX,SPX,20-Mar-2026,4400,PE,27%,VIX\nOPTIDX,SPX,18-Jun-2026,4512.5,CE,20%,VIX\n",
        "symbol,underlying,expiry,volatility,volatilityFactor\n"
            + "ESH6,SPX,202603,,\nSPXW  260320P04400000,SPX,,0.27,VIX\nO:SPX260618C04512500,SPX,,0.2,VIX\n",
        "Product,Underlying,Type,Right,Strike,Expiry,Volatility,VolatilityFactor\n"
            + "ES,SPX,FUT,,NA,20MAR26,#N/A,\nSPXW,SPX,OPT,Put,4400,20MAR26,0.27,VIX\nSPX,SPX,OPT,Call,4512.5,18JUN26,0.2,VIX\n",
    ];

    /// <summary>Each has A's rows, of which B takes the other side.</summary>
    private static readonly string[] PositionForms =
    [
        "member,underlying,expiry,strike,type,position\n"
            + "A,SPX,2026-03-20,,future,1\nA,SPX,2026-03-20,4400,put,2\nA,SPX,2026-06-18,4512.5,call,3\n",
        "Firm,Symbol,Expiry,Strike,C/P,Qty\n"
            + "A,SPX,Mar26,0,FUT,1\nA,SPX,03/20/2026,\"4,400.00\",P,5\nA,SPX,06/18/2026,\"4,512.50\",C,3\n"
            + "A,spx,3/20/26,4400,Put,-3\n",
        "Account,Symbol,Underlying,Expiry,Quantity\n"
            + "A,,SPX,20260320,1\nA,SPXW260320P04400000,SPX,,2\nA,.SPX   260618C04512500,SPX,,3\n",
    ];

    public static IEnumerable<object[]> EveryPair =>
        ContractForms.SelectMany((_, c) => PositionForms.Select((_, p) => new object[] { c, p }));

    [Theory]
    [MemberData(nameof(EveryPair))]
    public void Positions_FindTheirContracts_WhicheverFormEachTableHas(int contracts, int positions)
    {
        ModelFile file = Book(ContractForms[contracts], PositionForms[positions], exchange: """, "restOfMarket": "B" """);

        Assert.Equal(Expected, file.Model.Market.Contracts.Select(contract => contract.Option));
        Assert.Equal([1, 2, 3], PositionOf(file, 0));
        Assert.Equal([WarningCode.ParticipantAdded], file.CodedWarnings.Select(warning => warning.Code));
    }

    [Fact]
    public void AContractWithNoName_GetsOneOfItsTerms()
    {
        ModelFile file = Book(ContractForms[4], PositionForms[0], exchange: """, "restOfMarket": "B" """);

        Assert.Equal(["ES 2026-03-20", "SPXW 2026-03-20 P4400", "SPX 2026-06-18 C4512.5"], file.Model.Market.Assets.ToArray());
        Assert.Contains(
            ("Terms", "1 call, 1 put and 1 future on 'SPX'; expiry from 2026-03-20 to 2026-06-18; strike from 4400 to 4512.5."),
            file.Understood
        );
        Assert.Contains(("Options", "volatility from 20% to 27%; rate 0%; volatility moves with 'VIX'."), file.Understood);
        Assert.Contains(
            ("Series", "3 contracts in p.csv matched by terms, so that line 3 is 'SPXW 2026-03-20 P4400'."),
            file.Understood
        );
    }

    [Fact]
    public void SymbolsAcrossTheHeader_AreMatchedByTheirTerms() =>
        Assert.Equal([0, 2, 3], PositionOf(Book(Named, "member,SPX260618C04512500,SPX   260320P04400000\nA,3,2\nB,-3,-2\n"), 0));

    [Fact]
    public void AWorkbooksDatesAndPercentages_AreRead()
    {
        byte[] book = Workbook(
            (
                "Series",
                [
                    ["Underlying", "Expiry", "Strike", "Call/Put", "Vol", "Volatility factor"],
                    ["SPX", new DateTime(2026, 3, 20), null, null],
                    ["SPX", new DateTime(2026, 3, 20), 4400, "Put", "<s='2'><v>0.27</v>", "VIX"],
                    ["SPX", new DateTime(2026, 6, 18), 4512.5, "Call", "<s='2'><v>0.2</v>", "VIX"],
                ]
            )
        );

        ModelFile file = Book(book, PositionForms[1], exchange: """, "restOfMarket": "B" """);

        Assert.Equal(Expected, file.Model.Market.Contracts.Select(contract => contract.Option));
        Assert.Equal([1, 2, 3], PositionOf(file, 0));
    }

    [Fact]
    public void OneExport_ServesAsBothTables_WithClients()
    {
        const string Export = """
            Member,Origin,Underlying,Expiry,Strike,Put/Call,Long,Short,Multiplier,Settlement Price,Delta,Currency
            A,House,SPX,2026-03-20,4400,P,5,0,100,80,-0.3,USD
            A,Client,SPX,2026-03-20,4400,P,0,2,100,80,-0.3,USD
            B,House,SPX,2026-03-20,4400.0,Put,0,3,100,80,-0.3,USD
            A,House,SPX,2026-03-20,,,1,0,50,4510,1,USD
            B,House,SPX,2026-03-20,,,0,1,50,4510,1,USD
            Total,,,,,,6,6,,,,
            """;

        ModelFile file = Book(Export, Export);

        Assert.Equal([80, 4510], file.Model.Market.Contracts.Select(contract => contract.Price));
        Assert.Equal([[500, 50], [-300, -50], [-200, 0]], Enumerable.Range(0, 3).Select(i => PositionOf(file, i)));
        Assert.Equal([WarningCode.ParticipantAdded], file.CodedWarnings.Select(warning => warning.Code));
        Says(
            "t:4: column 'Settlement Price': 'SPX 2026-03-20 P4400' has '81' here, but '80' on line 2",
            () => Book(Export.Replace("3,100,80", "3,100,81"), Export)
        );
    }

    [Fact]
    public void EveryTerm_ReachesTheModel_AndOnlyPricesAndSpreadsAreConverted()
    {
        const string Table = """
            asset,underlying,type,strike,expiry,price,volatility,forward,rate,model,style,volatilityWeight,delta,spread,currency
            Fut,SPX,future,,,2260,,,,,,,0.5,0.25,USD
            Put,SPX,put,4400,2026-03-20,90,600,4510,0.03,Bachelier,American,0.5,-0.4,1,USD
            Call,SPX,call,4500,2026-03-20,150,,,,black,european,,,2,EUR
            """;

        var market = (ScenarioMarket)Book(Table, ByName, """, "currency": "EUR", "fxRates": {"USD": 0.5} """).Model.Market;

        var put = new OptionTerms(OptionType.Put, 4400, new(2026, 3, 20))
        {
            Volatility = 600,
            Forward = 4510,
            Rate = 0.03,
            Model = OptionModel.Normal,
            American = true,
            VolatilityWeight = 0.5,
            FxRate = 0.5,
        };
        Assert.Equal(["SPX", "VIX"], market.Underlyings.ToArray());
        Assert.Equal([4400, 4500, 4600], market.Payoffs[0].ToArray());
        Assert.Equal(
            [(1130, 0.25, 0.125, null), (45, 1, 0.5, put), (150, 1, 2, new(OptionType.Call, 4500, new(2026, 3, 20)))],
            market.Contracts.Select(each => (each.Price!.Value, each.Delta, each.Spread, each.Option))
        );
    }

    [Theory]
    [InlineData("volatility", "27", "1", 0.27, 0.01, true)]
    [InlineData("volatility", "27%", "0.01", 0.27, 0.01, false)]
    [InlineData("vol_pct", "0.5", "2%", 0.005, 0.02, false)]
    [InlineData("volatility", "1.5", "0.8", 1.5, 0.8, false)]
    public void Volatilities_AreInPercent_WhereTheColumnSaysOrShowsIt(
        string header,
        string first,
        string second,
        double put,
        double call,
        bool warns
    )
    {
        string table = Named.Replace("volatility,", header + ",").Replace("0.27", first).Replace("0.2,", second + ",");

        ModelFile file = Book(table, ByName);

        Assert.Equal([put, call], file.Model.Market.Contracts.Skip(1).Select(contract => contract.Option!.Volatility));
        Assert.Equal(warns ? 1 : 0, file.Warnings.Count(text => text.Contains("read in percent", StringComparison.Ordinal)));
    }

    [Fact]
    public void Rates_MayBeInPercent_ButANormalVolatilityNever()
    {
        const string Table = """
            asset,underlying,type,strike,expiry,volatility,model,rate
            Fut,SPX,,,,,,
            Put,SPX,put,4400,2026-03-20,27,,3.5
            Call,SPX,call,4500,2026-03-20,600,normal,-0.1
            """;

        ModelFile file = Book(Table, ByName);

        Assert.Equal(
            [(0.27, 0.035), (600, -0.001)],
            file.Model.Market.Contracts.Skip(1).Select(each => (each.Option!.Volatility!.Value, each.Option.Rate))
        );
        Assert.Equal(2, file.CodedWarnings.Count(warning => warning.Code == WarningCode.ReadingAssumed));
    }

    [Theory]
    [InlineData("4400,2026-03-20", "4400,202603", "t:3: column 'expiry': '202603' is only a month")]
    [InlineData("4400,2026-03-20", "4400,2026-03", "t:3: column 'expiry': '2026-03' is only a month")]
    [InlineData("4400,2026-03-20", "4400,Mar26", "t:3: column 'expiry': 'Mar26' is only a month")]
    [InlineData("4400,2026-03-20", "4400,MAR 2026", "t:3: column 'expiry': 'MAR 2026' is only a month")]
    [InlineData("4400,2026-03-20", "4400,soon", "t:3: column 'expiry': expected a date")]
    [InlineData("4400,2026-03-20", "4400,2025-03-20", "t:3: column 'expiry': for 'Put'")]
    [InlineData("4400,2026-03-20", "4400,", "t:3: column 'expiry': this option has no expiry")]
    [InlineData("put,4400", "put,", "t:3: column 'strike': this option has no strike")]
    [InlineData("put,4400", "put,-1", "t:3: column 'strike': for 'Put'")]
    [InlineData("put,4400", "putt,4400", "t:3: column 'type': this row has a strike, but 'putt' is neither")]
    [InlineData("put,4400", "put,98%", "t:3: column 'strike': expected price units")]
    [InlineData("put,4400,2026-03-20", "#N/A,#N/A,#N/A", "t:3: column 'type': the row of 'Put' has '#N/A'")]
    [InlineData("0.27", "#N/A", "t:3: column 'volatility': the row of 'Put' has '#N/A'")]
    [InlineData("0.27", "-0.27", "t:3: column 'volatility': for 'Put'")]
    [InlineData("0.27,VIX", "0.27,VIXX", "t:3: column 'volatilityFactor': the market has no index named 'VIXX'. Did you mean")]
    [InlineData("volatilityFactor", "model", "t:3: column 'model': expected black or normal, but found 'VIX'")]
    [InlineData("volatilityFactor", "style", "t:3: column 'style': expected european or american")]
    [InlineData("Call,SPX", "Put,SPX", "t:4: column 'asset': 'Put' is also on line 3")]
    public void AFaultyTerm_IsNamedOnceAtItsCell(string sound, string faulty, string message) =>
        Assert.StartsWith(
            message,
            Assert.Single(Errors(() => Book(Named.Replace(sound, faulty), ByName)).Split('\n')),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("SPX,2026-03-20,4450,P", "the table of contracts has no 'SPX 2026-03-20 P4450'")]
    [InlineData("SPX,2026-03-19,,FUT", "the table of contracts has no 'SPX 2026-03-19'")]
    [InlineData("SPX,2026-03,4400,P", "only a month")]
    [InlineData("SPX,2026-03-20,4400,", "neither call nor put")]
    [InlineData("SPX,2026-03-20,,P", "this option has no strike")]
    public void APositionThatIsNoContract_IsNeverPricedAsAnother(string terms, string message)
    {
        string positions = $"member,underlying,expiry,strike,type,position\nA,SPX,2026-03-20,4400,P,1\nB,{terms},-1\n";

        string error = Assert.Single(Errors(() => Book(Named, positions)).Split('\n'));

        Assert.StartsWith("p.csv:3", error, StringComparison.Ordinal);
        Assert.Contains(message, error, StringComparison.Ordinal);
    }

    [Fact]
    public void ANameThatItsTermsContradict_IsAFault() =>
        Says(
            "p.csv:2: column 'asset': the table of contracts has no 'Put 2026-03-20 P4300'",
            () => Book(Named, "member,asset,expiry,strike,type,position\nA,Put,2026-03-20,4300,P,0\n")
        );

    [Fact]
    public void ATypeOfAccount_IsNotTakenForACall()
    {
        const string Rows = "Member,Type,Symbol,Qty\nA,H,SPX260320P04400000,2\nA,C,SPX260320P04400000,-2\nB,H,Fut,0\n";

        Assert.Equal([0, -2, 0], PositionOf(Book(Named + "Total,,,8912.5,,0.47,\n", Rows), 2));
    }

    [Fact]
    public void TwoRootsWithTheSameTerms_AreKeptApart()
    {
        const string Table = "symbol,underlying,price\nSPX260320P04400000,SPX,80\nSPXW260320P04400000,SPX,81\n";
        const string Rows = "member,symbol,expiry,strike,type,qty\nA,SPXW,2026-03-20,4400,P,1\nB,SPXW,2026-03-20,4400,P,-1\n";

        Assert.Equal([0, 1], PositionOf(Book(Table, Rows), 0));
        Assert.Equal([1, 0], PositionOf(Book(Table, Rows.Replace("SPXW", "SPX")), 0));
        Says("more than one contract is", () => Book(Table, Rows.Replace("symbol", "underlying").Replace("SPXW", "SPX")));
        Says("has no 'SPXQ 2026-03-20 P4400'", () => Book(Table, "member,symbol,underlying,qty\nA,SPXQ260320P04400000,SPX,0\n"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void PositionsWithTerms_AndNoContracts_AreToldWhatToAdd(int form) =>
        Says(
            "give the market a table of \"contracts\"",
            () => Read(Text(Factors, """ "positions": "t", "restOfMarket": "B" """), PositionForms[form], ("s.csv", Scenarios))
        );

    [Fact]
    public void OptionsWithPricesOfTheirOwn_AreOnlyIdentifiedByTheirTerms()
    {
        const string Market = """ "assets": ["Fut", "Put", "Call"], "scenarios": "s.csv", "contracts": "t" """;

        ModelFile file = Read(
            Text(Market, """ "positions": "p.csv", "restOfMarket": "B" """),
            Named,
            ("s.csv", "Fut,Put,Call\n4400,130,90\n4600,50,190\n"),
            ("p.csv", PositionForms[1])
        );

        Assert.Equal([130, 50], ((ScenarioMarket)file.Model.Market).Payoffs[1].ToArray());
        Assert.Equal([1, 2, 3], PositionOf(file, 0));
    }

    [Theory]
    [InlineData("asset,underlying,type,delta\nFut,SPX,,1\nPut,SPX,put,-0.4\nCall,SPX,call,0.5\n", "2 options are")]
    [InlineData("asset,underlying,delta\nFut,SPX,1\nPut,SPX,-0.4\nCall,SPX,0.5\n", "2 options are")]
    [InlineData(
        "asset,underlying,type,strike,expiry,price,delta\nFut,SPX,,,,,\nPut,SPX,P,,,,-0.4\nCall,SPX,C,4500,2026-03-20,90,0.5\n",
        "1 option is"
    )]
    public void OptionsByDelta_GetOneWarning(string table, string count) =>
        Assert.Contains($"{count} given only by a delta", Assert.Single(Book(table, ByName).Warnings), StringComparison.Ordinal);

    [Theory]
    [InlineData("expiry", "no column has expiries")]
    [InlineData("type", "no column says call or put")]
    public void ATableThatLacksOneTerm_IsToldWhich(string term, string message)
    {
        string table = Header.Replace(term, "other") + $"Bet,SPX,{(term == "type" ? "x" : "put")},4400,2026-03-20,0.27,VIX\n";
        const string Rows = "member,Bet\nA,1\nB,-1\n";

        Assert.Contains(Book(table, Rows).Warnings, text => text.Contains(message, StringComparison.Ordinal));
        Says(message, () => Book(table.Replace("asset", "note"), Rows));
    }

    [Fact]
    public void OnMoments_TermsAreRefusedWithTheCure()
    {
        const string Market =
            """ "assets": ["SPX", "VIX"], "mean": [4500, 20], "covariance": [[9, 0], [0, 1]], "contracts": "t" """;

        Says("scenarios", () => Read(Text(Market, """ "positions": "p.csv" """), Named, ("p.csv", ByName)));
    }

    [Fact]
    public void AWideBook_KeepsOnlyWhatIsHeld_AndFindsItsTotals()
    {
        const string Rows = """
            member,origin,asset,position
            A,house,F2999,5
            A,house,F7,1
            A,client,F7,2
            B,house,F7,-4
            A,house,F2999,1
            Total,,F7,-1
            Total,,F2999,6
            """;

        ModelFile file = Book(Futures(3000), Rows, exchange: """, "restOfMarket": "C" """);

        SparseVector[] books = [.. file.Model.Exchanges[0].Participants.Select(each => ((ObservedPosition)each.Exposure).Units!)];
        Assert.Equal(
            [[(7, 10), (2999, 60)], [(7, -40)], [(7, 20)], [(7, 10), (2999, -60)]],
            books.Select(book => book.NonZeros.ToArray())
        );
        Assert.Equal(6, books.Sum(book => book.Values.Length));
        Assert.Equal(["SPX", "VIX"], ((ScenarioMarket)file.Model.Market).Underlyings.ToArray());
        Assert.DoesNotContain(file.CodedWarnings, warning => warning.Code == WarningCode.AssetsNotMentioned);
    }

    [Fact]
    public void ThousandsOfUnknownNames_GetAFewMessages()
    {
        string rows = string.Concat(Enumerable.Range(0, 3000).Select(j => $"A,F{2999 - j}x,1\n"));

        string[] errors = Errors(() => Book(Futures(3000), "member,asset,position\nB,F1,1\n" + rows)).Split('\n');

        Assert.Equal(11, errors.Length);
        Assert.EndsWith("no asset 'F2992x'. Did you mean 'F2992'?", errors[7], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(',', "1")]
    [InlineData(';', "1")]
    [InlineData(',', "one")]
    public void LongTables_SayTheSameOnOneThreadAsOnSeveral(char separator, string size)
    {
        using var scratch = new Scratch();
        IEnumerable<string> rows = Enumerable.Range(0, 25_000).Select(j => $"A,F{j},{j}\nB,F{j},{-j}\n");
        scratch.Write("t", $"A title\n{Futures(25_000)}Last,SPX,{size}\n".Replace(',', separator));
        scratch.Write("p.csv", $"A title\nmember,asset,position\n{string.Concat(rows)}".Replace(',', separator));
        scratch.Write("s.csv", Scenarios);
        string path = scratch.Write("model.json", Text(Factors + """, "contracts": "t" """, """ "positions": "p.csv" """));
        string Said(int threads)
        {
            ModelFile Open() => ModelFile.Read(path, new ReadOptions { Threads = threads, HashInputs = true });
            if (size != "1")
            {
                return Errors(Open);
            }

            ModelFile file = Open();
            Assert.Equal(Enumerable.Range(0, 25_001).Select(j => 10.0 * (j % 25_000)), PositionOf(file, 0));
            return string.Join('\n', [.. file.Notes, .. file.Warnings, .. file.Understood.Cast<object>(), .. file.Inputs]);
        }

        Assert.Equal(Said(1), Said(2));
    }

    [Fact]
    public void PastTheLimit_ATableIsRefused() =>
        Says(
            "the limit of 1,000,000 contracts",
            () => Book("asset,volume\n" + string.Concat(Enumerable.Repeat("F,1\n", 1_000_001)), ByName)
        );

    internal static string Futures(int count) =>
        "asset,underlying,multiplier\n"
        + string.Concat(Enumerable.Range(0, count).Select(j => string.Create(CultureInfo.InvariantCulture, $"F{j},SPX,10\n")));

    private static ModelFile Book(object contracts, string positions, string market = "", string exchange = "") =>
        Read(
            Text($"""{Factors}, "contracts": "t" {market}""", $""" "positions": "p.csv" {exchange}"""),
            contracts,
            ("s.csv", Scenarios),
            ("p.csv", positions)
        );

    private static double[] PositionOf(ModelFile file, int participant) =>
        [.. ((ObservedPosition)file.Model.Exchanges[0].Participants[participant].Exposure).Position];
}
