using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>An exchange's observed positions, revalued once for every fit of it.</summary>
/// <param name="Books">Each participant's.</param>
/// <param name="Net">Their sum, which is zero but for rounding.</param>
internal sealed record ObservedBooks(Book[] Books, Book Net)
{
    /// <summary>Each book's volatility on the day of the default, which set its appetite. Null on that day itself.</summary>
    public double[]? Volatilities { get; private init; }

    /// <summary>Null if its participants have receivables.</summary>
    public static ObservedBooks? Of(Exchange exchange, MarketLaw law, Worker worker)
    {
        if (exchange.Participants[0].Exposure is not ObservedPosition)
        {
            return null;
        }

        Book[] books = [.. exchange.Participants.Select(each => new Book(((ObservedPosition)each.Exposure).Units!))];
        var net = new Book(Book.Sum(law.Mean.Length, books).Units);
        law.Revalue([.. books, net], worker);
        return new(books, net);
    }

    /// <summary>The same books under a later law.</summary>
    public ObservedBooks Marked(MarketLaw opening, MarketLaw later, Worker worker)
    {
        later.Revalue([.. Books, Net], worker);
        return this with { Volatilities = Array.ConvertAll(Books, book => opening.Loss(book).Volatility) };
    }
}
