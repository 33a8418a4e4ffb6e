using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Revaluation;

namespace Closeout.Strategies;

/// <summary>One date of a default under way.</summary>
/// <param name="Date">It has marks, or fills, or both.</param>
/// <param name="Marks">Null if it has none.</param>
/// <param name="Evening">The contracts at its marks, or else at the last before them.</param>
/// <param name="Fills">Each with its contract's place among the market's.</param>
internal sealed record MarkedDay(DateOnly Date, DateMarks? Marks, MarkedContracts Evening, (int Contract, Fill Fill)[] Fills)
{
    /// <summary>What its fills add to the book.</summary>
    public SparseVector Traded { get; } =
        SparseVector.Of(
            Evening.Prices.Length,
            Array.ConvertAll(Fills, each => each.Contract),
            Array.ConvertAll(Fills, each => each.Fill.Quantity)
        );
}

/// <summary>
/// Closeout's own (docs/marks.md): a valid model's marks and fills, date by date, and what they cost a default.
/// </summary>
internal sealed class MarkedDays
{
    /// <summary>It says on whose book the fills are, and at which clearing house.</summary>
    private readonly DefaultEvent own;

    public MarkedDays(Model model, MarketLaw law, CancellationToken cancellation)
    {
        own = model.Default;
        Dictionary<string, int> factors = Places(model.Market.Factors);
        Dictionary<string, int> contracts = Places(model.Market.Assets);
        ILookup<DateOnly, Mark> marks = own.Marks.ToLookup(mark => mark.Date);
        ILookup<DateOnly, (int, Fill)> fills = own.Fills.ToLookup(fill => fill.Date, fill => (contracts[fill.Asset], fill));
        DateMarks On(DateOnly date)
        {
            var ofFactors = new double?[factors.Count];
            var ofContracts = new Dictionary<int, double>();
            foreach (Mark mark in marks[date])
            {
                if (factors.TryGetValue(mark.Asset, out int f))
                {
                    ofFactors[f] = mark.Price;
                }
                else
                {
                    ofContracts[contracts[mark.Asset]] = mark.Price;
                }
            }

            return new DateMarks(date, ofFactors, ofContracts);
        }

        Last = Opening = law.Marked();
        var days = new List<MarkedDay>();
        foreach (DateOnly date in marks.Select(each => each.Key).Union(fills.Select(each => each.Key)).Order())
        {
            cancellation.ThrowIfCancellationRequested();
            DateMarks? given = marks.Contains(date) ? On(date) : null;
            Last = given is null ? Last : Last.Next(given);
            days.Add(new MarkedDay(date, given, Last, [.. fills[date]]));
        }

        Days = [.. days];
    }

    private MarkedDays(MarkedDays earlier, MarkedDay[] days) =>
        (own, Opening, Days, Last) = (earlier.own, earlier.Opening, days, days[^1].Evening);

    /// <summary>The contracts on the day of the default, and at the last marks.</summary>
    public MarkedContracts Opening { get; }

    public MarkedContracts Last { get; }

    public MarkedDay[] Days { get; }

    /// <summary>These days, and one more that has marks.</summary>
    public MarkedDays Then(DateMarks marks) => new(this, [.. Days, new MarkedDay(marks.Date, marks, Last.Next(marks), [])]);

    /// <summary>The same marks, with other fills on each date.</summary>
    public MarkedDays With(IEnumerable<(int Contract, Fill Fill)[]> fills) =>
        new(this, [.. Days.Zip(fills, (day, own) => new MarkedDay(day.Date, day.Marks, day.Evening, own))]);

    /// <summary>The plan's settings for the days that remain.</summary>
    public PlanSettings Remaining(PlanSettings plan) =>
        plan with
        {
            Days = Math.Max(1, plan.Days - Days.Count(day => day.Fills.Length > 0)),
            Delay = 0,
        };

    /// <summary>
    /// A default as it stands at the last marks. The fills are those of the model's own defaulters, so they count only if all
    /// of those are among these. Any other clearing house still holds its whole book.
    /// </summary>
    /// <param name="opened">The default on its own day.</param>
    /// <param name="market">The exchanges at the last marks.</param>
    public DefaultCase Carry(DefaultCase opened, FittedMarket market)
    {
        bool filled =
            Array.Exists(Days, day => day.Fills.Length > 0)
            && opened.Home.Name == own.Exchange
            && own.Members.All(opened.Firms.Contains);
        DailyLoss[] losses = Losses(opened.Book.Units, filled);

        // Each account bears its own book's loss up to the last marks before the first fill, and its share of the rest.
        MarkedDay? apart = Days.TakeWhile(day => !filled || day.Fills.Length == 0).LastOrDefault(day => day.Marks is not null);
        double[] fall = Vectors.Subtract(Opening.Prices, (apart?.Evening ?? Opening).Prices);
        double[] borne = Array.ConvertAll(opened.Accounts, account => account.Position.Units.Dot(fall));
        double shared = filled ? losses[^1].LossSoFar - borne.Sum() : 0;
        IEnumerable<Book> parts = Days.Select(day => new Book(day.Traded)).Prepend(opened.Book);
        Book? pooled = filled ? Live(Book.Sum(market.AssetCount, parts)) : null;
        DefaultedAccount Carried(DefaultedAccount account, int a)
        {
            double share = opened.Shares[a];
            return account.Holding(pooled?.Times(share) ?? Live(account.Position), market, borne[a] + (share * shared));
        }

        return new DefaultCase(market.Exchanges[opened.Home.Index], [.. opened.Accounts.Select(Carried)], pooled)
        {
            Firms = opened.Firms,
            Elsewhere = Array.ConvertAll(opened.Elsewhere, other => Carry(other, market)),
            FailedClients = opened.FailedClients,
            AssumesPorting = opened.AssumesPorting,
            Shares = opened.Shares,
            UnderWay = new(Opening.Date, [.. losses], BorneApart: apart is not null),
        };
    }

    private static Dictionary<string, int> Places(ImmutableArray<string> names) =>
        names.Index().ToDictionary(each => each.Item, each => each.Index);

    /// <summary>Without the options that have settled.</summary>
    private Book Live(Book book) => Last.Unsettled is { } live ? book.Times(live) : book;

    /// <summary>Date by date, the terms of −bᵀ(P_last − p) − Σ quantity·(P_last − price), and the fees.</summary>
    private DailyLoss[] Losses(SparseVector book, bool filled)
    {
        var losses = new List<DailyLoss>();
        MarkedContracts morning = Opening;
        foreach (MarkedDay day in Days.Where(day => filled || day.Marks is not null))
        {
            (int Contract, Fill Fill)[] fills = filled ? day.Fills : [];
            double[] marks = day.Evening.Prices;
            double market = book.NonZeros.Sum(held => held.Value * (morning.Prices[held.Index] - marks[held.Index]));
            double traded = fills.Sum(each => each.Fill.Quantity * (each.Fill.Price - marks[each.Contract]));
            double fees = fills.Sum(each => each.Fill.Fee);
            losses.Add(
                new DailyLoss(day.Date)
                {
                    Marked = day.Marks is not null,
                    Fills = fills.Length,
                    MarketLoss = market,
                    FillLoss = traded,
                    Fees = fees,
                    LossSoFar = (losses.LastOrDefault()?.LossSoFar ?? 0) + (market + traded + fees),
                }
            );
            book = filled ? SparseVector.Sum(book.Length, [(book, 1), (day.Traded, 1)]) : book;
            morning = day.Evening;
        }

        return [.. losses];
    }
}
