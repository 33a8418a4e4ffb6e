using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Models;

/// <summary>What a strategy costs by each measure, in the money of the payoffs. A positive cost is bad.</summary>
public readonly struct Costs
{
    internal Costs(double marketCost, double ftp, double allIn, double cashCost, double standardError)
    {
        MarketCost = marketCost;
        Ftp = ftp;
        AllIn = allIn;
        CashCost = cashCost;
        StandardError = standardError;
    }

    /// <summary>Liquidity cost plus risk change.</summary>
    public double MarketCost { get; }

    /// <summary>The funds transfer price: market cost plus credit cost.</summary>
    public double Ftp { get; }

    /// <summary>FTP plus basis plus taker risk.</summary>
    public double AllIn { get; }

    /// <summary>What the clearing house pays: its loss on the trades, and the premium for what it auctions.</summary>
    public double CashCost { get; }

    /// <summary>The simulation error of the credit cost, and so of the FTP and the all-in cost.</summary>
    public double StandardError { get; }

    /// <summary>The cost that a ranking compares.</summary>
    public double By(RankBy rankBy) =>
        rankBy switch
        {
            RankBy.AllIn => AllIn,
            RankBy.Cash => CashCost,
            _ => Ftp,
        };
}
