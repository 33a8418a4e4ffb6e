using Closeout.Credit.Simulation;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Credit;

/// <summary>The XVA of several states, on paths that they share.</summary>
internal sealed record XvaRun(XvaSheet[] Sheets, long Paths, double WorstRelativeError)
{
    /// <summary>Null unless it had one panel.</summary>
    public Tuning? Tuning { get; init; }
}

/// <summary>XVA as a function of credit states. Paper, Appendix D. Immutable.</summary>
internal sealed class XvaEngine(Network network)
{
    private readonly CreditFactor factor = new(network);

    public Network Network => network;

    /// <summary>The model's own precision and cap. Different labels give independent paths.</summary>
    public PathBudget Budget(int label) =>
        new(RandomStream.Split((ulong)network.Settings.Seed, label), network.Settings.Precision, network.Settings.MaxPaths)
        {
            PanelSize = Panels.Size(network.MemberCount),
        };

    public XvaRun Evaluate(IReadOnlyList<CreditState> states, PathBudget budget, Worker worker)
    {
        var profiles = new LossProfile[states.Count];
        var cva = new double[states.Count][];
        int done = 0;
        worker.For(
            states.Count,
            s =>
            {
                profiles[s] = new LossProfile(network, states[s]);
                cva[s] = CvaQuadrature.Of(network, factor, profiles[s]);
                worker.Report?.Invoke("Integrating CVA", (double)Interlocked.Increment(ref done) / states.Count);
            }
        );
        int[] panels = Panels.Of(network.FirmCount, profiles, budget.PanelSize);
        TailSimulation[] simulations = Simulate(profiles, cva, panels, budget, worker);
        var sheets = new XvaSheet[states.Count];
        XvaSheet Sheet(int s)
        {
            var firms = new XvaTerms?[network.FirmCount];
            for (int firm = 0; firm < firms.Length; firm++)
            {
                if (profiles[s].Present[firm])
                {
                    // Most clients bear no loss and post the same margin as in the first state, whose terms they then share.
                    TailEstimate? tail = simulations[panels[firm]].Of(s, firm);
                    double posted = profiles[s].Posted[firm];
                    bool same = s > 0 && tail is null && profiles[0].Present[firm] && profiles[0].Posted[firm] == posted;
                    firms[firm] = same ? sheets[0].Firms[firm] : Terms(network.Obligors[firm], posted, tail ?? TailEstimate.None);
                }
            }

            return new XvaSheet(firms);
        }

        sheets[0] = Sheet(0);
        worker.For(states.Count - 1, s => sheets[s + 1] = Sheet(s + 1));
        return new XvaRun(sheets, simulations.Max(each => each.Paths), simulations.Max(each => each.WorstRelativeError))
        {
            Tuning = simulations is [var only] ? only.Tuning : null,
        };
    }

    private TailSimulation[] Simulate(LossProfile[] profiles, double[][] cva, int[] panels, PathBudget budget, Worker worker) =>
        worker.Share(
            panels.Max() + 1,
            "Simulating members and their clients",
            (panel, threads) =>
                new TailSimulation(
                    new Proposal(network, factor, profiles, cva, firm => panels[firm] == panel),
                    budget.ForPanel(panel),
                    threads
                )
        );

    /// <summary>One firm's adjustments, from what it posts, and from its CVA and economic capital EC = ES(loss) − CVA.</summary>
    private XvaTerms Terms(Obligor firm, double posted, TailEstimate tail)
    {
        CreditSettings settings = network.Settings;
        double gamma = firm.DefaultProbability;

        // Paper, equation (D.4): MVA = γ̃·(margins + fund contributions), at the blended funding rate γ̃ = blend·γ.
        double mva = settings.FundingBlend * gamma * posted;

        // Paper, equations (D.5) and (D.6): KVA = h/(1 + h)·EC, at the hurdle rate h.
        Estimate kva = settings.HurdleRate / (1 + settings.HurdleRate) * tail.Capital;

        // Paper, equation (D.7): FVA = γ/(1 + γ)·(E[R] − CVA − MVA − EC)⁺.
        Estimate unfunded = Estimate.Exact(firm.ExpectedReceivable - mva) - tail.Cva - tail.Capital;
        Estimate fva = unfunded.Value > 0 ? gamma / (1 + gamma) * unfunded : Estimate.Zero;

        // Paper, Section 6.2: XVA = CVA + MVA + KVA + FVA.
        return new XvaTerms(tail.Cva.Value, mva, kva.Value, fva.Value, tail.Cva + Estimate.Exact(mva) + kva + fva)
        {
            CvaError = tail.Cva.StandardError,
            KvaError = kva.StandardError,
        };
    }
}
