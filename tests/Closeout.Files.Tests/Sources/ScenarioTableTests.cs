using System.Globalization;

namespace Closeout.Files.Tests.Sources;

/// <summary>One market in many layouts: a future at 100 and a put at 4, on three scenarios.</summary>
public class ScenarioTableTests
{
    private const string Holders =
        """ "participants": [{"name": "A", "position": [1, 2]}, {"name": "B", "position": [-1, -2]}] """;

    private const string Sizes = """ "multipliers": {"Fut": 10, "Put": 100} """;

    private static readonly double[][] Payoffs =
    [
        [90, 102, 108],
        [9, 2, 1],
    ];

    [Theory]
    [InlineData("Fut,Put\n90,9\n102,2\n108,1\n", "")]
    [InlineData("Margin run\nscenario,Fut,Put\n1,90,9\n2,102,2\n3,108,1\n", "")]
    [InlineData(",Fut,Put\n2026-01-05,90,9\n2026-01-06,102,2\n2026-01-07,108,1\n", "")]
    [InlineData("contract,Price (-10%),Price (2%),Price (8%)\nFut,90,102,108\nPut,9,2,1\n", "")]
    [InlineData(",0,1,2\nFut,90,102,108\nPut,9,2,1\n", "")]
    [InlineData("Margin run,today\nseries,S1,S2,S3\nFut,90,102,108\nPut,9,2,1\nTotal,99,104,109\n", "")]
    [InlineData("contract;5 Jan 2026;6 Feb 2026;7 Mar 2026\nFut;90,0;102;108\nPut;9;2;1\n", "")]
    [InlineData("product,isin,Expiry,Strike,Delta,-10%,2%,8%\nX,Fut,202606,0,1,90,102,108\nX,Put,202606,99,-0.4,9,2,1\n", "")]
    [InlineData("contract,Settlement price,PnL 1,PnL 2,PnL 3\nFut,100,-9,3,9\nPut,4,5,-2,-3\n", """, "figures": "changes" """)]
    [InlineData("contract,price,1,2,3\nFut,100,10,-2,-8\nPut,4,-5,2,3\n", """, "figures": "losses" """)]
    [InlineData("scenario,Fut,Put\nBase,100,4\nStrike,0,99\nA,-10,5\nB,2,-2\nC,8,-3\n", """, "figures": "changes" """)]
    [InlineData("contract,Tick,Crash,Calm,Rally\nFut,1,90,102,108\nPut,1,9,2,1\n", """, "columns": {"first": "Crash"} """)]
    public void EveryLayout_GivesTheSameMarket_WithItsAssetsListedOrNot(string table, string settings)
    {
        foreach (string assets in new[] { "", """ "assets": ["Fut", "Put"] """ })
        {
            ModelFile file = Open(table, settings, assets);

            Assert.Equal(["Fut", "Put"], file.Model.Market.Assets.ToArray());
            AssertPayoffs(Payoffs, file);
            Assert.Empty(file.Warnings);
        }
    }

    [Theory]
    [InlineData("contract,price,1,2,3\nFut,100,-100,20,80\nPut,4,500,-200,-300\n", "changes", Sizes)]
    [InlineData("contract,base,1,2,3\nFut,1000,900,1020,1080\nPut,400,900,200,100\n", "values", Sizes)]
    [InlineData("contract,multiplier,price,1,2,3\nFut,10,100,100,-20,-80\nPut,100,4,-500,200,300\n", "losses", "")]
    public void FiguresForAContract_AreDividedByItsMultiplier(string table, string figures, string market) =>
        AssertPayoffs(Payoffs, Open(table, $""", "figures": "{figures}", "per": "contract" """, market));

    [Fact]
    public void AWorkbook_WithWeightsAndCurrencies_IsCentredOnItsPricesByThoseWeights()
    {
        byte[] book = Workbook(
            (
                "Risk",
                [
                    ["contract", "currency", "price", 1, 2, 3],
                    ["p", null, null, 2, 1, 1],
                    ["Fut", "USD", 100, -10, 2, 6],
                    ["Put", "EUR", 4, 3, -2, -4],
                ]
            )
        );
        const string Market = """ "weights": "p", "currency": "EUR", "fxRates": {"USD": 0.5} """;

        ModelFile file = Open(book, """, "figures": "changes" """, Market);

        // The future's weighted mean change is −3.
        AssertPayoffs([[46.5, 52.5, 54.5], [7, 2, 0]], file);
        Assert.Equal([2, 1, 1], ((ScenarioMarket)file.Model.Market).Weights.ToArray());
    }

    [Fact]
    public void OptionsWithTermsAndTheirOwnScenarios_KeepThose_AndTakeTheirPricesFromTheContracts()
    {
        const string Contracts =
            "asset,underlying,type,strike,expiry,price,volume\nFut,Fut,future,,,100,7\nPut,Fut,put,99,2026-06-19,4,\n";
        string market = """ "scenarios": {"file": "t", "figures": "changes"}, "contracts": "c" """;

        ModelFile file = Read(Text(market, Holders), "asset,1,2,3\nFut,-10,2,8\nPut,5,-2,-3\n", ("c", Contracts));

        AssertPayoffs(Payoffs, file);
        Assert.Empty(((ScenarioMarket)file.Model.Market).Underlyings);
        Assert.Equal([(7, null), (0, null)], file.Model.Market.Contracts.Select(each => (each.Volume, each.Option)));
    }

    [Theory]
    [InlineData("contract,Tick,S1,S2,S3\nFut,1,90,102,108\nPut,1,9,2,1\n", "", "were taken for scenarios, and not 'Tick'")]
    [InlineData("contract,Crash,Calm,Rally\nFut,90,102,108\nPut,9,2,1\n", "", "up to 'Rally', were taken for scenarios")]
    [InlineData("contract,price,1,2,3\nFut,100,-10,2,8\nPut,4,5,-2,-3\n", "", "look like changes")]
    [InlineData("contract,1,2,3\nFut,90,102,108\nPut,9,2,1\n", Sizes, "taken to be for one unit")]
    [InlineData("contract,1,2,3\nweight,1,1,2\nFut,90,102,108\nPut,9,2,1\n", "", "the row 'weight' was not read")]
    [InlineData("contract,base,1,2,3\nFut,100,80,92,98\nPut,4,19,12,11\n", "", "the mean change is far from 0")]
    [InlineData("contract,1,2\nFut,1%,2%\nPut,9%,3%\n", "", "If the figures are returns")]
    [InlineData("s,Fut,Put\nBase,100,4\n1,90,9\n2,110,1\n", """ "assets": ["Fut", "Put"] """, "for a scenario, even 'Base'")]
    public void WhatIsInDoubt_GetsOneWarning(string table, string market, string warning) =>
        Assert.Contains(warning, Assert.Single(Open(table, "", market).Warnings), StringComparison.Ordinal);

    [Theory]
    [InlineData("contract,1,2\nFut,90,110\nPut,9,\n", "", "t:3: column '2': expected a number, but found an empty cell")]
    [InlineData("contract,1,2,3\nFut,90,110,#N/A\nPut,9,1,#N/A\n", "", "t:2: column '3': expected a number, but found '#N/A'")]
    [InlineData("contract,1,2\nFut,90,110\nFut,9,1\n", "", "t:3: column 'contract': 'Fut' has a row already")]
    [InlineData("contract,scenario,pnl\nFut,1,110\nFut,2,90\n", "", "t:1: fewer than 2 columns hold scenarios")]
    [InlineData("contract,1,2\nFut,90,110\nPuts,9,1\n", """ "assets": ["Fut", "Put"] """, "no row for 'Put'. Did you mean")]
    [InlineData("contract,multiplier,1,2\nFut,0,90,110\nPut,1,9,1\n", "", "t:2: column 'contract': expected a multiplier")]
    public void AFaultyTable_IsRefusedAtItsPlace(string table, string market, string message) =>
        Says(message, () => Open(table, "", market));

    [Fact]
    public void MoreContractsThanAMatrixCouldHold_AreReadInEitherLayout()
    {
        string[] names = [.. Enumerable.Range(0, 3000).Select(j => $"C{j}")];
        string Value(int j, int s) => (j + s + 1).ToString(CultureInfo.InvariantCulture);
        string inRows = "series,1,2\n" + string.Concat(names.Select((name, j) => $"{name},{Value(j, 0)},{Value(j, 1)}\n"));
        string Line(int s) => string.Join(',', names.Select((_, j) => Value(j, s)));
        string inColumns = $"{string.Join(',', names)}\n{Line(0)}\n{Line(1)}\n";

        foreach (string table in new[] { inRows, inColumns })
        {
            string model = Text(""" "scenarios": "t" """, """ "positions": "p" """);
            ModelFile file = Read(model, table, ("p", "member,asset,position\nA,C2999,1\nB,C2999,-1\n"));

            AssertPayoffs([.. names.Select((_, j) => new double[] { j + 1, j + 2 })], file);
        }
    }

    [Fact]
    public void AssetsWithNumbersForNames_AreNotTakenForNumberedScenarios() =>
        AssertPayoffs(
            [
                [90, 102, 108, 100],
                [9, 2, 1, 4],
            ],
            Open(",0,1,2,3\n3,90,102,108,100\n1,9,2,1,4\n", "", """ "assets": ["3", "1"] """)
        );

    private static ModelFile Open(object table, string settings, string market) =>
        Read(Text($$""" "scenarios": {"file": "t" {{settings}} }, {{market}} """, Holders), table);

    private static void AssertPayoffs(double[][] expected, ModelFile file) =>
        Assert.Equal(
            expected,
            ((ScenarioMarket)file.Model.Market).Payoffs.Select(row => row.Select(value => Math.Round(value, 10)).ToArray())
        );
}
