namespace Closeout.Tests.Support;

/// <summary>A made-up model that no solver in double precision can bring within the tolerance.</summary>
internal static class Unconverged
{
    /// <summary>
    /// Five members, M0 to M4, with observed positions in three assets on 12 scenarios. M0 defaults, and its book is liquidated.
    /// Before the default the market is in equilibrium. After any single default the price of risk is about 10¹³ volatilities,
    /// so rounding alone keeps marginal values further from the price than the tolerance allows, and the solver stalls.
    /// </summary>
    public static Model Model { get; } = Create();

    private static Model Create()
    {
        ImmutableArray<double>[] positions = [[5, -2, 1], [-3, 4, 2], [2, 1, -6], [-7, -5, 4], [3, 2, -1]];
        ImmutableArray<ImmutableArray<double>> payoffs =
        [
            [9, 11, 10, 13, 7, 10, 12, 8, 14, 6, 10, 11],
            [21, 19, 24, 20, 17, 22, 18, 20, 23, 16, 19, 25],
            [5, 6, 4, 5, 7, 3, 6, 5, 4, 8, 2, 5],
        ];
        IEnumerable<Participant> members = positions.Select(
            (position, i) =>
                new Participant($"M{i}", new ObservedPosition(position)) { Risk = new StandardDeviation((7 + i) * 1e13) }
        );
        var market = new ScenarioMarket(["A", "B", "C"], payoffs);
        return new Model(market, [new Exchange("D", [.. members])], new DefaultEvent("D", ["M0"]))
        {
            Strategies = [Liquidate],
        };
    }
}
