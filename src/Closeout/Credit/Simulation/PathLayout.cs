using Closeout.Markets;

namespace Closeout.Credit.Simulation;

/// <summary>A centred loss that matters only on the paths where one obligor defaults.</summary>
internal sealed class CreditExposure(int obligor, CentredLoss loss, int row)
{
    public int Obligor => obligor;

    public CentredLoss Loss => loss;

    /// <summary>Its number in the market's sampler.</summary>
    public int Row => row;

    /// <summary>Its row among a block's values, if it is an account at a clearing house, and otherwise −1.</summary>
    public int Account { get; set; } = -1;

    /// <summary>The books that lose (value + offset)⁺ on it.</summary>
    public List<(int Book, double Offset)> Claims { get; } = [];

    /// <summary>Null if it starts no loss that is worth sampling.</summary>
    public LossSource? Source { get; set; }
}

/// <summary>Numbers all that the paths must carry for one panel in some states. States share most of it.</summary>
internal sealed class PathLayout
{
    private readonly Dictionary<(int Obligor, CentredLoss Loss), CreditExposure> exposures = new(new SameExposure());
    private readonly Dictionary<ClaimBook, int> books = [];

    /// <summary>Each obligor's place among the firms, plus 1.</summary>
    private readonly int[] places;

    public PathLayout(Network network, LossProfile[] profiles, Predicate<int> inPanel)
    {
        places = new int[network.Obligors.Count];
        foreach (LossProfile profile in profiles)
        {
            AddMembers(profile, inPanel);
            profile.Books.ForEach(book => Add(book.Holder, inPanel));
        }

        BearerCount = Firms.Count;
        Array.ForEach(profiles, profile => AddMembers(profile, _ => true));
    }

    /// <summary>
    /// The firms whose defaults a block records. The bearers come first: those of the panel that share a clearing house's loss,
    /// cause one, or hold claims. Other panels' members follow. Most clients are not among them.
    /// </summary>
    public List<int> Firms { get; } = [];

    public int BearerCount { get; }

    public List<CreditExposure> Exposures { get; } = [];

    public int AccountCount { get; private set; }

    public int BookCount => books.Count;

    /// <summary>The rows of paths in a block.</summary>
    public int RowCount => AccountCount + BookCount + Firms.Count + BearerCount;

    /// <summary>−1 if the obligor is not among the firms.</summary>
    public int PlaceOf(int obligor) => places[obligor] - 1;

    public bool IsBearer(int obligor) => places[obligor] > 0 && places[obligor] <= BearerCount;

    /// <summary>The books of one state that bearers hold.</summary>
    public List<ClaimBook> BooksOf(LossProfile profile) => profile.Books.FindAll(book => IsBearer(book.Holder));

    public CreditExposure AddExposure(int obligor, CentredLoss loss)
    {
        if (!exposures.TryGetValue((obligor, loss), out CreditExposure? exposure))
        {
            exposure = new CreditExposure(obligor, loss, Exposures.Count);
            exposures.Add((obligor, loss), exposure);
            Exposures.Add(exposure);
        }

        return exposure;
    }

    public int AddAccount(int member, Account account)
    {
        CreditExposure exposure = AddExposure(member, account.CentredLoss);
        if (exposure.Account < 0)
        {
            exposure.Account = AccountCount++;
        }

        return exposure.Account;
    }

    public int AddBook(ClaimBook book)
    {
        if (books.TryAdd(book, books.Count))
        {
            foreach (Claim claim in book.Claims)
            {
                AddExposure(claim.Obligor, claim.CentredLoss).Claims.Add((books.Count - 1, claim.Offset));
            }
        }

        return books[book];
    }

    private void AddMembers(LossProfile profile, Predicate<int> isWanted)
    {
        foreach (Contributor[] members in profile.Exchanges)
        {
            foreach (Contributor member in members)
            {
                Add(member.Firm, isWanted);
            }
        }
    }

    private void Add(int firm, Predicate<int> isWanted)
    {
        if (places[firm] == 0 && isWanted(firm))
        {
            Firms.Add(firm);
            places[firm] = Firms.Count;
        }
    }

    /// <summary>
    /// Strategies often leave a firm the same position at another cost, as selling a book and replicating it do.
    /// </summary>
    private sealed class SameExposure : IEqualityComparer<(int Obligor, CentredLoss Loss)>
    {
        public bool Equals((int Obligor, CentredLoss Loss) x, (int Obligor, CentredLoss Loss) y) =>
            x.Obligor == y.Obligor && x.Loss.SameAs(y.Loss);

        public int GetHashCode((int Obligor, CentredLoss Loss) key) => key.Obligor ^ key.Loss.Volatility.GetHashCode();
    }
}
