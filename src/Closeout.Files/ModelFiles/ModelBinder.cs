using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Files.ModelFiles;

/// <summary>What a command changes in a model file as it reads it.</summary>
internal sealed record ReadOptions
{
    /// <summary>Replaces the defaulters.</summary>
    public IReadOnlyList<string> Defaulters { get; init; } = [];

    /// <summary>Replaces the exchange that is studied.</summary>
    public string? Exchange { get; init; }

    /// <summary>Replaces the clients that are ported.</summary>
    public PortedClients? Porting { get; init; }

    /// <summary>Replaces the seed.</summary>
    public long? Seed { get; init; }

    /// <summary>False for work that chooses its own defaulters.</summary>
    public bool NeedsDefaulters { get; init; } = true;

    /// <summary>Reads the whole of the history, and leaves out any marks and fills.</summary>
    public bool Replays { get; init; }

    public bool HashInputs { get; init; }

    /// <summary>The most threads to use; null for every core.</summary>
    public int? Threads { get; init; }

    /// <summary>False for work that never shows what was understood.</summary>
    public bool Summarises { get; init; } = true;

    /// <summary>Hears at once of a step that will be long, where notes would wait until the end.</summary>
    public Action<string>? Announce { get; init; }
}

/// <summary>
/// Turns a model file's checked nodes into a model. Faulty parts become placeholders, so that every fault is found in one
/// pass.
/// </summary>
internal static class ModelBinder
{
    /// <summary>Null if the market's assets are not known, without which nothing else can be read.</summary>
    public static Model? Bind(Binding binding, ReadOptions options)
    {
        Node root = binding.Root;
        if (root["market"] is not { Faulty: false } marketNode)
        {
            return null;
        }

        binding.ReadAhead();
        var binder = new MarketBinder(binding, marketNode, options.Announce);
        if (binder.Bind() is not { } quoted)
        {
            return null;
        }

        // Tables of positions may state multipliers and currencies, so they are read before any figure is converted.
        Roster[] rosters = new RosterReader(binding, quoted).Read([.. root["exchanges"].Items().Take(Limits.Exchanges + 1)]);
        var defaults = new DefaultBinder(binding, rosters);
        (DefaultEvent defaulted, Roster? home) = defaults.Bind(options);
        (string? currency, ImmutableArray<double> rates) = binding.Currencies.Settle(quoted, marketNode);

        // Volumes are in the contracts of the exchange on which the book is closed out.
        var units = new Units(home?.Multipliers ?? quoted.Multipliers, rates) { Foreign = binding.Currencies.Foreign };
        binding.Units = units;
        quoted = binder.Finish(quoted, units.Multipliers);
        Market converted = quoted.In(units, LadderBinder.Scale(binding));
        if (options.Replays && binding.Log.ErrorCount == 0)
        {
            converted = converted with { History = HistoryBinder.Whole(binding, quoted, converted, units) };
        }

        var market = new BoundMarket(converted with { Currency = currency }, units, quoted.Scenarios)
        {
            OptionsByDelta = quoted.Layout?.ByDelta ?? [],
        };
        ImmutableArray<Exchange> exchanges = [.. rosters.Select(roster => ExchangeBinder.Bind(binding, roster, market))];
        if (binding.IsUnderWay && options.Replays)
        {
            binding.Log.Notes.Add("A replay takes the book of the day of the default, so the marks and the fills were not read.");
        }
        else if (binding.IsUnderWay)
        {
            defaulted = new UnderWayBinder(binding, market, quoted.Rows).Bind(defaulted, exchanges);
            defaults.RequireOwnBook(defaulted);
        }

        var participants = new ParticipantBinder(binding, market);
        Value? Given(string key) => root[key] is { } node ? new Value(node, binding, market) : null;
        CreditSettings? credit = Given("credit") is { } settings ? SettingsKeys.Credit.Read(settings) : null;

        // A seed may have more digits than a double holds.
        long? seed = options.Seed ?? root["credit"]?["seed"].AsWhole();
        if (root["strategies"] is { Children.Count: 0 } none)
        {
            none.Report("the list is empty. Add a strategy, or remove the key to try each type.", binding.Log);
        }

        var model = new Model(market.Market, exchanges, defaulted)
        {
            Conventions = root["conventions"].AsText() == "published" ? Conventions.Published : Conventions.Standard,
            Outsiders =
            [
                .. root["outsiders"]
                    .Items()
                    .Select((node, i) => participants.Bind($"outsiders[{i}]", RosterReader.Inline(node), name => name)),
            ],
            CcpRisk = ParticipantBinder.Risk(root["ccp"]?["risk"], binding.Log),
            Strategies = [.. Given("strategies")?.Items.Select(StrategyKeys.Read) ?? []],
            Credit = credit is null ? null : credit with { Seed = seed ?? credit.Seed },
            Waterfall = Given("waterfall") is { } waterfall ? WaterfallKeys.Section.Read(waterfall) : new(),
            Auction = Given("auction") is { } auction ? SettingsKeys.Auction.Read(auction) : new(),
            Plan = Given("plan") is { } plan ? SettingsKeys.Plan.Read(plan) : new(),
            RankBy = Given("rankBy")?.Choice<RankBy>(),
        };
        Currencies.CheckAmounts(currency, binding.Log);
        binding.Currencies.WarnOfIdleRates(marketNode);
        LadderBinder.Check(model, units, binding);
        SettingsKeys.NoteUnusedPackages(quoted, binding);
        return model;
    }
}
