using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;
using MathNet.Numerics.Statistics;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// Reads the waterfall's moves. On a market of risk factors they are the factors', and any contract's own. On any other, they are
/// the assets', or those of their underlyings.
/// </summary>
internal sealed class StressBinder(Binding binding, BoundMarket market)
{
    private const string EveryFactor = "A stress must move every risk factor";

    private readonly ImmutableArray<string> assets = market.Market.Assets;
    private readonly ImmutableArray<string> factors = (market.Market as ScenarioMarket)?.Underlyings ?? [];

    private ReadLog Log => binding.Log;

    /// <summary>What linear contracts are written on. Empty if they have prices of their own.</summary>
    private ImmutableArray<string> Underlyings =>
        field.IsDefault
            ? field = [.. market.Market.Contracts.Select(each => each.Underlying).OfType<string>().Distinct()]
            : field;

    public WaterfallSettings WithMoves(WaterfallSettings waterfall, Node node)
    {
        HashSet<string> keys = [.. node.Members().Select(move => move.Key!)];
        if (factors.IsEmpty)
        {
            return waterfall with
            {
                PriceMoves = Underlyings.Except(assets).Any(keys.Contains)
                    ? OfContracts(binding.ByAsset(node, Underlyings, 0), relative: false)
                    : market.Units.Prices(binding.ByAsset(node, assets, 0)),
            };
        }

        if (node.Kind != JsonValueKind.Object)
        {
            return waterfall with { PriceMoves = node.AsNumbers() };
        }

        if (!factors.All(keys.Contains) && !assets.All(keys.Contains))
        {
            node.Report($"there is no move for {Words.List(factors.Except(keys), "or")}. {EveryFactor}, if only by 0.", Log);
        }

        ImmutableArray<double> moves = binding.ByAsset(node, [.. factors, .. assets], 0);
        IEnumerable<int> own = OwnMovers(keys.Contains);
        return waterfall with
        {
            PriceMoves = moves[..factors.Length],
            OwnMoves = [.. own.Select(j => new OwnMove(assets[j], market.Units.Price(j, moves[factors.Length + j])))],
        };
    }

    public ImmutableArray<StressScenario> Stresses(Node node)
    {
        List<StressScenario>? Read()
        {
            if (binding.Table(node) is not { } source)
            {
                return null;
            }

            var table = new StressTable(source, [.. factors.IsEmpty ? Underlyings : factors, .. assets], Log);
            Func<int, StressScenario> stress = factors.IsEmpty ? OfAssets(table) : OfFactors(table);
            Place[] places = [.. Enumerable.Range(0, table.Count).Select(table.Place)];
            binding.Origins.SetEach("waterfall.scenarios", (k, _) => places[k]);
            return [.. Enumerable.Range(0, table.Count).Select(stress)];
        }

        return [.. Log.Try(Read) ?? []];
    }

    private static StressScenario Stress(string name, QuotedMove[] moves) =>
        new(name, [.. moves.Select(move => move.Absolute)]) { RelativeMoves = [.. moves.Select(move => move.Relative)] };

    /// <summary>The contracts that a stress names. A name that a factor has too is the factor's.</summary>
    private IEnumerable<int> OwnMovers(Func<string, bool> isNamed)
    {
        HashSet<string> ofFactors = [.. factors];
        return Enumerable.Range(0, assets.Length).Where(j => isNamed(assets[j]) && !ofFactors.Contains(assets[j]));
    }

    private Func<int, StressScenario> OfFactors(StressTable table)
    {
        int[] ofFactors = [.. factors.Select(table.Find)];
        HashSet<int> taken = [.. ofFactors.Where(at => at >= 0)];
        (int Asset, int At)[] own =
        [
            .. OwnMovers(asset => table.Find(asset) is >= 0 and int at && !taken.Contains(at))
                .Select(j => (j, table.Find(assets[j]))),
        ];
        int movedAsFactors = market.Market.Contracts.Index().Count(each => IsItsFactor(each.Index, each.Item));
        bool IsItsFactor(int j, Contract contract) =>
            contract.Option is null && contract.Underlying == assets[j] && table.Find(assets[j]) >= 0;
        if (own.Length + movedAsFactors < assets.Length)
        {
            table.Require(factors, EveryFactor);
        }

        table.Take([.. ofFactors, .. own.Select(each => each.At)]);
        WarnOfFractions(table, factors, ofFactors);
        CheckCurrencies(table, factors.Zip(ofFactors).Concat(own.Select(each => (assets[each.Asset], each.At))));
        return k =>
        {
            var moves = new List<OwnMove>();
            foreach ((int j, int at) in own)
            {
                if (table.Move(k, at) is { } move)
                {
                    moves.Add(new OwnMove(assets[j], market.Units.Price(j, move.Absolute)) { RelativeMove = move.Relative });
                }
            }

            bool revalues = moves.Count + movedAsFactors < assets.Length;
            QuotedMove Move(int at, int u) =>
                revalues || (movedAsFactors > 0 && at >= 0) ? table.RequireMove(k, at, factors[u]) : table.Move(k, at) ?? default;
            return Stress(table.Name(k), [.. ofFactors.Select(Move)]) with { OwnMoves = [.. moves] };
        };
    }

    private Func<int, StressScenario> OfAssets(StressTable table)
    {
        bool ofUnderlyings = !Underlyings.IsEmpty && assets.Except(Underlyings).All(asset => table.Find(asset) < 0);
        ImmutableArray<string> moved = ofUnderlyings ? Underlyings : assets;
        int[] found = table.Require(moved, $"A stress must move every {(ofUnderlyings ? "underlying" : "asset")}");
        table.Take(found);
        WarnOfShares(table, moved, found);
        WarnOfFractions(table, moved, found);
        CheckCurrencies(table, moved.Zip(found));
        return k =>
        {
            StressScenario stress = Stress(table.Name(k), [.. found.Select((at, j) => table.RequireMove(k, at, moved[j]))]);
            return stress with
            {
                PriceMoves = ofUnderlyings ? OfContracts(stress.PriceMoves, false) : market.Units.Prices(stress.PriceMoves),
                RelativeMoves = ofUnderlyings ? OfContracts(stress.RelativeMoves, relative: true) : stress.RelativeMoves,
            };
        };
    }

    /// <summary>A move is in its asset's currency, and an underlying's in that of the contracts on it.</summary>
    private void CheckCurrencies(StressTable table, IEnumerable<(string Name, int At)> moved)
    {
        foreach ((string name, int at) in moved)
        {
            foreach ((string said, Place place) in table.CurrenciesOf(at))
            {
                IEnumerable<int> onIt =
                    market.Market.Contracts.Index().Where(c => c.Item.Underlying == name).Select(c => c.Index);
                int j = assets.IndexOf(name) is >= 0 and int own ? own : onIt.FirstOrDefault(-1);
                string? quoted = j < 0 ? null : market.Units.Foreign.GetValueOrDefault(assets[j]) ?? market.Market.Currency;
                bool isMinor = said == CurrencyCodes.Cents || CurrencyCodes.MinorUnits.ContainsKey(said);
                string text =
                    $"the moves of {Words.Quote(name)} are in {said}, but its prices are in {quoted ?? "no stated currency"}. "
                    + "Give moves in the units of the price.";
                if (quoted is null ? !isMinor : CurrencyCodes.Agree(said, quoted))
                {
                    continue;
                }

                if (quoted is null || CurrencyCodes.IsVague(said))
                {
                    Log.WarnOnce(WarningCode.MixedCurrencies, $"{place.File}: its moves were read as they stand, though ", text);
                }
                else
                {
                    Log.Error(place, text);
                }
            }
        }
    }

    /// <summary>Moves that are all below 1, and far too small to be a stress, are likelier shares of the price.</summary>
    private void WarnOfFractions(StressTable table, ImmutableArray<string> moved, int[] found)
    {
        const double LeastDeviations = 0.5;
        Market law = market.Market;
        double Volatility(int f) =>
            law switch
            {
                EllipticalMarket moments => Math.Sqrt(moments.Covariance.ElementAtOrDefault(f).OrEmpty().ElementAtOrDefault(f)),
                _ => ((ScenarioMarket)law).Payoffs.ElementAtOrDefault(f).OrEmpty().PopulationStandardDeviation(),
            } / (law.OwnUnderlyings.IsEmpty ? market.Units.Rates[f] : 1);

        var places = new NameIndex(law.Factors);
        QuotedMove? largest = null;
        foreach ((string name, int at) in moved.Zip(found))
        {
            double most = Math.Min(1, places.Find(name) is >= 0 and int f ? LeastDeviations * Volatility(f) : 0);
            foreach (QuotedMove move in Enumerable.Range(0, table.Count).Select(k => table.Move(k, at) ?? default))
            {
                if (move.Size != 0 && (move.IsRelative || !(Math.Abs(move.Size) < most)))
                {
                    return;
                }

                largest = Math.Abs(move.Size) > Math.Abs(largest?.Size ?? 0) ? move : largest;
            }
        }

        if (largest?.Size is double size)
        {
            Log.Warn(
                WarningCode.SuspectData,
                $"{table.Place(0).File}: every move is under half a standard deviation, in price units. If {Words.Number(size)} "
                    + $"means {Words.Percent(size)} of the price, write it so."
            );
        }
    }

    private void WarnOfShares(StressTable table, ImmutableArray<string> moved, int[] found)
    {
        bool IsRelative(int at) =>
            Enumerable.Range(0, table.Count).Any(k => table.Move(k, at) is { IsRelative: true, Size: not 0 });
        string[] options = [.. moved.Where((asset, j) => market.OptionsByDelta.Contains(asset) && IsRelative(found[j]))];
        if (options.Length > 0)
        {
            Log.Warn(
                WarningCode.OptionsByDelta,
                $"{table.Place(0).File}: a percentage for {Words.List(options, most: 3)} is taken of its delta times its "
                    + "underlying, and not of its premium. Give the move in price units."
            );
        }
    }

    /// <summary>
    /// The contracts' moves in the market's currency, from the quoted moves of their <see cref="Underlyings"/>: each delta holds
    /// its rate. A relative move is the same for both.
    /// </summary>
    private ImmutableArray<double> OfContracts(ImmutableArray<double> moves, bool relative)
    {
        Dictionary<string, double> byName = Underlyings.Zip(moves).ToDictionary();
        return [.. market.Market.Contracts.Select(contract => (relative ? 1 : contract.Delta) * byName[contract.Underlying!])];
    }
}
