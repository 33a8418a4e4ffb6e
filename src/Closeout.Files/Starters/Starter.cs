using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Starters;

/// <summary>Writes a first model from a user's tables, and proves that it reads by reading it.</summary>
internal static class Starter
{
    /// <summary>A small model with made-up data.</summary>
    public static string Example()
    {
        using var reader = new StreamReader(typeof(Starter).Assembly.GetManifestResourceStream("example.json")!);
        return reader.ReadToEnd();
    }

    public static ModelFile Draft(StarterRequest request)
    {
        request.CheckSettings();
        var assumed = new ReadLog();
        request = request.Files.ContainsKey("assets") ? request : OptionGuess.WithTermsOfPositions(request);
        request = ExchangeGuess.Settle(request, trial => FirstDraft(trial, new ReadLog()).Model, assumed);
        (request, Guesses guesses, Model model) = FirstDraft(request, assumed);
        IReadOnlyList<string> defaulters = request.Defaulters.Count > 0 ? request.Defaulters : [Riskiest(model, request)];
        if (guesses.Options)
        {
            assumed.Understood.Add(("Assumed", OfOptions(model.Market, request.Defaulters.Count > 0 ? null : defaulters[0])));
        }

        if (request.Files.ContainsKey("history") && TooFewScenarios(model) is string few)
        {
            assumed.Understood.Add(("Assumed", few));
        }

        var named = new NameIndex(defaulters);
        Exchange[] hosts = [.. model.Exchanges.Where(each => Members(each).Any(member => named.HasLike(member.Name)))];
        string studied = request.Studied ?? hosts.FirstOrDefault(model.Exchanges[0]).Name;
        Exchange home = Home(model, studied);
        if (model.Exchanges.Length > 1)
        {
            assumed.Understood.Add(
                (
                    "Default",
                    $"{Words.List(defaulters)}, on {Words.List(hosts.Select(each => each.Name))}. The choice of "
                        + $"{Words.Quote(studied)} is studied. --default and --exchange name others, here or for one run."
                )
            );
        }

        HashSet<int> held = model.Exchanges.Length > 1 ? ExchangeGuess.Held(home) : [];
        IEnumerable<Exchange> venues = model.Exchanges.Where(each =>
            each.Name != studied && held.Overlaps(ExchangeGuess.Held(each))
        );
        guesses = guesses with
        {
            Defaulters = defaulters,
            Studied = studied,
            Venues = [.. venues.Select(each => each.Name)],
            Bidders = hosts.All(host => Members(host).Count(member => !named.HasLike(member.Name)) >= 2),
        };
        return Read(request, guesses, assumed);
    }

    /// <summary>The model before it has a default.</summary>
    private static (StarterRequest Request, Guesses Guesses, Model Model) FirstDraft(StarterRequest request, ReadLog assumed)
    {
        (request, Guesses guesses) = request.Files.ContainsKey("history")
            ? FromHistory(request, assumed)
            : (request, new([], []));
        return (request, guesses, Read(request, guesses, new ReadLog()).Model);
    }

    private static ModelFile Read(StarterRequest request, Guesses guesses, ReadLog log) =>
        ModelFile.Parse(
            StarterText.Write(request, guesses),
            request.ModelPath,
            new ReadOptions { NeedsDefaulters = guesses.Defaulters.Count > 0 },
            log
        );

    private static Exchange Home(Model model, string name) =>
        model.Exchanges.FirstOrDefault(each => each.Name == name)
        ?? throw new Place("--exchange").Fail(
            $"the positions have no exchange {Words.Quote(name)}. "
                + $"{Words.Suggest(name, model.Exchanges.Select(each => each.Name))}"
        );

    private static IEnumerable<Participant> Members(Exchange exchange) =>
        exchange.Participants.Where(each => each.ClearsThrough is null);

    private static string OfOptions(Market market, string? riskiest) =>
        $"options are valued on {Words.Date(market.AsOf!.Value)}, and revalued in each of the history's changes over "
        + $"{Words.Count((long)market.HorizonDays!.Value, "day")}."
        + (riskiest is null ? "" : $" {Words.Quote(riskiest)} has the riskiest book, and defaults.");

    /// <summary>The worst of n scenarios is exceeded about once in n, whatever level was asked for.</summary>
    private static string? TooFewScenarios(Model model)
    {
        double level = model.WaterfallFundLevel;
        long needed = (long)Math.Round(1 / (1 - level));
        return model.Market is ScenarioMarket { Payoffs: [{ Length: int count }, ..] } && count < needed
            ? $"the stress at {Words.Percent(level)} is the worst of only {Words.Count(count, "scenario")}, so it will be "
                + $"exceeded more often than that level says. Give a history of over {Words.Count(needed, "date")}."
            : null;
    }

    /// <summary>
    /// By the tail, since a book that is short of options has little volatility for its losses. A member of several exchanges
    /// comes first, and its losses add up, since a gain on one meets no loss on another.
    /// </summary>
    private static string Riskiest(Model model, StarterRequest request)
    {
        const double Level = 0.99;
        Participant[] members = [.. model.Exchanges.SelectMany(Members).Where(each => each.Name != request.RestOfMarket)];
        IEnumerable<Participant> ofStudied = request.Studied is null ? members : Members(Home(model, request.Studied));
        HashSet<string> eligible = [.. ofStudied.Select(each => each.Name)];
        Book[] books = Array.ConvertAll(members, member => new Book(((ObservedPosition)member.Exposure).Units!));
        Worker worker = Worker.Serial with { Threads = Environment.ProcessorCount };
        var law = MarketLaw.Of(model.Market, worker);
        law.Revalue(books, worker);
        return members
            .Zip(books)
            .Where(each => eligible.Contains(each.First.Name))
            .GroupBy(each => each.First.Name, each => law.Loss(each.Second).Quantile(Level))
            .MaxBy(losses => (losses.Count() > 1, losses.Sum()))!
            .Key;
    }

    /// <summary>The series that the positions and the contracts name, spelt as the history spells them.</summary>
    private static (string[] Assets, bool Multiplied) HeldAssets(
        StarterRequest request,
        List<ContractRow> contracts,
        string[] names
    )
    {
        var index = new NameIndex(names);
        int[] listed = [.. contracts.Select(row => index.Find(row.Name)).Where(j => j >= 0)];
        bool multiplied = contracts.Exists(row => row.Multiplier is not (null or 1));
        var log = new ReadLog();
        var shared = new SharedTable();
        List<PositionTable>? positions = log.Try(() =>
        {
            TableSource source = request.Sources("positions", log)[0];
            Array.ForEach(request.Exchanges, exchange => shared.Add(source, exchange));
            return shared.Readers.ConvertAll(own => PositionTable.Read(own, names, log));
        });
        if (positions is null && contracts.Exists(row => row.Option is not null))
        {
            // The positions may name options only by their terms, which reading the model will match.
            return ([.. listed.Select(j => names[j])], multiplied);
        }

        log.ThrowIfFailed();
        multiplied |= positions!.Exists(table => table.Terms.Multipliers.Count > 0);
        return ([.. positions.SelectMany(table => table.Mentioned).Union(listed).Select(j => names[j])], multiplied);
    }

    private static (StarterRequest Request, Guesses Guesses) FromHistory(StarterRequest request, ReadLog assumed)
    {
        var log = new ReadLog();
        List<TableSource> history = request.Sources("history", log);
        string[] names = PriceFiles.PossibleNames(history);
        if (names.Length == 0)
        {
            throw new Place(history[0].Path).Fail("no header row was found above the dates. Add one that names each asset.");
        }

        Dictionary<string, string> tenors = LadderGuess.Headers(names);
        names = [.. names, .. tenors.Keys];
        List<ContractRow> contracts = request.Files.ContainsKey("contracts")
            ? log.Try(() => ContractTable.Read(request.Sources("contracts", log)[0], log)) ?? []
            : [];
        log.ThrowIfFailed();
        bool derived = ContractBinder.AreDerived(contracts, new NameIndex(names), ofScenarios: false);
        (string[] assets, bool multiplied) = derived
            ? (OptionGuess.Factors(request, contracts, names, assumed), true)
            : HeldAssets(request, contracts, names);
        bool options = derived && contracts.Exists(row => row.Option is not null);
        request = options || contracts.Count > Limits.Assets ? request.Assuming("history.method", "scenarios") : request;

        // Options' losses do not scale with the root of time, so their horizon must be near a plan's time at risk.
        request = options ? request.Assuming("history.horizonDays", "2") : request;
        foreach (string tenor in assets.Where(tenors.ContainsKey))
        {
            request = request.Assuming($"history.columns.{tenor}", tenors[tenor]);
        }

        DateOnly? Bound(string key) => DateText.Parse(request.Settings.GetValueOrDefault($"history.{key}"), DateOrder.Ymd);
        HistoryTable? table = log.Try(() =>
            HistoryTable.Read(request.Sources("history", log), assets, Bound("from"), Bound("to"), log)
        );
        log.ThrowIfFailed();

        // Volumes that cannot be read must not stop a model that can do without them.
        double[][]? volumes = log.Try(() => assets.Select((_, j) => table!.Volumes(j)).ToArray());
        var guesses = new Guesses(assets, [])
        {
            Options = options,
            Absolute =
                !request.Settings.ContainsKey("history.changes") && table!.Series.Any(values => values.Any(value => value <= 0)),
            Volumes =
                !request.Settings.ContainsKey("market.volumes")
                && volumes is not null
                && volumes.Any(daily => daily.Any(volume => volume > 0))
                && !volumes.Any(daily => daily.Any(volume => volume < 0)),
        };
        request = options ? request : LadderGuess.Settle(request, assets, table!.Series, multiplied, assumed);

        // Positions and prices alone keep the plain law, so that the quick start gives the figures of earlier releases.
        return (request, guesses with { BackTested = request.IsLadder || request.Files.ContainsKey("contracts") });
    }
}
