using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;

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
    /// Ports the clients, takes each close-out's steps from there, values every credit state at once, and posts the ledgers.
    /// </summary>
    public static PricedDefault Price(
        this PreparedModel prepared,
        DefaultCase @default,
        CompiledStrategy[] strategies,
        Worker worker,
        CreditDetail detail = CreditDetail.Costs
    )
    {
        XvaBatch? batch = prepared.Engine is null || detail == CreditDetail.None ? null : new(prepared.Engine, @default);
        var start = new CloseOutState(prepared.Market, @default) { Credit = batch?.Add(prepared.Clearing(worker)!.State) };

        // Porting moves no house account, and so no bid: it costs only XVA.
        bool simulated = detail >= CreditDetail.Costs;
        IStepTaken port = new PortStep().Take(start, new StepContext(simulated ? batch : null, worker));
        IStepTaken[][] taken = Take(port, strategies, batch, worker);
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
            foreach (IStepTaken step in taken.SelectMany(steps => steps[1..]).Prepend(port))
            {
                batch.Sampling = batch.Sampling.With(step.Refine(worker));
            }
        }

        return new PricedDefault(start, priced, simulated ? batch : null);
    }

    private static IStepTaken[][] Take(IStepTaken port, CompiledStrategy[] strategies, XvaBatch? batch, Worker worker)
    {
        // An elliptical equilibrium takes less time than waking a thread, so there the threads are left to the steps.
        bool sideBySide = port.After.Market.Model.Market is ScenarioMarket && strategies.Length > 1;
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
                foreach (IStep step in strategies[s].Steps)
                {
                    steps.Add(step.Take(steps[^1].After, contexts[s]));
                }

                taken[s] = [.. steps];
                outer.Report?.Invoke("Solving equilibria", (double)Interlocked.Increment(ref done) / strategies.Length);
            }
        );
        return taken;
    }
}
