using System.Numerics;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>A firm's expected loss and economic capital, given its own survival.</summary>
internal sealed record TailEstimate(Estimate Cva, Estimate Capital)
{
    public static TailEstimate None { get; } = new(Estimate.Zero, Estimate.Zero);

    public double RelativeError => Math.Max(Relative(Cva), Relative(Capital));

    private static double Relative(Estimate estimate)
    {
        double error = estimate.StandardError;
        return error == 0 ? 0 : error / Math.Max(Math.Abs(estimate.Value), error);
    }
}

/// <summary>Simulates the loss tails of a panel's firms in several states on shared paths, until the precision is met.</summary>
internal sealed class TailSimulation
{
    /// <summary>Blocks for each replicate before the error is first measured.</summary>
    private const long FirstBlocks = 2;

    private const int LargePilot = 4096;

    /// <summary>The range of the factor on the paths between two looks. The error that suggests it is itself noisy.</summary>
    private const double LeastGrowth = 1.125;
    private const double MostGrowth = 8;

    /// <summary>The worst of many noisy errors asks for too many paths, so a long step stops short, and looks again.</summary>
    private const double LongStepShare = 0.7;

    /// <summary>Coprime to the number of replicates, so that striding by it visits each once.</summary>
    private const int ReplicateStride = 13;

    private readonly Network network;
    private readonly PathLayout layout;
    private readonly double[][] cva;
    private readonly bool cvaIsExact;
    private readonly PilotEstimate[][] pilotEstimates = [];
    private readonly Replicate[] replicates = [];

    /// <summary>For each state, each bearer's estimate.</summary>
    private readonly TailEstimate[][] estimates;

    public TailSimulation(Proposal proposal, PathBudget budget, Worker worker)
    {
        network = proposal.Network;
        cva = proposal.Cva;
        cvaIsExact = network.CvaIsExact;
        layout = proposal.Layout;
        estimates = new TailEstimate[cva.Length][];
        if (proposal.Sources.All.Count == 0)
        {
            Summarise(worker);
            return;
        }

        var spaces = new Pool<Workspace>(() => new(proposal));
        (Mixture mixture, PilotSample pilot) = Tune(proposal, budget, spaces, worker);
        Tuning = Tuning.Of(proposal, mixture, pilot);
        pilotEstimates = Thresholds.Find(proposal, pilot, mixture, budget, RandomStream.Split(budget.Seed, -2), worker);
        replicates = new Replicate[budget.Replicates];
        for (int r = 0; r < replicates.Length; r++)
        {
            replicates[r] = new Replicate(proposal, mixture, new PathStream(RandomStream.Split(budget.Seed, r)), pilotEstimates);
        }

        long cap = budget.MaxPaths / PathsInRound;
        long blocks = Math.Min(FirstBlocks, cap);
        double expectedPaths = 0;
        while (blocks * PathsInRound > Paths)
        {
            Extend(blocks, expectedPaths, spaces, worker);
            Summarise(worker);
            expectedPaths = Math.Min(budget.MaxPaths, Paths * Math.Pow(WorstRelativeError / budget.Precision, 2));
            blocks = Math.Min(NextSize(blocks, budget.Precision), cap);
        }
    }

    /// <summary>Null if there was nothing to draw.</summary>
    public Tuning? Tuning { get; }

    public long Paths { get; private set; }

    public double WorstRelativeError { get; private set; }

    /// <summary>One block for each replicate.</summary>
    private long PathsInRound => replicates.Length * PathBlock.Size;

    /// <summary>Null for a firm that bears no loss in any state.</summary>
    public TailEstimate? Of(int state, int firm) => layout.IsBearer(firm) ? estimates[state][layout.PlaceOf(firm)] : null;

    /// <summary>
    /// A small pilot finds a mixture. If the first paths will not be precise enough under it, a large one improves it.
    /// </summary>
    private static (Mixture, PilotSample) Tune(Proposal proposal, PathBudget budget, Pool<Workspace> spaces, Worker worker)
    {
        if (budget.Tuning is { } earlier)
        {
            int paths = budget.IsShort ? budget.PilotPaths : earlier.PilotPaths;
            return (earlier.MixtureFor(proposal), new PilotSample(proposal, paths, spaces));
        }

        var pilot = new PilotSample(proposal, budget.PilotPaths, spaces);
        var tuning = new MixtureTuning(proposal, pilot, Mixture.Even(proposal), RandomStream.Split(budget.Seed, -1), worker);
        Mixture mixture = tuning.BestWeights();
        if (budget.IsShort || tuning.WorstVariance <= PathBudget.MinPaths * budget.Precision * budget.Precision)
        {
            return (mixture, pilot);
        }

        pilot = new PilotSample(proposal, LargePilot, spaces);
        tuning = new MixtureTuning(proposal, pilot, mixture, RandomStream.Split(budget.Seed, -4), worker);
        return (tuning.BestWeightsAndEmphasis(), pilot);
    }

    /// <summary>Blocks for each replicate. Sobol points are at their best in powers of two.</summary>
    private long NextSize(long blocks, double precision)
    {
        if (WorstRelativeError <= precision)
        {
            return blocks;
        }

        double needed = Math.Pow(WorstRelativeError / precision, 2);
        double wanted = blocks * Math.Clamp(needed > 2 ? LongStepShare * needed : needed, LeastGrowth, MostGrowth);
        long grain = Math.Max(1, (long)BitOperations.RoundUpToPowerOf2((ulong)wanted) / 8);
        return (long)Math.Ceiling(wanted / grain) * grain;
    }

    /// <summary>Progress is measured against all the paths that the last error says will be needed.</summary>
    private void Extend(long blocks, double expectedPaths, Pool<Workspace> spaces, Worker worker)
    {
        long added = blocks - (Paths / PathsInRound);
        long done = Paths;
        Paths = blocks * PathsInRound;
        double goal = Math.Max(Paths, expectedPaths);
        string stage = worker.Report is null ? "" : $"Simulating {Words.Count((long)goal)} paths";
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
                        worker.Report?.Invoke(stage, (double)Interlocked.Add(ref done, PathBlock.Size) / goal);
                    }
                })
        );
    }

    private void Summarise(Worker worker)
    {
        var worst = new double[estimates.Length];
        worker.For(
            estimates.Length,
            state =>
            {
                estimates[state] = new TailEstimate[layout.BearerCount];
                for (int bearer = 0; bearer < layout.BearerCount; bearer++)
                {
                    estimates[state][bearer] = Summarise(state, bearer);
                    worst[state] = Math.Max(worst[state], estimates[state][bearer].RelativeError);
                }
            }
        );
        WorstRelativeError = Vectors.MaxAbs(worst);
    }

    /// <summary>ES = v + (mean of w·((L − v)⁺ − κ·L) + κ·CVA)/(1 − α). See docs/simulation.md, step 5.</summary>
    private TailEstimate Summarise(int state, int bearer)
    {
        int firm = layout.Firms[bearer];
        double tail = 1 - network.Settings.CapitalLevel;
        Estimate expected = Estimate.Exact(cvaIsExact ? cva[state][firm] : 0);
        Estimate shortfall = 1 / tail * expected;
        if (replicates.Length > 0)
        {
            PilotEstimate estimate = pilotEstimates[state][bearer];
            double control = cvaIsExact ? estimate.Control : 0;
            double paths = Paths / replicates.Length;
            Span<double> means = stackalloc double[replicates.Length];
            Span<double> shortfalls = stackalloc double[replicates.Length];
            for (int r = 0; r < replicates.Length; r++)
            {
                (double excess, double loss) = replicates[r].Sums[state][bearer];
                means[r] = loss / paths;
                double uncontrolled = (excess - (control * loss)) / paths;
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
