namespace Closeout.Tests.Equilibria;

public class UnderlyingTests
{
    /// <summary>Two contracts with a basis have three sources of risk, so a receivable has more loadings than assets.</summary>
    [Fact]
    public void AReceivableOnContractsWithABasis_IsHedgedAsOnTheirOwnCovariance()
    {
        var plain = new EllipticalMarket(
            ["Mar", "Jun"],
            [100, 100],
            [
                [26, 25],
                [25, 29],
            ]
        );
        EllipticalMarket linked = plain with
        {
            Underlyings = ["Index"],
            Covariance =
            [
                [25],
            ],
            Contracts =
            [
                new() { Underlying = "Index", BasisVolatility = 1 },
                new() { Underlying = "Index", BasisVolatility = 2 },
            ],
        };
        Participant[] members =
        [
            new("A", new MomentReceivable(10_000, [50, 60])),
            new("B", new MomentReceivable(8_000, [-120, -90])),
            new("C", new MomentReceivable(5_000, [30, -10])),
        ];
        double[] Figures(Market market)
        {
            var model = new Model(market, [new Exchange("D", [.. members])], new DefaultEvent("D", ["A"]));
            Resolution result = Resolver.Resolve(model with { Strategies = [Liquidate] });
            return [.. result.Before[0].Position("A"), result.Strategies[0].MarketCost, result.Strategies[0].CashCost];
        }

        Near(Figures(plain), Figures(linked), 1e-9); // rounding only
    }
}
