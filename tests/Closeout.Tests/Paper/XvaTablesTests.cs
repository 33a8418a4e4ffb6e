namespace Closeout.Tests.Paper;

/// <summary>
/// The paper's printed XVA tables. Its own KVAs carry errors of up to 1.3%, so a firm's XVA is good to about 0.05,
/// and a sum over fourteen firms to about 0.2.
/// </summary>
public class XvaTablesTests
{
    private static readonly int[] TakerOrder = [14, 12, 10, 8, 6, 4, 2, 1, 3, 5, 7, 9, 11, 13];

    [Fact]
    public void WithoutCollateral()
    {
        Resolution result = Resolve(collateral: false, Conventions.Published);

        Near(
            [0.81, 1.21, 1.36, 1.70, 1.74, 2.05, 2.02, 2.37, 2.25, 2.62, 2.42, 2.84, 2.57, 3.04, 2.69],
            Totals(result.XvaBefore),
            0.05
        );
        Near(
            [0.92, 1.17, 1.47, 1.61, 1.82, 1.93, 2.07, 2.19, 2.28, 2.42, 2.42, 2.60, 2.54, 2.77],
            Totals(result.Strategy("liquidate").XvaAfter),
            0.05
        );
        Near(
            [0.19, 0.34, 0.54, 0.63, 0.83, 0.89, 1.07, 1.13, 1.28, 1.34, 1.44, 1.54, 1.59, 1.72, 2.39],
            Totals(result.Strategy("hedge").XvaAfter),
            0.05
        );
        Near(
            [-1.00, -0.85, -0.58, -0.31, -0.04, 0.23, 0.50, 0.77, 0.77, 0.77, 0.77, 0.77, 0.77, 0.77],
            Takers(result, t => t.Change.Cva),
            0.011
        );
        Near(
            [-4.52, -3.78, -2.60, -1.44, -0.34, 0.65, 1.45, 2.35, 2.85, 3.23, 3.46, 3.60, 3.69, 3.73],
            Takers(result, t => t.Cost),
            0.1
        );
        Near(
            [-1.01, -0.91, -0.64, -0.35, -0.02, 0.35, 0.81, 1.29, 1.01, 0.82, 0.70, 0.60, 0.53, 0.48],
            Takers(result, t => t.Own.Total),
            0.05
        );
        Near([-13.75, -4.52, -0.08], result.Strategies.Select(strategy => strategy.Ftp), 0.2);
        Assert.Equal(
            [("hedge", null), ("auction", "CM14"), ("liquidate", null)],
            result.Strategies.Select(strategy => (strategy.Name, strategy.Taker))
        );
    }

    [Fact]
    public void WithCollateral()
    {
        Resolution result = Resolve(collateral: true, Conventions.Published);

        Near(
            [0.37, 0.59, 0.72, 0.89, 1.00, 1.12, 1.21, 1.34, 1.42, 1.50, 1.57, 1.64, 1.72, 1.77, 1.85],
            Totals(result.XvaBefore),
            0.04
        );
        Near(
            [0.42, 0.56, 0.80, 0.84, 1.07, 1.05, 1.28, 1.22, 1.49, 1.37, 1.63, 1.49, 1.78, 1.60],
            Totals(result.Strategy("liquidate").XvaAfter),
            0.04
        );
        Near(
            [0.13, 0.21, 0.38, 0.40, 0.60, 0.56, 0.79, 0.72, 0.97, 0.85, 1.12, 0.98, 1.26, 1.09, 1.30],
            Totals(result.Strategy("hedge").XvaAfter),
            0.04
        );
        Near(
            [-0.06, -0.01, 0.06, 0.13, 0.20, 0.26, 0.33, 0.41, 0.42, 0.42, 0.43, 0.44, 0.45, 0.45],
            Takers(result, t => t.Change.Mva),
            0.011
        );
        Near(
            [-0.49, -0.45, -0.36, -0.27, -0.17, -0.07, 0.03, 0.11, 0.10, 0.09, 0.08, 0.07, 0.06, 0.05],
            Takers(result, t => t.Change.Cva),
            0.011
        );
        Near(
            [-2.88, -2.46, -1.77, -1.07, -0.41, 0.20, 0.74, 1.28, 1.44, 1.58, 1.67, 1.74, 1.78, 1.80],
            Takers(result, t => t.Cost),
            0.1
        );
        Near([-6.11, -2.88, 0.45], result.Strategies.Select(strategy => strategy.Ftp), 0.2);
    }

    [Fact]
    public void StandardConventions_TheAuctionIsBestByFtpAndWorstAllIn()
    {
        Resolution result = Resolve(collateral: true, Conventions.Standard);

        // From a separate, slow implementation of the paper's formulas.
        Assert.Equal(["auction", "hedge", "liquidate"], result.Strategies.Select(strategy => strategy.Name));
        Near([-1.49, 0.38, 0.52], result.Strategies.Select(strategy => strategy.Ftp), 0.04);
        Assert.Equal(2.69, result.Strategies[0].AllIn, 0.04);
        Assert.True(result.Simulation!.Converged);
    }

    private static Resolution Resolve(bool collateral, Conventions conventions) =>
        Resolver.Resolve(PaperWithCredit(collateral, conventions));

    private static IEnumerable<double> Totals(ImmutableArray<FirmXva> firms) => firms.Select(firm => firm.Xva.Total);

    private static IEnumerable<double> Takers(Resolution result, Func<TakerResult, double> figure) =>
        TakerOrder.Select(i => figure(result.Strategy("auction").Takers.Single(taker => taker.Name == $"CM{i}")));
}
