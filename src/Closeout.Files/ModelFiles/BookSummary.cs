using System.Globalization;
using Closeout.Files.Input;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.ModelFiles;

/// <summary>Control totals of an exchange's observed positions, for a user to hold against their source.</summary>
internal static class BookSummary
{
    /// <summary>Adds them to what was understood. They leave out the rest of the market, which no source has.</summary>
    public static void Add(
        Exchange exchange,
        List<(string Holder, SparseVector Contracts)> read,
        string? restOfMarket,
        Market market,
        ReadLog log
    )
    {
        Participant[] holders = [.. exchange.Participants.Where(participant => participant.Name != restOfMarket)];
        SparseVector[] books = [.. read.Where(book => book.Holder != restOfMarket).Select(book => book.Contracts)];
        double[] prices = exchange.Price.IsEmpty ? Prices(market) : [.. exchange.Price];
        int assets = market.Assets.Length;
        if (books.Length == 0 || prices.Length != assets || books.Any(book => book.Length != assets))
        {
            return;
        }

        (double longs, double shorts, double gross, double net) = (0, 0, 0, 0);
        var isHeld = new bool[assets];
        IEnumerable<ObservedPosition> inUnits = holders.Select(holder => holder.Exposure).OfType<ObservedPosition>();
        foreach ((SparseVector book, ObservedPosition position) in books.Zip(inUnits))
        {
            ReadOnlySpan<double> units = position.Units!.Values;
            for (int k = 0; k < units.Length; k++)
            {
                int j = book.Index(k);
                isHeld[j] |= units[k] != 0;
                longs += Math.Max(0, book.Values[k]);
                shorts += Math.Max(0, -book.Values[k]);
                gross += Math.Abs(units[k] * prices[j]);
                net += units[k] * prices[j];
            }
        }

        string[] members = [.. holders.Where(holder => holder.ClearsThrough is null).Select(holder => holder.Name)];
        int held = isHeld.AsSpan().Count(true);
        string options = market.Contracts.Any(each => each.Option is not null) ? ", with options at their underlyings'" : "";
        string clients = holders.Length > members.Length ? $", and {Words.Count(holders.Length - members.Length, "client")}" : "";
        string counted = market.IsLadder ? "DV01" : "Contracts";
        log.Understood.AddRange(
            (
                "Members",
                $"{Words.Count(members.Length)} on {Words.Quote(exchange.Name)} ({Words.List(members, most: 5)}){clients}."
            ),
            (counted, $"{Amount(longs)} long and {Amount(shorts)} short, in {Words.Count(held, "asset")}.")
        );
        if (!market.IsLadder)
        {
            string rest = Amount(Math.Abs(net) < 1e-9 * gross ? 0 : net);
            log.Understood.Add(("Notional", $"{Amount(gross)} gross and {rest} net, at the model's prices{options}."));
        }
    }

    private static string Amount(double value) => value.ToString("#,0.##", CultureInfo.InvariantCulture);

    /// <summary>What one unit of each asset is written on. Empty if the market has faults.</summary>
    private static double[] Prices(Market market)
    {
        if (market is not ScenarioMarket table)
        {
            return [.. ((EllipticalMarket)market).Mean];
        }

        double total = table.Weights.Sum();
        double Mean(ImmutableArray<double> payoffs) =>
            table.Weights.Length == payoffs.Length && total > 0
                ? Vectors.Dot(payoffs.AsSpan(), table.Weights.AsSpan()) / total
                : Vectors.Sum(payoffs.AsSpan()) / Math.Max(1, payoffs.Length);
        double[] means = [.. table.Payoffs.Select(Mean)];
        if (table.Underlyings.IsEmpty || means.Length == 0)
        {
            return means;
        }

        var levels = table.Underlyings.Zip(means).ToDictionary();
        double Price(Contract contract) =>
            contract.Option is { } option
                ? option.FxRate * levels[contract.Underlying!]
                : contract.Price ?? (contract.Delta * levels[contract.Underlying!]);
        return [.. table.Contracts.Select(Price)];
    }
}
