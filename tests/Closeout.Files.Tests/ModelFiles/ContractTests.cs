namespace Closeout.Files.Tests.ModelFiles;

public class ContractTests
{
    private const string WithTable = Moments + """, "contracts": "t" """;
    private const string InEuros = """, "currency": "EUR", "fxRates": {"USD": 0.5} """;
    private const string Expiries = "Contract,Underlying,Delta,Multiplier,ADV\nOil Mar,oil,,1000,50\nOil Jun,Oil,0.5,,\n";

    [Theory]
    [InlineData("asset,multiplier,volume,spread\nGas,,,0.5\nOil,1000,2500.5,0.01\n")]
    [InlineData(
        "Contracts of 3 March\n\nSymbol;Bid-ask spread;Contract size;Average daily volume\nOIL;0,01;1000;2.500,5\ngas;0,5;1;0\n"
    )]
    public void Terms_AreJoinedToTheAssetsByName(string table)
    {
        Model model = Read(Text(WithTable), table).Model;

        Assert.Equal(
            [
                new Contract
                {
                    Multiplier = 1000,
                    Volume = 2500.5,
                    Spread = 0.01,
                },
                new Contract { Spread = 0.5 },
            ],
            model.Market.Contracts.ToArray()
        );
        Assert.Equal([10_000, -5], ((ObservedPosition)model.Exchanges[0].Participants[0].Exposure).Position.ToArray());
    }

    [Fact]
    public void WithUnderlyings_TheContractsAreTheAssets()
    {
        var market = (EllipticalMarket)Read(Text(WithTable), Expiries).Model.Market;

        Assert.Equal(["Oil Mar", "Oil Jun"], market.Assets.ToArray());
        Assert.Equal(["Oil", "Gas"], market.Underlyings.ToArray());
        Assert.Equal([70, 35], market.Mean.ToArray());
        Assert.Equal([50, 0], market.Contracts.Select(contract => contract.Volume));
    }

    [Fact]
    public void OnScenarios_AContractPaysDeltaTimesItsUnderlying()
    {
        const string Market = """ "assets": ["Oil"], "scenarios": "s.csv", "contracts": "t" """;

        var market = (ScenarioMarket)Read(Text(Market), Expiries, ("s.csv", "Oil\n60\n70\n84\n")).Model.Market;

        Assert.Equal([30, 35, 42], market.Payoffs[1].ToArray());
    }

    [Fact]
    public void AStressOfAnUnderlying_MovesItsContracts()
    {
        Model byName = Read(Text(WithTable, more: """ "waterfall": {"priceMoves": {"Oil": -8}} """), Expiries).Model;
        Model byTable = Read(
            Text(WithTable, more: """ "waterfall": {"scenarios": "s.csv"} """),
            Expiries,
            ("s.csv", "name,Oil\nFall,-8\nRise,10%\n")
        ).Model;

        Assert.Equal([-8, -4], byName.Waterfall.PriceMoves.ToArray());
        Assert.Equal([-8, -4], byTable.Waterfall.Scenarios[0].PriceMoves.ToArray());
        Assert.Equal([0.1, 0.1], byTable.Waterfall.Scenarios[1].RelativeMoves.ToArray());
    }

    [Theory]
    [InlineData("asset,currency,spread,volume\nOil,USD,0.5,8\nGas,eur,0.1,9\n")]
    [InlineData("asset,underlying,currency,spread,volume\nOil,Oil,USD,0.5,8\nGas,Gas,EUR,0.1,9\n")]
    public void AnotherCurrency_CostsWhatThePricesConvertedByHandDo(string table)
    {
        const string ByHand =
            """ "assets": ["Oil", "Gas"], "mean": [35, 30], "covariance": [[1, 0.5], [0.5, 2]], "contracts": "t" """;
        static double[] Figures(ModelFile file)
        {
            Desk desk = file.Prepare();
            return [desk.Resolve().Strategies.Single(each => each.Name == "liquidate").CashCost, desk.Waterfall().StressLoss];
        }

        ModelFile converted = Read(Text(WithTable + InEuros, more: """ "waterfall": {"priceMoves": [-8, 2]} """), table);
        ModelFile plain = Read(
            Text(ByHand, more: """ "waterfall": {"priceMoves": [-4, 2]} """),
            "asset,spread\nOil,0.25\nGas,0.1\n"
        );

        Assert.Equal(Figures(plain), Figures(converted), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal("EUR", converted.Model.Market.Currency);
    }

    [Fact]
    public void ControlTotals_CountContracts_AndValueThemInTheMarketsCurrency()
    {
        ModelFile file = Read(Text(WithTable + InEuros), "asset,currency,multiplier\nOil,USD,100\nGas,EUR,1\n");

        // Each of two members has 10 × 100 × 70 dollars of oil, and 5 × 30 euros of gas.
        Assert.Contains(("Contracts", "15 long and 15 short, in 2 assets."), file.Understood);
        Assert.Contains(("Notional", "70,300 gross and 0 net, at the model's prices."), file.Understood);
    }

    [Fact]
    public void UnitsThatOnlyALaterExchangesPositionsState_ConvertEveryPrice()
    {
        const string Exchanges = """
            "participants": [
              {"name": "A", "receivable": {"variance": 9, "covariance": [1, 1]}},
              {"name": "B", "otc": [{"name": "End", "receivable": {"variance": 7, "covariance": [2, 1]}}]}]},
            {"name": "E", "positions": "t", "price": [72, 31], "priceImpact": {"asset": "Oil", "quantity": 3, "priceMove": 0.2}
            """;

        Model model = Read(
            Text(Moments + InEuros, Exchanges, """ "waterfall": {"scenarios": "s.csv"} """),
            "member,asset,position,multiplier,currency\nF,Oil,2,100,USD\nG,Oil,-2,100,USD\nF,Gas,1,1,EUR\nG,Gas,-1,1,EUR\n",
            ("s.csv", "name,Oil,Gas\nFall,-8,2\n")
        ).Model;

        var market = (EllipticalMarket)model.Market;
        (Exchange home, Exchange other) = (model.Exchanges[0], model.Exchanges[1]);
        Receivable owed = ((OtcBook)home.Participants[1].Exposure).Counterparties[0].Receivable;
        Assert.Equal([35, 30], market.Mean.ToArray());
        Assert.Equal([1, 0.5, 0.5, 2], market.Covariance.SelectMany(row => row));
        Assert.Equal([0.5, 1], ((MomentReceivable)home.Participants[0].Exposure).Covariance.ToArray());
        Assert.Equal([1, 1], ((MomentReceivable)owed).Covariance.ToArray());
        Assert.Equal([200, 1], ((ObservedPosition)other.Participants[0].Exposure).Position.ToArray());
        Assert.Equal([36, 31], other.Price.ToArray());
        Assert.Equal(new PriceImpact("Oil", 300, 0.1), other.PriceImpact);
        Assert.Equal([-4, 2], model.Waterfall.Scenarios[0].PriceMoves.ToArray());
    }

    [Theory]
    [InlineData("asset,currency\nOil,USD\nGas,EUR\n", 1)]
    [InlineData("asset,underlying,delta,currency\nOil Jun,Oil,0.25,USD\nGas Jun,Gas,1,EUR\n", 0.25)]
    public void ScenariosAndStresses_AreConvertedOnce_WithOrWithoutUnderlyings(string table, double delta)
    {
        const string Market = """ "assets": ["Oil", "Gas"], "scenarios": "s.csv", "contracts": "t" """;

        Model model = Read(
            Text(Market + InEuros, more: """ "waterfall": {"scenarios": "moves.csv"} """),
            table,
            ("s.csv", "Oil,Gas\n64,30\n80,28\n"),
            ("moves.csv", "name,Oil,Gas\nFall,-8,2\nRise,10%,0\n")
        ).Model;

        Assert.Equal([32 * delta, 40 * delta, 30, 28], ((ScenarioMarket)model.Market).Payoffs.SelectMany(column => column));
        Assert.Equal([-4 * delta, 2], model.Waterfall.Scenarios[0].PriceMoves.ToArray());
        Assert.Equal([0.1, 0], model.Waterfall.Scenarios[1].RelativeMoves.ToArray());
    }

    [Fact]
    public void Pence_NeedNoRateOfTheirOwn()
    {
        Model model = Read(Text(WithTable + """, "currency": "GBP" """), "asset,currency\nOil,GBp\nGas,GBP\n").Model;

        Assert.Equal([0.7, 30], ((EllipticalMarket)model.Market).Mean, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void Volumes_ComeFromTheLastMonthOfAHistory()
    {
        const string Market = """ "assets": ["Oil"], "history": {"file": "t", "horizonDays": 2}, "volumes": "history" """;
        const string Holders = """ "participants": [{"name": "A", "position": [10]}, {"name": "B", "position": [-10]}] """;
        IEnumerable<string> rows = Enumerable.Range(1, 30).Select(day => $"2026-03-{day:00},Oil,{70 + (day % 3)},{100 * day}\n");

        Market market = Read(Text(Market, Holders), "Date,Symbol,Close,Volume\n" + string.Concat(rows)).Model.Market;

        Assert.Equal((2050, 2, new DateOnly(2026, 3, 30)), (market.Contracts[0].Volume, market.HorizonDays, market.AsOf));
    }

    [Theory]
    [InlineData("asset,volume\nOil,5\nGas,-3\n", "t:3", "volume")]
    [InlineData("asset,spread\nOil,-0.1\nGas,1\n", "t:2", "spread")]
    [InlineData("asset,spread\nOil,0.1%\nGas,1\n", "t:2", "expected price units")]
    [InlineData("asset,multiplier\nOil,0\nGas,1\n", "t:2", "a multiplier above 0")]
    [InlineData("asset,volume\nOil,5\nOil,6\n", "t:3", "also on line 2")]
    [InlineData("asset,volume\nOil,5\nGaz,6\n", "t:3", "no asset named 'Gaz', and there is no row for 'Gas'")]
    [InlineData("asset,underlying\nMar,Oil\nJun,Oyl\n", "t:3", "no underlying named 'Oyl'. Did you mean 'Oil'?")]
    [InlineData("asset,currency\nOil,USD\nGas,EUR\n", "t:3", "\"fxRates\"")]
    [InlineData("asset,colour\nOil,black\nGas,none\n", "t:1", "no column is named")]
    public void AFault_IsNamedAtItsLine(string table, string place, string message)
    {
        string errors = Errors(() => Read(Text(WithTable), table));

        Assert.StartsWith(place, errors, StringComparison.Ordinal);
        Assert.Contains(message, errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(""" "currency": "EUR" """, "no rate for 'USD'")]
    [InlineData(""" "currency": "EUR", "fxRates": {"USD": 0} """, "expected a rate above 0")]
    [InlineData(""" "fxRates": {"USD": 0.9} """, "needs 'currency'")]
    [InlineData(""" "volumes": "history" """, "no history")]
    [InlineData(""" "horizonDays": 0 """, "days above 0")]
    public void AFaultyKey_IsNamed(string keys, string message) =>
        Says(message, () => Read(Text($"{WithTable}, {keys}"), "asset,currency\nOil,USD\nGas,USD\n"));

    [Theory]
    [InlineData("asset,volume\nOil,5\n", "no row for 'Gas'")]
    [InlineData("asset,volume\nOil,5\nGas,6\nCoal,7\n", "no asset named 'Coal'")]
    [InlineData("asset,volume,width\nOil,5,0.1\nGas,6,0.2\n", "'width' were not read")]
    public void WhatIsPassedOver_IsAWarning(string table, string message) =>
        Assert.Contains(message, Assert.Single(Read(Text(WithTable), table).Warnings), StringComparison.Ordinal);
}
