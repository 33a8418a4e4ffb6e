using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Starters;

/// <summary>Tells a ladder of DV01s from a book of contracts, and finds its tenors and their unit in the history.</summary>
internal static class LadderGuess
{
    /// <summary>In percent, a day's typical move is a tenth to ten times 4 basis points.</summary>
    private const double LeastMove = 0.004;
    private const double GreatestMove = 0.4;

    private static readonly Vocabulary Dv01 = new("dv01|pv01|bpv|pvbp|ir01|basis point value");

    /// <summary>
    /// For each tenor that the history has only within one longer name, or as a bare number of years, that name. A series' code
    /// comes before its description.
    /// </summary>
    public static Dictionary<string, string> Headers(string[] names)
    {
        static string? OfYears(string name) => Tenor.Of(name + "Y");
        Dictionary<string, string> headers = [];
        HashSet<string?> seen = [null, .. names.Select(Tenor.Of)];
        foreach (Func<string, string?> tenorOf in new[] { Tenor.OfCode, Tenor.In, OfYears })
        {
            foreach (IGrouping<string?, string> same in names.GroupBy(tenorOf).Where(same => seen.Add(same.Key)))
            {
                // A name may also be listed without its field or its market.
                string longest = same.MaxBy(name => name.Length)!;
                if (same.All(name => longest.Contains(name, StringComparison.Ordinal) && Tenor.Of(name) is null))
                {
                    headers[same.Key!] = longest;
                }
            }
        }

        return headers;
    }

    /// <summary>The request with the ladder's settings, if the positions are one. What is only guessed gets a warning.</summary>
    public static StarterRequest Settle(StarterRequest request, string[] assets, double[][] series, bool multiplied, ReadLog log)
    {
        if (request.NoLadder)
        {
            return request;
        }

        bool Most(Func<string, string?> tenorOf) => 2 * assets.Count(asset => tenorOf(asset) is not null) > assets.Length;
        bool yields = series.All(values => values.All(value => Math.Abs(value) < LadderBinder.HighestPercent));
        bool told = request.IsLadder;
        if (!told && !yields && !Most(Tenor.Of))
        {
            return request;
        }

        (bool headed, string? column) = Heading(request, assets);
        if (!told && !headed)
        {
            bool assumed = yields && Most(Tenor.In) && !multiplied;
            string tenors = $"{Words.List(assets, most: 3)} look like the tenors of a yield curve";
            if (assumed || Most(Tenor.In))
            {
                log.Warn(
                    WarningCode.ReadingAssumed,
                    assumed
                        ? $"{tenors}, so the positions were taken to be DV01s. If they are not, add --ladder no."
                        : $"{tenors}, but the positions were taken to be contracts. If they are DV01s, add --ladder receive."
                );
            }

            if (!assumed)
            {
                return request;
            }
        }

        if (!request.Settings.ContainsKey("market.ladder.positive"))
        {
            log.Warn(
                WarningCode.ReadingAssumed,
                "A positive DV01 was taken to receive fixed, and so to gain as yields fall. If it pays, add --ladder pay."
            );
        }

        request = request.Assuming("market.ladder.yields", Unit(series)).Assuming("history.changes", "absolute");
        return column is null ? request : request.Assuming("positions.columns.position", column);
    }

    /// <summary>By the size of the days' moves, since a level near 0 would suit any unit.</summary>
    private static string Unit(double[][] series)
    {
        double move = series.Max(values => Math.Sqrt(values.Zip(values.Skip(1), (a, b) => (b - a) * (b - a)).Average()));
        double level = series.Max(values => values.Max(Math.Abs));
        return move < LeastMove && level < 1 ? "decimal"
            : (move > GreatestMove && level > LadderBinder.HighestPercent) || level > 100 ? "basisPoints"
            : "percent";
    }

    /// <summary>Whether the positions' header or title speaks of DV01s; and their column, if a quantity has another.</summary>
    private static (bool Headed, string? Column) Heading(StarterRequest request, string[] assets)
    {
        var log = new ReadLog();
        Role[] roles = [PositionWords.Member, PositionWords.Asset, PositionWords.Position];
        (Grid grid, int at) = TableReader.Find(request.Sources("positions", log)[0], assets, roles, log);
        string[] header = [.. grid.Rows[at].Texts];
        bool beside = header.Any(text => !Dv01.IsIn(text) && QuantityColumns.MayBe(text));
        bool headed = grid.Rows.Take(at + 2).SelectMany(row => row.Texts).Any(Dv01.IsIn);
        return (headed, beside && Array.FindAll(header, Dv01.IsIn) is [string only] ? only : null);
    }
}
