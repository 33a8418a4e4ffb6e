using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Pricing;

/// <summary>How much of a model's credit a pricing works out. Each has all of the one before.</summary>
internal enum CreditDetail
{
    /// <summary>As if the model had no credit settings.</summary>
    None,

    /// <summary>Bids count the funding of margin, and so the cash is whole. Nothing is simulated: every XVA reads as 0.</summary>
    Margin,

    /// <summary>Every cost. Candidates that were not chosen may have only rough figures.</summary>
    Costs,

    /// <summary>The same costs, with every candidate fit to report.</summary>
    Candidates,
}

/// <summary>Takes every close-out, whatever its steps.</summary>
internal static class Driver
{
    /// <summary>
    /// Ports the clients, lets any other clearing houses liquidate, takes each close-out's steps from there, values every credit
    /// state at once, and posts the ledgers. Another market may give the same prices and positions at another depth.
    /// </summary>
    public static PricedDefault Price(
        this PreparedModel prepared,
        DefaultCase @default,
        CompiledStrategy[] strategies,
        Worker worker,
        CreditDetail detail = CreditDetail.Costs,
        FittedMarket? market = null
    )
    {
        XvaBatch? batch = prepared.Engine is null || detail == CreditDetail.None ? null : new(prepared.Engine, @default);
        var start = new CloseOutState(market ?? prepared.Market, @default)
        {
            Credit = batch?.Add(prepared.Clearing(worker)!.State),
        };

        // The clearing houses share the exchanges and the credit state, and each has its own book.
        CloseOutState shared = start;
        IStepTaken Next(DefaultCase own, IStep step, XvaBatch? credit)
        {
            IStepTaken taken = step.Take(shared with { Default = own }, new StepContext(credit, worker));
            shared = shared with { Credit = taken.After.Credit, Trades = taken.After.Trades };
            return taken;
        }

        // Another's sale changes this one's costs only through XVA, or if it is followed on that exchange.
        bool simulated = detail >= CreditDetail.Costs;
        bool allMatter = detail == CreditDetail.Candidates || (simulated && batch is not null);
        DefaultCase[] others = Array.FindAll(
            @default.Elsewhere,
            other => allMatter || Array.Exists(strategies, each => each.TradesOn(other.Home.Name))
        );

        // Porting moves no house account, and so no bid: it costs only XVA.
        IStepTaken[] ports = [.. others.Prepend(@default).Select(own => Next(own, new PortStep(), simulated ? batch : null))];
        CompiledStrategy[] liquidations = Array.ConvertAll(others, other => CompiledStrategy.Liquidation(other.Home.Name));
        IStepTaken[] sales = [.. others.Zip(liquidations, (other, each) => Next(other, each.Steps[0], batch))];
        IStepTaken[][] taken = Take(ports[0], shared, strategies, batch, worker);
        if (simulated)
        {
            batch?.Evaluate(worker);
        }
        else
        {
            batch?.Skip();
        }

        PricedStrategy[] priced = [.. strategies.Zip(taken, (each, steps) => new PricedStrategy(each, steps, prepared.RankBy))];
        if (batch is not null && detail == CreditDetail.Candidates)
        {
            foreach (IStepTaken step in ports.Concat(taken.SelectMany(steps => steps[1..])))
            {
                batch.Sampling = batch.Sampling.With(step.Refine(worker));
            }
        }

        PricedStrategy Sale(CompiledStrategy liquidation, int k) => new(liquidation, [ports[k + 1], sales[k]], prepared.RankBy);
        return new PricedDefault(start, priced, simulated ? batch : null) { Elsewhere = [.. liquidations.Select(Sale)] };
    }

    /// <summary>The other clearing houses of a default, under the same stress.</summary>
    public static House[] Others(this PreparedModel prepared, DefaultCase @default, StressTest test, Worker worker) =>
        Array.ConvertAll(@default.Elsewhere, other => prepared.Liquidating(other, test, worker));

    /// <summary>A clearing house that sells its whole book on its own exchange.</summary>
    public static House Liquidating(this PreparedModel prepared, DefaultCase own, StressTest test, Worker worker)
    {
        PricedStrategy priced = prepared
            .Price(own, [CompiledStrategy.Liquidation(own.Home.Name)], worker.Nested, CreditDetail.None)
            .Strategies[0];
        var stress = new DefaultStress(prepared.Market.Law, test, prepared.Resources(own.Home, worker), own, []);
        return new House(stress, priced.Costs.CashCost) { Converged = priced.Trades[0].After.Converged };
    }

    private static IStepTaken[][] Take(
        IStepTaken port,
        CloseOutState start,
        CompiledStrategy[] strategies,
        XvaBatch? batch,
        Worker worker
    )
    {
        // An elliptical equilibrium takes less time than waking a thread, so there the threads are left to the steps.
        bool sideBySide = start.Market.Model.Market is ScenarioMarket && strategies.Length > 1;
        Worker outer = sideBySide ? worker : worker.Nested;
        StepContext[] contexts = Array.ConvertAll(
            strategies,
            _ => new StepContext(batch?.Branch(), sideBySide ? worker.Nested : worker)
        );
        var taken = new IStepTaken[strategies.Length][];
        int done = 0;
        outer.For(
            strategies.Length,
            s =>
            {
                List<IStepTaken> steps = [port];
                CloseOutState state = start;
                foreach (IStep step in strategies[s].Steps)
                {
                    steps.Add(step.Take(state, contexts[s]));
                    state = steps[^1].After;
                }

                taken[s] = [.. steps];
                outer.Report?.Invoke("Solving equilibria", (double)Interlocked.Increment(ref done) / strategies.Length);
            }
        );
        return taken;
    }
}
