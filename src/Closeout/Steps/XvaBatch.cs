using Closeout.Credit;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>A credit state in a batch, whose XVA can be read once the batch has been evaluated.</summary>
internal sealed class XvaHandle(CreditState state)
{
    public CreditState State => state;

    public XvaSheet Sheet
    {
        get => field ?? throw new InvalidOperationException("The batch has not been evaluated.");
        set;
    }
}

/// <summary>The paths of the largest of some simulations, and the largest relative standard error in any.</summary>
internal readonly record struct Sampling(long Paths, double WorstRelativeError)
{
    public Sampling With(XvaRun run) => With(new Sampling(run.Paths, run.WorstRelativeError));

    public Sampling With(Sampling other) =>
        new(Math.Max(Paths, other.Paths), Math.Max(WorstRelativeError, other.WorstRelativeError));
}

/// <summary>
/// The credit states of one default. They are valued together on one set of paths, so that their differences are far more
/// precise than their levels.
/// </summary>
internal sealed class XvaBatch
{
    /// <summary>Simulations with different labels draw independent paths. Searches for a taker count up from the last.</summary>
    private const int MainLabel = 0;
    private const int PortingLabel = 1;
    private const int FirstAuctionLabel = 2;

    private readonly List<XvaHandle> handles = [];
    private readonly List<XvaBatch> branches = [];

    public XvaBatch(XvaEngine engine, DefaultCase @default)
    {
        Engine = engine;
        Defaulters = [.. @default.Firms.Select(Network.Firm)];
        Survivors = [.. Network.Firms.Where(firm => firm != Network.Ccp && !Defaulters.Contains(firm))];
        SearchLabel = PortingLabel;
    }

    private XvaBatch(XvaBatch trunk)
    {
        Engine = trunk.Engine;
        Defaulters = trunk.Defaulters;
        Survivors = trunk.Survivors;
        SearchLabel = FirstAuctionLabel + trunk.branches.Count;
    }

    public XvaEngine Engine { get; }

    public Network Network => Engine.Network;

    public FirmId[] Defaulters { get; }

    /// <summary>The firms whose XVA counts: all but the defaulters and the clearing house.</summary>
    public FirmId[] Survivors { get; }

    /// <summary>The label of any simulation that a step runs by itself, to choose among members.</summary>
    public int SearchLabel { get; }

    public Sampling Sampling { get; set; }

    /// <summary>Its own states, and then those of each branch.</summary>
    public IEnumerable<XvaHandle> Handles => handles.Concat(branches.SelectMany(branch => branch.Handles));

    /// <summary>A part for one strategy, so that strategies can add states side by side and still keep their order.</summary>
    public XvaBatch Branch()
    {
        var branch = new XvaBatch(this);
        branches.Add(branch);
        return branch;
    }

    public XvaHandle Add(CreditState state)
    {
        var handle = new XvaHandle(state);
        handles.Add(handle);
        return handle;
    }

    public void Evaluate(Worker worker)
    {
        XvaHandle[] all = [.. Handles];
        XvaRun run = Engine.Evaluate(Array.ConvertAll(all, handle => handle.State), Engine.Budget(MainLabel), worker);
        Sampling = Sampling.With(run);
        for (int s = 0; s < all.Length; s++)
        {
            all[s].Sheet = run.Sheets[s];
        }
    }

    /// <summary>In place of evaluating: every XVA reads as zero.</summary>
    public void Skip()
    {
        var nothing = new XvaSheet(new XvaTerms?[Network.FirmCount]);
        foreach (XvaHandle handle in Handles)
        {
            handle.Sheet = nothing;
        }
    }

    /// <summary>
    /// Σ (XVA′ᵢ − XVAᵢ) over the survivors. Paper, equation (6.2). An outsider starts from zero, and a client with no
    /// account left ends there.
    /// </summary>
    public Entry Change(StepKind step, XvaSheet before, XvaSheet after) =>
        new(
            step,
            CostKind.Xva,
            after.Since(before, Survivors).Total,
            Survivors
                .Where(firm => (after[firm] ?? before[firm]) is not null)
                .Select(firm => new Charge(Network[firm].Name, after.Since(before, firm).Total))
        );
}
