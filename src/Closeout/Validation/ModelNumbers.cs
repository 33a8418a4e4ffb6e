using Closeout.Models;
using static Closeout.Validation.Bounds;

namespace Closeout.Validation;

/// <summary>The single numbers of the market, its exchanges and participants, and the strategies.</summary>
internal static class ModelNumbers
{
    public static readonly NumberKeys<Market> Market = new(
        new ScenarioMarket([], []),
        new("horizonDays", Horizon, "The days that the law is over, which a plan needs. A history has its own.",
            market => market.HorizonDays, (market, value) => market with { HorizonDays = value }),
        new("volatilityScale", Between(1e-6, 1e6, "a factor"), "Multiplies every move of the payoffs and receivables.",
            market => market.VolatilityScale, (market, value) => market with { VolatilityScale = value })
    );

    public static readonly NumberKeys<EllipticalMarket> Student = new(
        new EllipticalMarket([], [], []) { DegreesOfFreedom = double.NaN },
        new NumberKey<EllipticalMarket>("dof",
            new(2, null, "more than 2 degrees of freedom, for the variance to be finite") { ExcludesLeast = true },
            "Student's degrees of freedom, above 2.",
            market => market.DegreesOfFreedom, (market, value) => market with { DegreesOfFreedom = value })
    );

    public static readonly NumberKeys<Exchange> Exchange = new(
        new Exchange("", []),
        new NumberKey<Exchange>("depth", Between(1e-9, 1e9, "a factor"), "Multiplies every participant's appetite for risk.",
            exchange => exchange.Depth, (exchange, value) => exchange with { Depth = value })
    );

    public static readonly NumberKeys<PriceImpact> Impact = new(
        new PriceImpact("", double.NaN, double.NaN),
        new("quantity", Positive, "The contracts sold, above 0.",
            impact => impact.Quantity, (impact, value) => impact with { Quantity = value }),
        new("priceMove", Positive, "The fall in its price, above 0.",
            impact => impact.PriceMove, (impact, value) => impact with { PriceMove = value })
    );

    public static readonly NumberKeys<Participant> Participant = new(
        new Participant("", new ObservedPosition([])),
        new("defaultProbability", Probability, "Its own default probability over the credit horizon.",
            firm => firm.DefaultProbability, (firm, value) => firm with { DefaultProbability = value }),
        new("margin", NotNegative,
            "For the waterfall, the margin posted on a member's house account, or by a client: after haircuts, and without any "
                + "that is held against the value of options.",
            firm => firm.PostedMargin, (firm, value) => firm with { PostedMargin = value }),
        new("fundContribution", NotNegative, "For the waterfall, its actual default fund contribution.",
            firm => firm.PostedContribution, (firm, value) => firm with { PostedContribution = value })
    );

    public static readonly NumberKeys<ObservedPosition> Position = new(
        new ObservedPosition([]),
        new("hedgeCorrelation", new(1e-6, 1, "a correlation above 0, up to 1"),
            "With a position, its correlation with the business that it hedges. Lower is a deeper market.",
            book => book.HedgeCorrelation, (book, value) => book with { HedgeCorrelation = value }),
        new("residualVolatility", NotNegative,
            "With a position, in place of hedgeCorrelation, the volatility in money that no asset hedges.",
            book => book.ResidualVolatility, (book, value) => book with { ResidualVolatility = value })
    );

    public static readonly NumberKeys<MomentReceivable> Receivable = new(
        new MomentReceivable(double.NaN, []),
        new("mean", Any, "Its expected value.", owed => owed.Mean, (owed, value) => owed with { Mean = value }),
        new("variance", NotNegative, "Its variance.", owed => owed.Variance, (owed, value) => owed with { Variance = value })
    );

    public static readonly NumberKeys<OtcCounterparty> Counterparty = new(
        new OtcCounterparty("", Receivable.Blank),
        new("defaultProbability", Probability, "Its default probability over the credit horizon.",
            firm => firm.DefaultProbability, (firm, value) => firm with { DefaultProbability = value }),
        new("marginReceived", NotNegative, "Margin received from it.",
            firm => firm.MarginReceived, (firm, value) => firm with { MarginReceived = value }),
        new("marginPosted", NotNegative, "Margin posted to it.",
            firm => firm.MarginPosted, (firm, value) => firm with { MarginPosted = value })
    );

    public static readonly NumberKeys<ExpectedShortfall> Shortfall = new(
        new ExpectedShortfall(double.NaN),
        new NumberKey<ExpectedShortfall>("level", Level, "For 'es', the confidence level, such as 0.975.",
            risk => risk.Level, (_, value) => new(value))
    );

    public static readonly NumberKeys<Entropic> Entropic = new(
        new Entropic(double.NaN),
        new NumberKey<Entropic>("aversion", Positive, "For 'entropic', the risk aversion per unit of money, above 0.",
            risk => risk.Aversion, (_, value) => new(value))
    );

    public static readonly NumberKeys<StandardDeviation> Deviation = new(
        new StandardDeviation(double.NaN),
        new NumberKey<StandardDeviation>("multiplier", Positive, "For 'stdev', the multiple of the standard deviation, above 0.",
            risk => risk.Multiplier, (_, value) => new(value))
    );

    public static readonly NumberKeys<Strategy> Strategy = new(
        new Strategy("", StrategyType.Liquidate),
        new NumberKey<Strategy>("lots", Lots,
            "What the clearing house is left with is auctioned in this many lots. Left out: it goes to one taker.",
            strategy => strategy.Lots, (strategy, value) => strategy with { Lots = (int)value })
    );
}
