using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>Gives a market its contracts. If any has an underlying, the contracts become the assets.</summary>
internal sealed class ContractBinder(Binding binding, Node node)
{
    /// <summary>A history's daily volume is the mean over this many of its last dates: about a month.</summary>
    public const int VolumeDates = 20;

    private ReadLog Log => binding.Log;

    /// <summary>Null if the table has faults, since the assets may then be unknown.</summary>
    public QuotedMarket? Bind(QuotedMarket priced)
    {
        List<ContractRow> rows = [];
        if (node["contracts"] is { } named)
        {
            if (binding.Table(named) is not { } source || Log.Try(() => ContractTable.Read(source, Log)) is not { } read)
            {
                return null;
            }

            rows = read;
            binding.Origins.Set("market.contracts", new Place(source.Path));
        }

        bool derived = rows.Exists(row => row.IsDerived);
        ContractRow?[]? own = derived ? [.. rows] : Log.Try(() => Join(rows, priced.Assets));
        QuotedMarket? bound = derived ? Log.Try(() => Derive(priced, rows)) : priced;
        if (own is null || bound is null)
        {
            return null;
        }

        foreach ((int j, ContractRow? row) in own.Index())
        {
            foreach ((string term, Place place) in row?.Cells ?? [])
            {
                binding.Origins.Set($"market.contracts[{j}].{term}", place);
            }

            if (row?.Volume is null && node["volumes"] is { } given)
            {
                binding.Origins.Set($"market.contracts[{j}].volume", given[bound.Assets[j]] ?? given);
            }

            if (row?.Currency is string currency)
            {
                binding.Currencies.Add(CurrencySource.Contracts, row.Cells[Role.Currency.Name], bound.Assets[j], currency);
            }
        }

        return bound with
        {
            Rows = own,
            Multipliers = Multipliers(bound, own),
            Volumes = (node["contracts"] ?? node["volumes"]) is null ? null : Volumes(priced, bound.Assets, own),
        };
    }

    /// <summary>Each asset's row, if it has one.</summary>
    private ContractRow?[] Join(List<ContractRow> rows, ImmutableArray<string> assets)
    {
        var own = new ContractRow?[assets.Length];
        var index = new NameIndex(assets);
        var unknown = new List<ContractRow>();
        foreach (ContractRow row in rows)
        {
            int j = index.Find(row.Name);
            if (j < 0)
            {
                unknown.Add(row);
            }
            else if (own[j] is { } earlier)
            {
                Log.Error(row.Place, $"{Words.Quote(assets[j])} is also on line {earlier.Place.Line}. Keep one row for it.");
            }
            else
            {
                own[j] = row;
            }
        }

        // A row that is left over is only a fault if it may be that of an asset which has none.
        string[] lacking = [.. assets.Where((_, j) => rows.Count > 0 && own[j] is null)];
        if (unknown.Count > 0 && lacking.Length > 0)
        {
            throw unknown[0]
                .Place.Fail(
                    $"the market has no asset named {Words.Quote(unknown[0].Name)}, "
                        + $"and there is no row for {Words.List(lacking)}. "
                        + "Correct the names, give the contract an 'underlying', or add a row for each asset."
                );
        }

        if (unknown.Count > 0)
        {
            Log.Warn(
                WarningCode.AssetsNotMentioned,
                $"{rows[0].Place.File}: the market has no asset named {Words.List(unknown.Select(row => row.Name))}, "
                    + "so no hedge can use them."
            );
        }

        if (lacking.Length > 0)
        {
            Log.Warn(
                WarningCode.AssetsNotMentioned,
                $"{rows[0].Place.File}: there is no row for {Words.List(lacking)}, so this table gives them no volume or spread."
            );
        }

        return own;
    }

    /// <summary>The market of the contracts, each of which pays delta times its underlying.</summary>
    private QuotedMarket Derive(QuotedMarket priced, List<ContractRow> rows)
    {
        ImmutableArray<string> names = priced.Assets;
        var index = new NameIndex(names);
        int[] underlying = [.. rows.Select(row => index.Find(row.Underlying ?? row.Name))];
        foreach (ContractRow row in rows.Where((_, j) => underlying[j] < 0))
        {
            string fault = row.Underlying is null
                ? $"{Words.Quote(row.Name)} has no underlying, and the market has no prices of its own for it."
                : $"the market has no underlying named {Words.Quote(row.Underlying)}.";
            Log.Error(
                row.Cells.GetValueOrDefault("underlying", row.Place),
                $"{fault} {Words.Suggest(row.Underlying ?? row.Name, names)}"
            );
        }

        if (underlying.Contains(-1))
        {
            return priced;
        }

        for (int j = 0; j < rows.Count; j++)
        {
            binding.Origins.Set($"market.assets[{j}]", rows[j].Place);
        }

        if (priced.Law is EllipticalMarket given && given.Mean.Length != names.Length)
        {
            node["mean"]?.Report($"expected {Words.Count(names.Length, "number")}, one for each underlying.", Log);
        }

        return priced with
        {
            Assets = [.. rows.Select(row => row.Name)],
            Underlyings = underlying,
            Multipliers = [.. underlying.Select((u, j) => rows[j].Multiplier is null ? priced.Multipliers[u] : 1)],
        };
    }

    /// <summary>
    /// From the asset table, the table of contracts or the key "multipliers". Where two give one, they must agree.
    /// </summary>
    private ImmutableArray<double> Multipliers(QuotedMarket bound, ContractRow?[] own)
    {
        ImmutableArray<string> assets = bound.Assets;
        double[] multipliers = [.. bound.Multipliers];
        void Set(int j, double value, Place place)
        {
            if (!Bounds.Positive.Holds(value))
            {
                Log.Error(place, $"expected a multiplier above 0 for {Words.Quote(assets[j])}, but found {Words.Number(value)}.");
            }
            else if (multipliers[j] != 1 && multipliers[j] != value)
            {
                Log.Error(
                    place,
                    $"{Words.Quote(assets[j])} has the multiplier {Words.Number(value)} here, "
                        + $"but {Words.Number(multipliers[j])} in the market's table. Keep one set."
                );
            }
            else
            {
                multipliers[j] = value;
            }
        }

        foreach ((int j, ContractRow? row) in own.Index().Where(each => each.Item?.Multiplier is not null))
        {
            Set(j, row!.Multiplier!.Value, row.Cells[Role.ExactMultiplier.Name]);
        }

        foreach ((int j, double value) in ByAsset("multipliers", assets, 1).Index().Where(each => each.Item != 1))
        {
            Set(j, value, node["multipliers"]!.Place);
        }

        if (Array.Exists(multipliers, multiplier => multiplier != 1))
        {
            Log.Notes.Add(
                "Positions were multiplied by the contract multipliers: results show units of each asset, at its quoted price."
            );
        }

        return [.. multipliers];
    }

    /// <summary>The key "volumes", which serves the assets to which the table of contracts gives none.</summary>
    private double[] Volumes(QuotedMarket priced, ImmutableArray<string> assets, ContractRow?[] own)
    {
        if (node["volumes"].AsText() is null)
        {
            return ByAsset("volumes", assets, 0);
        }

        if (node["history"] is null)
        {
            node["volumes"]!.Report("this market has no history. Give each asset's volume, or a table of 'contracts'.", Log);
        }

        double FromHistory(string asset, int j)
        {
            int column = priced.Assets.IndexOf(asset);
            double[]? daily = column < 0 || own[j]?.Volume is not null ? null : Log.Try(() => priced.History?.Volumes(column));
            return daily is { Length: > 0 } ? daily.TakeLast(VolumeDates).Average() : 0;
        }

        double[] volumes = [.. assets.Select(FromHistory)];
        if (priced.History is { } history)
        {
            IEnumerable<string> each = assets
                .Zip(volumes, (asset, volume) => (asset, volume))
                .Where(one => one.volume > 0)
                .Select(one => $"{Words.Quote(one.asset)} {Words.Number(one.volume)}");
            Log.Understood.Add(
                (
                    "Volumes",
                    $"the mean of the last {VolumeDates} dates of {history.Label}: "
                        + $"{string.Join(", ", each.Take(6).DefaultIfEmpty("none"))}."
                )
            );
        }

        return volumes;
    }

    private double[] ByAsset(string key, ImmutableArray<string> assets, double otherwise)
    {
        double[] values = node[key] is { Faulty: false } given ? [.. binding.ByAsset(given, assets, otherwise)] : [];
        if (values.Length == assets.Length && Array.TrueForAll(values, double.IsFinite))
        {
            return values;
        }

        node[key]?.Report($"expected a number for each of the {Words.Count(assets.Length, "asset")}.", Log);
        return [.. assets.Select(_ => otherwise)];
    }
}
