using Closeout.Markets;

namespace Closeout.Strategies;

/// <summary>A member's house account, or what one client holds through it, as it stood on the day of the default.</summary>
/// <param name="law">The market's.</param>
/// <param name="exchange">Where it is held.</param>
/// <param name="owner">The member itself, or the client.</param>
/// <param name="member">The clearing member.</param>
/// <param name="part">The share of the owner's position that it holds.</param>
internal sealed class DefaultedAccount(
    MarketLaw law,
    FittedExchange exchange,
    FittedParticipant owner,
    string member,
    double part = 1
)
{
    public FittedExchange Exchange => exchange;

    /// <summary>Whose position it is. Once the account is closed out, the owner trades no more on that exchange.</summary>
    public string Owner => owner.Name;

    /// <summary>The clearing member that has defaulted, and answers for it.</summary>
    public string Member => member;

    public bool IsClient => !owner.IsMember;

    /// <summary>The account's share of the margin that its owner has posted. Null if the model does not give that.</summary>
    public double? PostedMargin => part * owner.Given.PostedMargin;

    /// <summary>b_a.</summary>
    public Book Position => field ??= owner.Position.Times(part);

    /// <summary>−b_aᵀ(P − μ). A sweep's cases share their accounts, and so work this out once.</summary>
    public CentredLoss Loss => field ??= law.Loss(Position);

    /// <summary>b_aᵀ(p − μ).</summary>
    public double ExpectedLoss => exchange.Before.Price.ExpectedLoss(Position);
}

/// <summary>An exchange's participants who own no account to close out, and the sum of their positions.</summary>
internal sealed record Survivors(FittedParticipant[] Participants, Book Net);

/// <summary>One default: the accounts to close out, on any exchanges, and the clearing house whose choice is studied.</summary>
internal sealed class DefaultCase
{
    private Survivors? atHome;

    /// <param name="market">The exchanges on the day of the default.</param>
    /// <param name="home">That clearing house's exchange.</param>
    /// <param name="accounts">Defaulter by defaulter, each one's house account first.</param>
    public DefaultCase(FittedMarket market, FittedExchange home, DefaultedAccount[] accounts)
    {
        Home = home;
        Accounts = accounts;
        Names = [.. accounts.Select(account => account.Member).Distinct()];
        Books = [.. market.Exchanges.Select(each => Book.Sum(market.AssetCount, On(each).Select(account => account.Position)))];
    }

    /// <summary>The paper's D, on the day of the default. A step takes it from its state, where it may have moved on.</summary>
    public FittedExchange Home { get; }

    public DefaultedAccount[] Accounts { get; }

    /// <summary>The members that default.</summary>
    public ImmutableArray<string> Names { get; }

    /// <summary>True if they have clients that are ported only because the model does not say otherwise.</summary>
    public bool AssumesPorting { get; init; }

    /// <summary>For each exchange, the sum of the accounts there.</summary>
    public ImmutableArray<Book> Books { get; }

    /// <summary>b: that of the home exchange.</summary>
    public Book Book => Books[Home.Index];

    /// <summary>The names of the home exchange's other clearing members.</summary>
    public string[] SurvivingMembers =>
        field ??= Array.ConvertAll(Array.FindAll(SurvivorsOn(Home).Participants, each => each.IsMember), member => member.Name);

    /// <summary>
    /// w_a = |b_a|/Σ|b_a|: each account's share of what the accounts of its exchange bear together. Where none has any risk,
    /// the shares are equal.
    /// </summary>
    public double[] Shares => field ??= SharesOfRisk();

    public DefaultedAccount[] On(FittedExchange exchange) =>
        Array.FindAll(Accounts, account => account.Exchange.Index == exchange.Index);

    /// <summary>Most strategies trade at home, and so share those survivors.</summary>
    public Survivors SurvivorsOn(FittedExchange exchange) => exchange == Home ? atHome ??= Find(Home) : Find(exchange);

    private Survivors Find(FittedExchange exchange)
    {
        HashSet<FittedParticipant> owners = [.. On(exchange).Select(account => exchange.Find(account.Owner)!)];
        var leaving = Book.Sum(Book.Length, owners.Select(owner => owner.Position));
        return new(
            Array.FindAll(exchange.Participants, participant => !owners.Contains(participant)),
            exchange.Net.Minus(leaving)
        );
    }

    private double[] SharesOfRisk()
    {
        var totals = new (double Volatility, int Count)[Books.Length];
        foreach (DefaultedAccount account in Accounts)
        {
            totals[account.Exchange.Index].Volatility += account.Loss.Volatility;
            totals[account.Exchange.Index].Count++;
        }

        return Array.ConvertAll(
            Accounts,
            account =>
            {
                (double volatility, int count) = totals[account.Exchange.Index];
                return volatility > 0 ? account.Loss.Volatility / volatility : 1.0 / count;
            }
        );
    }
}
