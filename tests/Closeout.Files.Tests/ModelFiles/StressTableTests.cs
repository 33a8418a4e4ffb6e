using static Closeout.Files.Tests.ModelFiles.OptionTableTests;

namespace Closeout.Files.Tests.ModelFiles;

public class StressTableTests
{
    private const string FromTable = """ "scenarios": "moves.csv" """;

    [Theory]
    [InlineData("name,VIX,Put,SPX\nFall,50%,,-100\nQuoted,0,8,1%\n")]
    [InlineData("Stress tests\ncontract,Fall,Quoted\nSPX,-100,1%\nPut,,8\nVIX,50%,0\nSource: made up\n")]
    public void FactorsStayAsQuoted_AndAContractsOwnMoveIsConverted(string table)
    {
        ModelFile file = Stressed(FromTable, table);

        (StressScenario fall, StressScenario quoted) = (file.Model.Waterfall.Scenarios[0], file.Model.Waterfall.Scenarios[1]);
        Assert.Equal(["Fall", "Quoted"], [fall.Name, quoted.Name]);
        Assert.Equal([-100, 0, 0, 0.5], [.. fall.PriceMoves, .. fall.RelativeMoves]);
        Assert.Equal([0, 0, 0.01, 0], [.. quoted.PriceMoves, .. quoted.RelativeMoves]);
        Assert.Empty(fall.OwnMoves);
        Assert.Equal([new OwnMove("Put", 4)], quoted.OwnMoves.ToArray());
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void PriceMoves_NameFactorsAndContracts()
    {
        WaterfallSettings waterfall = Stressed(""" "priceMoves": {"Call": -6, "VIX": 5, "SPX": -100} """).Model.Waterfall;

        Assert.Equal([-100, 5], waterfall.PriceMoves.ToArray());
        Assert.Equal([new OwnMove("Call", -3)], waterfall.OwnMoves.ToArray());
    }

    [Theory]
    [InlineData(FromTable, "name,Fut,Put,Call\nFall,-100,60,-50%\n")]
    [InlineData(""" "priceMoves": {"Fut": -100, "Put": 60, "Call": 0} """, "")]
    public void WhereEveryContractHasItsOwnMove_FactorsMayBeLeftOut(string keys, string table)
    {
        WaterfallSettings waterfall = Stressed(keys, table).Model.Waterfall;

        ImmutableArray<OwnMove> moves = table.Length > 0 ? waterfall.Scenarios[0].OwnMoves : waterfall.OwnMoves;
        Assert.Equal([-50, 30, 0], moves.Select(move => move.Move));
        Assert.Equal(table.Length > 0 ? -0.5 : 0, moves[2].RelativeMove);
    }

    [Theory]
    [InlineData(FromTable, "name,SPX\nFall,-100\n", "no column 'VIX'. A stress must move every risk factor, if only by 0")]
    [InlineData(FromTable, "name,SPX,VIXX\nFall,-100,5\n", "Did you mean 'VIXX'?")]
    [InlineData(FromTable, "asset,Fall\nSPX,-100\n", "no row 'VIX'")]
    [InlineData(FromTable, "name,SPX (EUR),VIX\nFall,-100,5\n", "the moves of 'SPX' are in EUR, but its prices are in USD")]
    [InlineData(FromTable, "name,SPX,VIX\nFall,-100,\n", "moves.csv:2: column 'VIX': the stress 'Fall' has no move for 'VIX'")]
    [InlineData(FromTable, "name,Fut,Put,Call\nFall,-100,60,\n", "the stress 'Fall' has no move for 'SPX'")]
    [InlineData(FromTable, "name,SPX,VIX,Put\nFall,-100,5,#N/A\n", "a lookup that failed")]
    [InlineData(FromTable, "asset,Fall\nSPX,-100\nVIX,5\nSPX,3\n", "'SPX' is also on line 2")]
    [InlineData(""" "priceMoves": {"SPX": -100} """, "", "no move for 'VIX'. A stress must move every risk factor")]
    public void AFactorThatIsNotMoved_IsAFault(string keys, string table, string message) =>
        Says(message, () => Stressed(keys, table));

    [Theory]
    [InlineData("name,Oil,Gas,Oil vol\nFall,-8,2,80%\n")]
    [InlineData("asset,Fall\nGas,2\nOil vol,80%\nOil,-8\n")]
    public void OnAnyMarket_MovesThatAreNotRead_AreNamed(string table)
    {
        ModelFile file = Read(Text(more: """ "waterfall": {"scenarios": "t"} """), table);

        Assert.Equal([-8, 2], file.Model.Waterfall.Scenarios[0].PriceMoves.ToArray());
        Assert.Contains("'Oil vol' were not read", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    private static ModelFile Stressed(string keys, string table = "") =>
        Read(
            Text(
                Factors + """, "contracts": "t", "currency": "EUR", "fxRates": {"USD": 0.5} """,
                """ "positions": "p.csv" """,
                $$""" "waterfall": { {{keys}} } """
            ),
            Named.Replace("\n", ",USD\n").Replace("Factor,USD", "Factor,currency"),
            ("s.csv", Scenarios),
            ("p.csv", ByName),
            ("moves.csv", table)
        );
}
