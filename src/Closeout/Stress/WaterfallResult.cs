using Closeout.Resolutions;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>Who pays a close-out loss. The layers' payments and the uncovered part add up to the loss exactly.</summary>
public sealed record WaterfallResult
{
    private readonly Lazy<Resolution> resolution;

    internal WaterfallResult(Lazy<Resolution> resolution) => this.resolution = resolution;

    /// <summary>
    /// The model's strategies. A plan does not need them, so for its waterfall they are priced when first asked for.
    /// </summary>
    public Resolution Resolution => resolution.Value;

    /// <summary>The exchange of its clearing house.</summary>
    public string Exchange { get; internal init; } = "";

    /// <summary>The currency of every amount. Null if the model names none.</summary>
    public string? Currency { get; internal init; }

    /// <summary>The strategy whose cost is in the loss.</summary>
    public string Strategy { get; internal init; } = "";

    /// <summary>The quantile that is the stress. Null if the stress is given moves, or there is none.</summary>
    public double? StressLevel { get; internal init; }

    /// <summary>The named stress that is the worst. Null if the model has none.</summary>
    public string? Scenario { get; internal init; }

    /// <summary>Every named stress, with the sums of the defaulters' losses and shortfalls in it.</summary>
    public ImmutableArray<NamedLoss> Scenarios { get; internal init; } = [];

    /// <summary>Where the default stands. Null unless the model has marks or fills.</summary>
    public Standing? Standing { get; internal init; }

    /// <summary>What the book has lost so far, which is part of the loss. A gain is negative.</summary>
    public double RealisedLoss => Standing?.RealisedLoss ?? 0;

    /// <summary>True once fills or real bids have taken the whole book of a default under way. No stress then moves it.</summary>
    public bool IsFinal { get; internal init; }

    /// <summary>The whole book's loss in the stress; negative if it gains.</summary>
    public double StressLoss { get; internal init; }

    /// <summary>The strategy's cash cost, or 0 if that is negative and not yet final.</summary>
    public double StrategyCost { get; internal init; }

    /// <summary>The simulation error of the loss, which is 0: cash is not simulated.</summary>
    public double StandardError { get; }

    /// <summary>
    /// What clients' margin pays, plus the defaulters' losses that are positive. One's gain never meets another's loss.
    /// </summary>
    public double Loss { get; internal init; }

    /// <summary>Each defaulter's loss in the stress, with its share of the cash and what its clients' margin leaves.</summary>
    public ImmutableArray<NamedLoss> Defaulters { get; internal init; } = [];

    /// <summary>The accounts of clients that are not ported, once for each of their defaulters.</summary>
    public ImmutableArray<ClientLoss> Accounts { get; internal init; } = [];

    /// <summary>How each account is settled, defaulter by defaulter: its house account, and then its clients'.</summary>
    public ImmutableArray<AccountStatement> Statements { get; internal init; } = [];

    /// <summary>The resources, in the order that they are used.</summary>
    public ImmutableArray<WaterfallLayer> Layers { get; internal init; } = [];

    /// <summary>Each surviving clearing member's part of the survivors' fund and of the assessments.</summary>
    public ImmutableArray<SurvivorPayment> Survivors { get; internal init; } = [];

    /// <summary>What is left after every layer.</summary>
    public double Uncovered { get; internal init; }

    /// <summary>The last layer that pays, and how much of it.</summary>
    public WaterfallReach Reach { get; internal init; }

    /// <summary>
    /// The waterfall of each other clearing house at which the firms default. If there are any, one move strikes them all and
    /// this one: that with the greatest sum of shortfalls.
    /// </summary>
    public ImmutableArray<WaterfallResult> Elsewhere { get; internal init; } = [];

    /// <summary>This clearing house under its own worst move, since that one move may spare it. Null if it is alone.</summary>
    public WaterfallResult? OwnWorst { get; internal init; }

    /// <summary>What each survivor pays in all those waterfalls, the most first. Empty if this one is alone.</summary>
    public ImmutableArray<FirmPayment> Firms { get; internal init; } = [];

    /// <summary>
    /// For one of the others, the correlation of its book's loss with the studied one's: below 0, they offset each other.
    /// Otherwise null, as it is if either book has no risk.
    /// </summary>
    public double? Correlation { get; internal init; }
}

/// <summary>What one survivor pays at all its clearing houses.</summary>
public sealed class FirmPayment
{
    private FirmPayment(string name, SurvivorPayment[] payments) =>
        (Name, FromFund, Assessed) = (name, payments.Sum(each => each.FromFund), payments.Sum(each => each.Assessed));

    /// <summary>The firm.</summary>
    public string Name { get; }

    /// <summary>What it loses of its contributions.</summary>
    public double FromFund { get; }

    /// <summary>What it is called for beyond those.</summary>
    public double Assessed { get; }

    /// <summary>Both together.</summary>
    public double Total => FromFund + Assessed;

    internal static ImmutableArray<FirmPayment> Of(WaterfallResult[] waterfalls) =>
        [
            .. waterfalls
                .SelectMany(waterfall => waterfall.Survivors)
                .GroupBy(survivor => survivor.Name, (name, payments) => new FirmPayment(name, [.. payments]))
                .OrderByDescending(firm => firm.Total),
        ];
}

/// <summary>The loss of one defaulter, or of all in one named stress.</summary>
public sealed class NamedLoss
{
    internal NamedLoss(string name, double loss, double shortfall)
    {
        Name = name;
        Loss = loss;
        Shortfall = shortfall;
    }

    /// <summary>The defaulter, or the stress.</summary>
    public string Name { get; }

    /// <summary>The loss on the book, with the close-out cost. A defaulter's is negative if it gains.</summary>
    public double Loss { get; }

    /// <summary>What is left of it after each defaulter's own margin and contribution.</summary>
    public double Shortfall { get; }
}

/// <summary>What one client holds through one defaulter, and loses in the stress.</summary>
public sealed class ClientLoss
{
    internal ClientLoss(string name, string member) => (Name, Member) = (name, member);

    /// <summary>The client.</summary>
    public string Name { get; }

    /// <summary>The defaulter.</summary>
    public string Member { get; }

    /// <summary>The account's loss, with its share of the cash. A gain is negative, and is the client's.</summary>
    public double Loss { get; internal init; }

    /// <summary>The account's margin, which pays first.</summary>
    public double Margin { get; internal init; }

    /// <summary>True if that margin is what the model would call, and not what was posted.</summary>
    public bool Modelled { get; internal init; }
}

/// <summary>One resource in the waterfall.</summary>
public sealed record WaterfallLayer
{
    internal WaterfallLayer() { }

    /// <summary>Which one.</summary>
    public WaterfallResource Resource { get; internal init; }

    /// <summary>Its size.</summary>
    public double Available { get; internal init; }

    /// <summary>True if its size is, at least in part, what the model would call, and not what was posted.</summary>
    public bool Modelled { get; internal init; }

    /// <summary>What it pays.</summary>
    public double Paid { get; internal init; }

    internal static ImmutableArray<WaterfallLayer> Of(LossAllocation allocation) =>
        [
            .. allocation.Layers.Select(layer => new WaterfallLayer
            {
                Resource = layer.Resource,
                Available = layer.Available.Amount,
                Modelled = layer.Available.Modelled,
                Paid = layer.Paid,
            }),
        ];
}

/// <summary>What one survivor pays.</summary>
public sealed record SurvivorPayment
{
    internal SurvivorPayment() { }

    /// <summary>The member.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its default fund contribution.</summary>
    public double Contribution { get; internal init; }

    /// <summary>What it loses of that.</summary>
    public double FromFund { get; internal init; }

    /// <summary>What it is called for beyond that.</summary>
    public double Assessed { get; internal init; }
}

/// <summary>The layers of the waterfall. All but the assessments are prefunded.</summary>
public enum WaterfallResource
{
    /// <summary>The margin on the defaulters' house accounts.</summary>
    DefaulterMargin,

    /// <summary>The defaulters' default fund contributions.</summary>
    DefaulterFund,

    /// <summary>The clearing house's own capital.</summary>
    CcpCapital,

    /// <summary>The survivors' default fund contributions.</summary>
    SurvivorFund,

    /// <summary>Further calls on the survivors, up to their cap.</summary>
    Assessments,

    /// <summary>A second tranche of the clearing house's capital, between the survivors' fund and the assessments.</summary>
    CcpSecondCapital,

    /// <summary>The margin on the accounts of clients that are not ported. Each pays first, for its own account.</summary>
    ClientMargin,
}
