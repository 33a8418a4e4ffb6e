using Closeout.Equilibria;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Replays;

/// <summary>The day of the default under one law, with what the plan made then predicts.</summary>
internal sealed class FirstDay
{
    /// <param name="prepared">A model with no marks or fills.</param>
    /// <param name="worker">Its threads and cancellation.</param>
    public FirstDay(PreparedModel prepared, Worker worker)
    {
        Prepared = prepared;
        Default = prepared.Default(worker);
        (PricedDefault priced, var figures, _) = new Planner(prepared, worker).Plan(Default);
        Converged = figures.Status == SolveStatus.Converged;

        // A replay measures the whole book's loss, so no account's gain is kept from another's loss here either.
        FittedMarket market = prepared.Market;
        var asOne = new DefaultCase(Default.Home, [Default.Accounts[0].Holding(Default.Book, market)]);
        Predicted = prepared.Stress(asOne, worker, priced.Best.Path).Worst(priced.Best.Ledger.CashCost).Loss;
    }

    public PreparedModel Prepared { get; }

    public DefaultCase Default { get; }

    public double Predicted { get; }

    public bool Converged { get; }
}
