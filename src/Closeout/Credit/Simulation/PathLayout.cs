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

/// <summary>Numbers all that the paths must carry for some states. States share most of it.</summary>
internal sealed class PathLayout(Network network)
{
    private readonly Dictionary<(int Obligor, CentredLoss Loss), CreditExposure> exposures = new(new SameExposure());
    private readonly Dictionary<ClaimBook, int> books = [];

    /// <summary>Each obligor's number as a bearer, plus 1.</summary>
    private readonly int[] bearerNumbers = new int[network.Obligors.Count];

    /// <summary>
    /// The firms that share a clearing house's loss, cause one, or hold claims. Most clients are not among them.
    /// </summary>
    public List<int> Bearers { get; } = [];

    public List<CreditExposure> Exposures { get; } = [];

    public int AccountCount { get; private set; }

    public int BookCount => books.Count;

    /// <summary>The rows of paths in a block.</summary>
    public int RowCount => AccountCount + BookCount + (2 * Bearers.Count);

    /// <summary>−1 if the obligor is not a bearer.</summary>
    public int BearerOf(int obligor) => bearerNumbers[obligor] - 1;

    public int AddBearer(int firm)
    {
        if (BearerOf(firm) < 0)
        {
            Bearers.Add(firm);
            bearerNumbers[firm] = Bearers.Count;
        }

        return BearerOf(firm);
    }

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
