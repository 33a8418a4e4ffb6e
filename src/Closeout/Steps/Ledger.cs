using Closeout.Models;
using Closeout.Numerics;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>The step of a close-out that an entry comes from.</summary>
internal enum StepKind
{
    Port,
    Fill,
    Trade,
    Auction,
}

/// <summary>What is paid for.</summary>
internal enum CostKind
{
    /// <summary>Margin paid as prices move, LC. Paper, equation (3.5).</summary>
    Liquidity,

    /// <summary>The change in risk measures, Δρ. Paper, equation (3.7).</summary>
    Risk,

    /// <summary>The change in XVA. Paper, equation (6.2).</summary>
    Xva,

    /// <summary>Closeout's own: the gap between two exchanges' prices, on what is sold away from home.</summary>
    Basis,

    /// <summary>Closeout's own: the risk that an auction moves from the clearing house to its winners.</summary>
    TakerRisk,

    /// <summary>
    /// Closeout's own: what the clearing house loses by its trades, in spread and as they move prices. Others gain part of it.
    /// </summary>
    Cash,

    /// <summary>Closeout's own: what the clearing house pays an auction's winners.</summary>
    Premium,
}

/// <summary>One payer's part of an entry.</summary>
internal readonly record struct Charge(string Payer, Estimate Amount)
{
    public Charge(string payer, double amount)
        : this(payer, Estimate.Exact(amount)) { }
}

/// <summary>What one step costs of one kind, and who pays it. A positive amount is a cost.</summary>
/// <param name="Step">The step.</param>
/// <param name="Kind">What is paid for.</param>
/// <param name="Amount">The total, with its simulation error.</param>
/// <param name="Charges">They add up to the total. They are worked out as they are read, since a sweep needs only totals.</param>
internal readonly record struct Entry(StepKind Step, CostKind Kind, Estimate Amount, IEnumerable<Charge> Charges)
{
    /// <summary>An exact amount with one payer, by default the clearing house.</summary>
    public Entry(StepKind step, CostKind kind, double amount, string payer = Model.CcpName)
        : this(step, kind, Estimate.Exact(amount), [new Charge(payer, amount)]) { }
}

/// <summary>All that one close-out costs. Every cost in a result is a sum over these entries.</summary>
internal sealed class Ledger
{
    private readonly List<Entry> entries = [];

    public Ledger(IStepTaken[] steps, RankBy rankBy)
    {
        foreach (IStepTaken step in steps)
        {
            entries.AddRange(step.Entries(rankBy));
        }
    }

    public IReadOnlyList<Entry> Entries => entries;

    /// <summary>MC = LC + ΣΔρ. Paper, equation (3.9).</summary>
    public double MarketCost => Sum(CostKind.Liquidity).Value + Sum(CostKind.Risk).Value;

    /// <summary>CC = ΣΔXVA + AC. Paper, equation (6.2).</summary>
    public Estimate CreditCost => Sum(CostKind.Xva);

    /// <summary>ΣΔXVA: from the defaulters leaving and the trades.</summary>
    public double XvaChange => Sum(CostKind.Xva, StepKind.Trade).Value;

    /// <summary>AC: from porting and the auction.</summary>
    public double AuctionCost => Sum(CostKind.Xva, StepKind.Port).Value + Sum(CostKind.Xva, StepKind.Auction).Value;

    /// <summary>FTP = MC + CC. Paper, equations (6.1) and (6.3).</summary>
    public double Ftp => MarketCost + (XvaChange + AuctionCost);

    /// <summary>Closeout's own: the FTP with the two costs that it leaves out.</summary>
    public double AllIn => Ftp + Sum(CostKind.Basis).Value + Sum(CostKind.TakerRisk).Value;

    /// <summary>
    /// Closeout's own: what the clearing house pays. It is no part of the FTP, which nets it against the buyers' gains.
    /// </summary>
    public double CashCost => Sum(CostKind.Cash).Value + Sum(CostKind.Premium).Value;

    /// <summary>True if the trades leave anything to hand on.</summary>
    public bool Auctions => entries.Exists(entry => entry.Kind == CostKind.Premium);

    /// <summary>The total of one kind, from one step or from all.</summary>
    public Estimate Sum(CostKind kind, StepKind? step = null)
    {
        Estimate? sum = null;
        foreach (Entry entry in entries)
        {
            if (entry.Kind == kind && (step is null || entry.Step == step))
            {
                sum = sum is null ? entry.Amount : sum + entry.Amount;
            }
        }

        return sum ?? Estimate.Zero;
    }

    /// <summary>What each payer pays of one kind, in order of first appearance.</summary>
    public OrderedDictionary<string, Estimate> ByPayer(CostKind kind)
    {
        var sums = new OrderedDictionary<string, Estimate>();
        foreach (Charge charge in entries.Where(entry => entry.Kind == kind).SelectMany(entry => entry.Charges))
        {
            sums[charge.Payer] = sums.TryGetValue(charge.Payer, out Estimate? earlier) ? earlier + charge.Amount : charge.Amount;
        }

        return sums;
    }
}
