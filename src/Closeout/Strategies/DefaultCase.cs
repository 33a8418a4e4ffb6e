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

/// <summary>An exchange's participants who own no account to close out, and the sum of their positions.</summary>
internal sealed record Survivors(FittedParticipant[] Participants, Book Net);

/// <summary>One default: the accounts to close out, on any exchanges, and the clearing house whose choice is studied.</summary>
internal sealed class DefaultCase
{
    private Survivors? atHome;

    /// <param name="market">The exchanges at the last marks.</param>
    /// <param name="home">That clearing house's exchange.</param>
    /// <param name="accounts">Defaulter by defaulter, each one's house account first.</param>
    /// <param name="pooled">The home exchange's accounts as one book, once there has been a fill.</param>
    public DefaultCase(FittedMarket market, FittedExchange home, DefaultedAccount[] accounts, Book? pooled = null)
    {
        IsPooled = pooled is not null;
        Home = home;
        Accounts = accounts;
        Names = [.. accounts.Select(account => account.Member).Distinct()];
        Book Sum(FittedExchange exchange) => Book.Sum(market.AssetCount, On(exchange).Select(account => account.Position));
        Books = [.. market.Exchanges.Select(each => each == home && pooled is not null ? pooled : Sum(each))];
    }

    /// <summary>The paper's D. A step takes it from its state, where it may have moved on.</summary>
    public FittedExchange Home { get; }

    public DefaultedAccount[] Accounts { get; }

    /// <summary>The members that default.</summary>
    public ImmutableArray<string> Names { get; }

    /// <summary>True if they have clients that are ported only because the model does not say otherwise.</summary>
    public bool AssumesPorting { get; init; }

    /// <summary>Null unless the model has marks or fills.</summary>
    public UnderWay? UnderWay { get; init; }

    /// <summary>True if fills have made the accounts one book, of which each holds its share.</summary>
    public bool IsPooled { get; }

    /// <summary>True once it is under way, and no account holds anything.</summary>
    public bool IsFlat => UnderWay is not null && Array.TrueForAll(Accounts, account => account.Position.Units.IsZero);

    /// <summary>For each exchange, the sum of the accounts there.</summary>
    public ImmutableArray<Book> Books { get; }

    /// <summary>b: that of the home exchange.</summary>
    public Book Book => Books[Home.Index];

    /// <summary>The names of the home exchange's other clearing members.</summary>
    public string[] SurvivingMembers =>
        field ??= Array.ConvertAll(Array.FindAll(SurvivorsOn(Home).Participants, each => each.IsMember), member => member.Name);

    /// <summary>
    /// w_a = |b_a|/Σ|b_a|: each account's share of what the accounts of its exchange bear together. Where none has any risk,
    /// the shares are equal. They stay as on the day of the default.
    /// </summary>
    public double[] Shares { get => field ??= SharesOfRisk(); init; }

    /// <summary>The same default, once each account holds only a part of its position: one fraction, or one an asset.</summary>
    public DefaultCase Keeping(double[] fractions, FittedMarket market) =>
        new(market, Home, Array.ConvertAll(Accounts, account => account.Holding(account.Position.Times(fractions), market)))
        {
            Shares = Shares,
            UnderWay = UnderWay,
        };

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
