using Closeout.Plans;
using Closeout.Tests.Support;

namespace Closeout.Tests.Plans;

/// <summary>A plan's costs are those of its orders.</summary>
public class WholeContractTests
{
    private const double Multiplier = 1000;

    /// <summary>A cap of 0.75 of a contract.</summary>
    [Fact]
    public void ACapUnderOneContract_IsZero_AndThePlanStillRuns()
    {
        Model model = Thin(volume: 3);

        PlanResult plan = model.Plan();

        Assert.Empty(plan.Orders);
        Assert.Equal(PlanSamples.Objective(model, [[0], [0], [0]]), plan.BestObjective, 1e-6);
        Assert.Equal(plan.Alternatives[1].CashCost, plan.Outcome.CashCost);
        Assert.Null(plan.Package.Single().DaysToSell);
        Assert.Empty(plan.Warnings);

        var failure = Assert.Throws<InvalidModelException>(() => (model with { Plan = new() { Auction = false } }).Plan());
        Assert.Contains("has a cap under one contract", failure.Message, StringComparison.Ordinal);
    }

    /// <summary>The exact plan sells its cap of 1.75 contracts a day, and the orders sell 1.</summary>
    [Fact]
    public void WhereRoundingMovesTheCash_EveryFigureIsThatOfTheOrders()
    {
        Model model = Thin(volume: 7);

        PlanResult plan = model.Plan();

        double[] one = [-Multiplier];
        double[] cap = [-1.75 * Multiplier];
        double objective = PlanSamples.Objective(model, [one, one, one]);
        double least = PlanSamples.Objective(model, [cap, cap, cap]);
        Assert.Equal([-1, -1, -1], plan.Orders.Select(order => order.Contracts));
        Assert.Equal([9000, 8000, 7000], plan.Holdings.Select(holding => holding[0]));
        Assert.Equal(objective, plan.Outcome.Objective, 1e-6);
        Assert.Equal(least, plan.BestObjective, 1e-8 * least);
        Assert.Equal(objective - least, plan.Gap, 2e-8 * least);
        Assert.Equal(plan.Orders.Sum(order => order.Cost), plan.Outcome.TradingCost, 1e-9);
        Assert.Equal(WarningCode.OrdersRounded, plan.Warnings.Single().Code);

        // Four contracts of volume, with a cost scaled to be the same, have a cap of exactly 1.
        PlanResult whole = (Thin(volume: 4) with { Plan = new() { Impact = 0.7 * Math.Sqrt(4.0 / 7) } }).Plan();
        Assert.Empty(whole.Warnings);
        Assert.Equal(whole.Outcome.CashCost, plan.Outcome.CashCost, 1e-6);
        Assert.Equal(whole.Waterfall.Loss, plan.Waterfall.Loss, 1e-6);

        PlanSweep sweep = Desk.Prepare(model).SweepPlans(1);
        Assert.Equal(plan.Outcome.CashCost, sweep.Cases.Single(each => each.Members[0] == "M0").Outcome.CashCost);
        Assert.Contains(sweep.Warnings, warning => warning.Code == WarningCode.OrdersRounded);
    }

    [Fact]
    public void WhereRoundingHardlyMatters_TheFiguresAreTheExactPlans()
    {
        PlanResult plan = Thin(volume: 4.004).Plan();

        Assert.Equal([-1, -1, -1], plan.Orders.Select(order => order.Contracts));
        Assert.All(plan.Trades, day => Assert.Equal(-1.001 * Multiplier, day[0], 1e-9));
        Assert.Empty(plan.Warnings);
    }

    private static Model Thin(double volume)
    {
        EllipticalMarket market = Samples.OneAsset(80, 16) with
        {
            HorizonDays = 2,
            Contracts = [new Contract { Volume = volume, Multiplier = Multiplier, Spread = 0.1 }],
        };
        return PlanSamples.Book(market, new StandardDeviation(2.5), 20_000, [10 * Multiplier], [-4 * Multiplier]);
    }
}
