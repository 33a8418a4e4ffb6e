using System.Numerics;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>A firm's expected loss and economic capital, given its own survival.</summary>
internal sealed record TailEstimate(Estimate Cva, Estimate Capital)
{
    public double RelativeError => Math.Max(Relative(Cva), Relative(Capital));

    private static double Relative(Estimate estimate) =>
        estimate.StandardError == 0 ? 0 : estimate.StandardError / Math.Max(Math.Abs(estimate.Value), estimate.StandardError);
}

/// <summary>Simulates every firm's loss tail in several states on shared paths, until the precision is met.</summary>
internal sealed class TailSimulation
{
    /// <summary>Blocks for each replicate before the error is first measured.</summary>
    private const long FirstBlocks = 2;

    /// <summary>The range of the factor on the paths between two looks. The error that suggests it is itself noisy.</summary>
    private const double LeastGrowth = 1.25;
    private const double MostGrowth = 8;

    /// <summary>Coprime to the number of replicates, so that striding by it visits each once.</summary>
    private const int ReplicateStride = 13;

    private readonly Network network;
    private readonly double[][] cva;
    private readonly bool cvaIsExact;
    private readonly PilotEstimate[][] pilotEstimates;
    private readonly Replicate[] replicates = [];

    /// <summary>Runs the simulation, given each firm's CVA by quadrature in each state.</summary>
    public TailSimulation(
        Network network,
        CreditFactor factor,
        LossProfile[] profiles,
        double[][] cva,
        PathBudget budget,
        Worker worker
    )
    {
        this.network = network;
        this.cva = cva;
        cvaIsExact = network.Settings is { WrongWay: 0, SkinInTheGame: 0 };
        pilotEstimates = Array.ConvertAll(profiles, _ => new PilotEstimate[network.FirmCount]);
        Estimates = new TailEstimate[profiles.Length][];
        var proposal = new Proposal(network, factor, profiles, cva);
        if (proposal.Sources.Length == 0)
        {
            Summarise(worker);
            return;
        }

        var pilot = new PilotSample(proposal, budget.PilotPaths);
        var pilotSpaces = new Pool<PilotSample.Workspace>(() => new(network.FirmCount, pilot.Paths));
        double[] mixture = MixtureTuning.Tune(
            proposal,
            pilot,
            pilotSpaces,
            cvaIsExact,
            RandomStream.Split(budget.Seed, -1),
            worker
        );
        ulong pilotSeed = RandomStream.Split(budget.Seed, -2);
        pilotEstimates = Thresholds.Find(proposal, pilot, pilotSpaces, mixture, budget, pilotSeed, worker);
        replicates = new Replicate[PathBudget.Replicates];
        for (int r = 0; r < replicates.Length; r++)
        {
            replicates[r] = new Replicate(
                proposal,
                new PathStream(proposal, mixture, RandomStream.Split(budget.Seed, r)),
                pilotEstimates
            );
        }

        var spaces = new Pool<Replicate.Workspace>(() => new(proposal));
        long cap = budget.MaxPaths / PathBudget.MinPaths;
        long blocks = Math.Min(FirstBlocks, cap);
        while (blocks * PathBudget.MinPaths > Paths)
        {
            Extend(blocks, spaces, worker);
            Summarise(worker);
            blocks = Math.Min(NextSize(blocks, budget.Precision), cap);
        }
    }

    /// <summary>For each state, each firm's estimate.</summary>
    public TailEstimate[][] Estimates { get; }

    public long Paths { get; private set; }

    public double WorstRelativeError { get; private set; }

    /// <summary>Blocks for each replicate. Sobol points are at their best in powers of two.</summary>
    private long NextSize(long blocks, double precision)
    {
        if (WorstRelativeError <= precision)
        {
            return blocks;
        }

        double wanted = blocks * Math.Clamp(Math.Pow(WorstRelativeError / precision, 2), LeastGrowth, MostGrowth);
        long grain = Math.Max(1, (long)BitOperations.RoundUpToPowerOf2((ulong)wanted) / 4);
        return (long)Math.Ceiling(wanted / grain) * grain;
    }

    private void Extend(long blocks, Pool<Replicate.Workspace> spaces, Worker worker)
    {
        long added = blocks - (Paths / PathBudget.MinPaths);
        long done = Paths;
        Paths = blocks * PathBudget.MinPaths;
        string stage = worker.Report is null ? "" : $"Simulating {Words.Count(Paths)} paths";
        worker.For(
            replicates.Length,
            turn =>
                spaces.Use(space =>
                {
                    // Neighbours lie side by side in memory, so threads take distant ones, and share no cache line.
                    int r = turn * ReplicateStride % replicates.Length;
                    for (long b = 0; b < added; b++)
                    {
                        worker.Cancellation.ThrowIfCancellationRequested();
                        replicates[r].Extend(space);
                        worker.Report?.Invoke(stage, (double)Interlocked.Add(ref done, PathBlock.Size) / Paths);
                    }
                })
        );
    }

    private void Summarise(Worker worker)
    {
        var worst = new double[Estimates.Length];
        worker.For(
            Estimates.Length,
            state =>
            {
                Estimates[state] = new TailEstimate[network.FirmCount];
                for (int firm = 0; firm < network.FirmCount; firm++)
                {
                    Estimates[state][firm] = Summarise(state, firm);
                    worst[state] = Math.Max(worst[state], Estimates[state][firm].RelativeError);
                }
            }
        );
        WorstRelativeError = Vectors.MaxAbs(worst);
    }

    /// <summary>ES = v + (mean of w·((L − v)⁺ − κ·L) + κ·CVA)/(1 − α). See docs/simulation.md, step 5.</summary>
    private TailEstimate Summarise(int state, int firm)
    {
        double tail = 1 - network.Settings.CapitalLevel;
        Estimate expected = Estimate.Exact(cvaIsExact ? cva[state][firm] : 0);
        Estimate shortfall = 1 / tail * expected;
        if (replicates.Length > 0)
        {
            PilotEstimate estimate = pilotEstimates[state][firm];
            double control = cvaIsExact ? estimate.Control : 0;
            double paths = Paths / replicates.Length;
            Span<double> means = stackalloc double[replicates.Length];
            Span<double> shortfalls = stackalloc double[replicates.Length];
            for (int r = 0; r < replicates.Length; r++)
            {
                int at = (state * network.FirmCount) + firm;
                means[r] = replicates[r].Loss[at] / paths;
                double uncontrolled = (replicates[r].Excess[at] - (control * replicates[r].Loss[at])) / paths;
                shortfalls[r] = estimate.Threshold + ((uncontrolled + (control * cva[state][firm])) / tail);
            }

            // The bias is the square of a normal error, so its root mean square is √3 times its mean.
            shortfall = Estimate.FromReplicates(shortfalls, Math.Sqrt(3) * estimate.Bias);
            expected = cvaIsExact ? expected : Estimate.FromReplicates(means, 0);
        }

        // Paper, equation (D.5): capital is ES(loss − CVA) = ES − CVA. Its tables divide ES by 1 − γ: see docs/paper.md.
        double grossUp = network.Rules.GrossUpCapital ? 1 / (1 - network.Obligors[firm].DefaultProbability) : 1;
        return new TailEstimate(expected, (grossUp * shortfall) - expected);
    }
}
