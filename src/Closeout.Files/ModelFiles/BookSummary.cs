using System.Globalization;
using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Control totals of an exchange's observed positions, for a user to hold against their source.</summary>
internal static class BookSummary
{
    /// <summary>Adds them to what was understood. They leave out the rest of the market, which no source has.</summary>
    public static void Add(
        Exchange exchange,
        List<(string Holder, ImmutableArray<double> Contracts)> read,
        string? restOfMarket,
        Market market,
        ReadLog log
    )
    {
        Participant[] holders = [.. exchange.Participants.Where(participant => participant.Name != restOfMarket)];
        ImmutableArray<double>[] books = [.. read.Where(book => book.Holder != restOfMarket).Select(book => book.Contracts)];
        double[] prices = exchange.Price.IsEmpty ? Means(market) : [.. exchange.Price];
        int assets = market.Assets.Length;
        if (books.Length == 0 || prices.Length != assets || books.Any(book => book.Length != assets))
        {
            return;
        }

        (double longs, double shorts, double gross, double net) = (0, 0, 0, 0);
        IEnumerable<ObservedPosition> inUnits = holders.Select(holder => holder.Exposure).OfType<ObservedPosition>();
        foreach ((ImmutableArray<double> book, ObservedPosition units) in books.Zip(inUnits))
        {
            for (int j = 0; j < assets; j++)
            {
                longs += Math.Max(0, book[j]);
                shorts += Math.Max(0, -book[j]);
                gross += Math.Abs(units.Position[j] * prices[j]);
                net += units.Position[j] * prices[j];
            }
        }

        string[] members = [.. holders.Where(holder => holder.ClearsThrough is null).Select(holder => holder.Name)];
        int held = Enumerable.Range(0, assets).Count(j => books.Any(book => book[j] != 0));
        string clients = holders.Length > members.Length ? $", and {Words.Count(holders.Length - members.Length, "client")}" : "";
        log.Understood.AddRange(
            (
                "Members",
                $"{Words.Count(members.Length)} on {Words.Quote(exchange.Name)} ({Words.List(members, most: 5)}){clients}."
            ),
            ("Contracts", $"{Amount(longs)} long and {Amount(shorts)} short, in {Words.Count(held, "asset")}."),
            (
                "Notional",
                $"{Amount(gross)} gross and {Amount(Math.Abs(net) < 1e-9 * gross ? 0 : net)} net, at the model's prices."
            )
        );
    }

    private static string Amount(double value) => value.ToString("#,0.##", CultureInfo.InvariantCulture);

    private static double[] Means(Market market)
    {
        if (market is not ScenarioMarket table)
        {
            return [.. ((EllipticalMarket)market).Mean];
        }

        double Mean(ImmutableArray<double> payoffs) =>
            table.Weights.IsEmpty
                ? payoffs.DefaultIfEmpty().Average()
                : payoffs.Zip(table.Weights, (payoff, weight) => payoff * weight).Sum() / table.Weights.Sum();
        return [.. table.Payoffs.Select(Mean)];
    }
}
