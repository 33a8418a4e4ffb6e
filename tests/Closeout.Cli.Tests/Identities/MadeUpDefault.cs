namespace Closeout.Cli.Tests.Identities;

/// <summary>
/// A made-up default. Quantities are in units, and prices in the market's currency: <see cref="ModelWriter"/> turns them into
/// contracts and quoted prices. Everything is keyed by name, so any list can be put in another order.
/// </summary>
internal sealed record MadeUpDefault
{
    public required int Seed { get; init; }

    public required Market Market { get; init; }

    /// <summary>The first is the defaulters'.</summary>
    public required Exchange[] Exchanges { get; init; }

    public required Firm[] Outsiders { get; init; }

    public required Risk CcpRisk { get; init; }

    public required string[] Defaulters { get; init; }

    /// <summary>The clients that are ported. Null is all of them.</summary>
    public required string[]? Ported { get; init; }

    /// <summary>The first is always the auction of the whole book in lots, named <see cref="Strategy.InLots"/>.</summary>
    public required Strategy[] Strategies { get; init; }

    public required string RankBy { get; init; }

    public required Waterfall Waterfall { get; init; }

    /// <summary>Null if no contract has a volume.</summary>
    public required Plan? Plan { get; init; }

    public required Credit? Credit { get; init; }

    public required AuctionRules Auction { get; init; }

    public required Bid[] Bids { get; init; }

    /// <summary>The days since the default, if it is under way. Each is the calendar day after the last.</summary>
    public Day[] Days { get; init; } = [];

    public Exchange Home => Exchanges[0];

    public IEnumerable<Firm> Firms => Exchanges.SelectMany(exchange => exchange.Firms).Concat(Outsiders);

    /// <summary>Each account that is closed out: its owner, and the share of the owner's book that it holds.</summary>
    public IEnumerable<(Firm Owner, double Share)> Accounts =>
        Home
            .Firms.Where(firm => firm.ClearsThrough is null || Ported?.Contains(firm.Name) == false)
            .SelectMany(firm => firm.ClearsThrough ?? new() { [firm.Name] = 1 }, (firm, through) => (firm, through))
            .Where(each => Defaulters.Contains(each.through.Key))
            .Select(each => (each.firm, each.through.Value));

    /// <summary>True if a defaulter is on a second exchange too.</summary>
    public bool IsGroup => Exchanges[1..].SelectMany(exchange => exchange.Firms).Any(firm => Defaulters.Contains(firm.Name));

    public bool ClosesOutClients => Accounts.Any(account => account.Owner.ClearsThrough is not null);

    /// <summary>If so, the covariance may be singular.</summary>
    public bool IsObservedAtTheMean =>
        Firms.All(firm => firm.Exposure is Position) && Exchanges.All(exchange => exchange.PriceLessMean is null);

    public MadeUpDefault WithFactors(Func<Factor, Factor> change) =>
        this with
        {
            Market = Market with { Factors = [.. Market.Factors.Select(change)] },
        };

    public MadeUpDefault WithContracts(Func<Contract, Contract> change) =>
        this with
        {
            Market = Market with { Contracts = [.. Market.Contracts.Select(change)] },
        };

    public MadeUpDefault WithExchanges(Func<Exchange, Exchange> change) =>
        this with
        {
            Exchanges = [.. Exchanges.Select(change)],
        };

    public MadeUpDefault WithPositions(Func<Dictionary<string, double>, Dictionary<string, double>> change) =>
        WithExposures(exposure => exposure is Position position ? position with { Units = change(position.Units) } : exposure);

    public MadeUpDefault WithExposures(Func<Exposure, Exposure> change)
    {
        Firm[] Changed(Firm[] firms) => [.. firms.Select(firm => firm with { Exposure = change(firm.Exposure) })];
        return WithExchanges(exchange => exchange with { Firms = Changed(exchange.Firms) }) with
        {
            Outsiders = Changed(Outsiders),
        };
    }
}

internal sealed record Exchange(string Name, Firm[] Firms)
{
    /// <summary>By contract in a market that has options, and otherwise by factor. Null at the mean price.</summary>
    public Dictionary<string, double>? PriceLessMean { get; init; }

    public double? Depth { get; init; }

    public PriceImpact? Impact { get; init; }

    /// <summary>True writes the positions as a table, and false in the model file.</summary>
    public bool InTable { get; init; }

    /// <summary>
    /// True writes positions and posted amounts as tables with a row for each account. Each client then has one member, and is
    /// named as such a table names it: by that member, a space and its account.
    /// </summary>
    public bool ByAccount { get; init; }
}

internal sealed record PriceImpact(string Contract, double Units, double PriceMove);

/// <summary>A clearing member, a client or an outsider.</summary>
internal sealed record Firm(string Name, Risk Risk, Exposure Exposure)
{
    /// <summary>A client's shares, by member.</summary>
    public Dictionary<string, double>? ClearsThrough { get; init; }

    public double? DefaultProbability { get; init; }

    public double? Margin { get; init; }

    public double? FundContribution { get; init; }
}

internal sealed record Risk(string Type, double? Level = null, double? Aversion = null, double? Multiplier = null);

internal abstract record Exposure;

/// <summary>An observed position, by contract.</summary>
internal sealed record Position(Dictionary<string, double> Units) : Exposure
{
    public double? HedgeCorrelation { get; init; }

    public double? ResidualVolatility { get; init; }
}

/// <summary>An amount that moves on the same days as the factors. With a counterparty, it is owed over the counter.</summary>
internal sealed record Receivable(double Mean, double[] DailyMoves, string? Counterparty) : Exposure;

internal sealed record Strategy(string Name, string Type)
{
    public const string InLots = "auction in lots";

    public string? On { get; init; }

    public double? Liquidated { get; init; }

    public string[]? Invite { get; init; }

    public int? Lots { get; init; }

    public string[]? Bidders { get; init; }
}

internal sealed record Waterfall(Stress Stress, double MarginLevel, double FundLevel, double SkinInTheGame)
{
    public double? SecondSkinInTheGame { get; init; }

    public double? AssessmentCap { get; init; }
}

internal abstract record Stress;

internal sealed record Quantile(double Level) : Stress;

/// <summary>A move for each factor.</summary>
internal sealed record PriceMoves(Dictionary<string, double> Moves) : Stress;

/// <summary>A table of stresses, whose columns are the contracts or else the factors.</summary>
internal sealed record NamedStresses(NamedStress[] Stresses, bool OfContracts) : Stress;

/// <summary>A move for each factor. Those of the factors in <paramref name="Relative"/> are shares of the price.</summary>
internal sealed record NamedStress(string Name, Dictionary<string, double> Moves, string[] Relative)
{
    /// <summary>The options that are not revalued, and their moves.</summary>
    public Dictionary<string, double> Own { get; init; } = [];
}

internal sealed record Plan(
    int Days,
    double Delay,
    double Participation,
    double Impact,
    double Exponent,
    int Lots,
    string[]? Bidders
)
{
    public bool Auction { get; init; } = true;

    public double Within { get; init; }

    /// <summary>Null is every contract.</summary>
    public string[]? Trade { get; init; }
}

internal sealed record Credit(double DefaultProbability, double Correlation, double FundingBlend, bool Collateral);

internal sealed record AuctionRules(string Pricing, double? Reserve, double Coverage);

internal sealed record Bid(string Bidder, int Lots, double Premium);

/// <summary>Every factor's mark, and that day's fills.</summary>
internal sealed record Day(Dictionary<string, double> Marks, Fill[] Fills);

internal sealed record Fill(string Contract, double Units, double Price);
