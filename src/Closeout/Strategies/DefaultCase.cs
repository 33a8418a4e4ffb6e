using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>What a default under way has lost so far.</summary>
/// <param name="Start">The day of the default.</param>
/// <param name="Dates">Each later one that has marks, or fills of this default's.</param>
/// <param name="BorneApart">True if each account has borne at least one move of its own.</param>
internal sealed record UnderWay(DateOnly Start, ImmutableArray<DailyLoss> Dates, bool BorneApart)
{
    public double RealisedLoss => Dates.IsEmpty ? 0 : Dates[^1].LossSoFar;
}

/// <summary>
/// An exchange's participants who have not failed and own no account to close out, and the sum of their positions.
/// </summary>
internal sealed record Survivors(FittedParticipant[] Participants, Book Net);

/// <summary>One default at one clearing house: the accounts that it must close out, and the same default at the others.</summary>
internal sealed class DefaultCase
{
    private Survivors? atHome;

    /// <param name="home">That clearing house's exchange.</param>
    /// <param name="accounts">Defaulter by defaulter, each one's house account first.</param>
    /// <param name="pooled">Those accounts as one book, once there has been a fill.</param>
    public DefaultCase(FittedExchange home, DefaultedAccount[] accounts, Book? pooled = null)
    {
        IsPooled = pooled is not null;
        Home = home;
        Accounts = accounts;
        Firms = Names = [.. accounts.Select(account => account.Member).Distinct()];
        Book = pooled ?? Book.Sum(home.Net.Length, accounts.Select(account => account.Position));
    }

    /// <summary>The paper's D. A step takes it from its state, where it may have moved on.</summary>
    public FittedExchange Home { get; }

    public DefaultedAccount[] Accounts { get; }

    /// <summary>Its members that default.</summary>
    public ImmutableArray<string> Names { get; }

    /// <summary>Every firm that defaults, here or elsewhere. None of them trades on any exchange.</summary>
    public ImmutableArray<string> Firms { get; init; }

    /// <summary>The default at each other clearing house at which those firms or their clients hold anything.</summary>
    public DefaultCase[] Elsewhere { get; init; } = [];

    /// <summary>Those of the firms that are also clients on some exchange.</summary>
    public string[] FailedClients { get; init; } = [];

    /// <summary>True if they have clients that are ported only because the model does not say otherwise.</summary>
    public bool AssumesPorting { get; init; }

    /// <summary>Null unless the model has marks or fills.</summary>
    public UnderWay? UnderWay { get; init; }

    /// <summary>True if fills have made the accounts one book, of which each holds its share.</summary>
    public bool IsPooled { get; }

    /// <summary>True once it is under way, and no account holds anything.</summary>
    public bool IsFlat => UnderWay is not null && Array.TrueForAll(Accounts, account => account.Position.Units.IsZero);

    /// <summary>b: the sum of the accounts.</summary>
    public Book Book { get; }

    /// <summary>−bᵀ(P − μ), if there is any account.</summary>
    public CentredLoss Loss => CentredLoss.Sum(Accounts.Select(account => account.Loss));

    /// <summary>The names of the home exchange's other clearing members.</summary>
    public string[] SurvivingMembers =>
        field ??= Array.ConvertAll(Array.FindAll(SurvivorsOn(Home).Participants, each => each.IsMember), member => member.Name);

    /// <summary>
    /// w_a = |b_a|/Σ|b_a|: each account's share of what the accounts bear together. Where none has any risk,
    /// the shares are equal. They stay as on the day of the default.
    /// </summary>
    public double[] Shares { get => field ??= SharesOfRisk(); init; }

    /// <summary>The same default, once each account holds only a part of its position: one fraction, or one an asset.</summary>
    public DefaultCase Keeping(double[] fractions, FittedMarket market) =>
        new(Home, Array.ConvertAll(Accounts, account => account.Holding(account.Position.Times(fractions), market)))
        {
            Firms = Firms,
            Elsewhere = Elsewhere,
            Shares = Shares,
            UnderWay = UnderWay,
        };

    /// <summary>The correlation of its book's loss with another's. Null if either has no risk.</summary>
    public double? Correlation(DefaultCase other)
    {
        (CentredLoss own, CentredLoss theirs) = (Loss, other.Loss);
        double scale = own.Volatility * theirs.Volatility;
        return scale > 0 ? Math.Clamp(own.Covariance(theirs) / scale, -1, 1) : null;
    }

    /// <summary>Most strategies trade at home, and so share those survivors.</summary>
    public Survivors SurvivorsOn(FittedExchange exchange) => exchange == Home ? atHome ??= Find(Home) : Find(exchange);

    private Survivors Find(FittedExchange exchange)
    {
        IEnumerable<string> gone = exchange.Index == Home.Index ? Accounts.Select(each => each.Owner).Concat(Firms) : Firms;
        HashSet<FittedParticipant> owners = [.. gone.Select(exchange.Find).OfType<FittedParticipant>()];
        var leaving = Book.Sum(Book.Length, owners.Select(owner => owner.Position));
        return new(
            Array.FindAll(exchange.Participants, participant => !owners.Contains(participant)),
            exchange.Net.Minus(leaving)
        );
    }

    private double[] SharesOfRisk()
    {
        double total = Accounts.Sum(account => account.Loss.Volatility);
        return Array.ConvertAll(Accounts, account => total > 0 ? account.Loss.Volatility / total : 1.0 / Accounts.Length);
    }
}
