using Closeout.Models;

namespace Closeout.Validation;

/// <summary>
/// Finds every fault in a model that shows without solving it. The rules live here once, for files and for code.
/// </summary>
internal static class ModelValidator
{
    public static Model Require(Model model, bool needsDefaulters) =>
        Problems(model, needsDefaulters) is { IsEmpty: false } problems ? throw new InvalidModelException(problems) : model;

    /// <summary>For a model that is valid but for its defaulters.</summary>
    public static void RequireDefaulters(Model model)
    {
        var problems = new ProblemList();
        CheckDefault(model, needsDefaulters: true, problems);
        problems.ThrowIfAny();
    }

    public static ImmutableArray<ModelProblem> Problems(Model model, bool needsDefaulters)
    {
        ArgumentNullException.ThrowIfNull(model);
        var problems = new ProblemList();
        if (!new UnsetRules(problems).Check(model) || !HasSoundSizes(model, problems))
        {
            return problems.All;
        }

        var rules = new ParticipantRules(model.Market, MarketRules.Check(model, problems), problems);
        if (model.Default.IsUnderWay && problems.Count == 0)
        {
            MarkRules.Check(model, problems);
        }

        var exchanges = new HashSet<string>();
        for (int e = 0; e < model.Exchanges.Length; e++)
        {
            problems.NewName($"exchanges[{e}].name", model.Exchanges[e].Name, exchanges, "the exchanges");
            ExchangeRules.Check($"exchanges[{e}]", model.Exchanges[e], model.Market, rules, problems);
        }

        CheckOutsiders(model, rules, problems);
        CheckFirms(model, problems);
        rules.Check("ccp.risk", model.CcpRisk);
        CheckDefault(model, needsDefaulters, problems);
        new StrategyRules(model, problems).Check();
        if (model.Credit is { } credit)
        {
            SettingsRules.Check(credit, problems);
        }

        SettingsRules.CheckWaterfall(model, problems);
        SettingsRules.Check(model.Auction, problems);
        PackageRules.Check(model, problems);
        PlanRules.Check(model, problems);
        if (model.RankBy is { } rankBy && !Enum.IsDefined(rankBy))
        {
            problems.Add("rankBy", "this is not a ranking.");
        }

        return problems.All;
    }

    /// <summary>What nothing else can be checked without, and what would make checking slow.</summary>
    private static bool HasSoundSizes(Model model, ProblemList problems)
    {
        int known = problems.Count;
        if (model.Market.Assets.IsEmpty)
        {
            problems.Add("market.assets", "expected at least one asset.");
        }

        if (model.Exchanges.IsEmpty)
        {
            problems.Add("exchanges", "expected at least one exchange.");
        }

        if (problems.Count > known)
        {
            return false;
        }

        int participants = model.Exchanges.Sum(exchange => exchange.Participants.Length) + model.Outsiders.Length;
        CheckWidth(model, problems);
        problems.AtMost("exchanges", model.Exchanges.Length, Limits.Exchanges, "exchange", "Keep those that are traded on.");
        problems.AtMost("exchanges", participants, Limits.Participants, "participant", "Merge the smallest.");
        problems.AtMost("strategies", model.Strategies.Length, Limits.Strategies, "strategy name", "Run them in batches.");
        return problems.Count == known;
    }

    /// <summary>Only a market that needs no matrix of its contracts may be wide.</summary>
    private static void CheckWidth(Model model, ProblemList problems)
    {
        Market market = model.Market;
        int factors = market.OwnUnderlyings.Length;
        problems.AtMost("market.assets", factors, Limits.Assets, "risk factor", "Group those that move alike.");
        bool mayBeWide =
            market is ScenarioMarket
            && model.Exchanges.All(exchange => exchange.Price.IsEmpty)
            && model
                .Exchanges.SelectMany(exchange => exchange.Participants)
                .Concat(model.Outsiders)
                .All(each => each.Exposure is not (Receivable or OtcBook));
        string cure = mayBeWide
            ? "Leave out those that nobody holds and no hedge needs."
            : $"A market of scenarios may have {Words.Count(Limits.Contracts)}, if every position is observed and no exchange "
                + "has a 'price'. Use one, or group those that move alike.";
        problems.AtMost("market.assets", market.Assets.Length, mayBeWide ? Limits.Contracts : Limits.Assets, "asset", cure);
    }

    private static void CheckOutsiders(Model model, ParticipantRules rules, ProblemList problems)
    {
        HashSet<string> seen =
        [
            .. model.Exchanges.SelectMany(exchange => exchange.Participants).Select(participant => participant.Name),
        ];
        for (int i = 0; i < model.Outsiders.Length; i++)
        {
            Participant outsider = model.Outsiders[i];
            rules.Check($"outsiders[{i}]", outsider, seen, "the participants and outsiders");
            if (outsider.ClearsThrough is not null)
            {
                problems.Add(
                    $"outsiders[{i}].clearsThrough",
                    "an invited outsider joins as a clearing member. Remove 'clearsThrough'."
                );
            }

            if (outsider.Exposure is ObservedPosition { Units.IsZero: false })
            {
                problems.Add(
                    $"outsiders[{i}].position",
                    "an outsider holds nothing before the default. Give it a 'receivable', "
                        + "or a position of zeros with a 'residualVolatility'."
                );
            }
        }
    }

    /// <summary>One name is one firm, which defaults once. So is one OTC counterparty of one firm.</summary>
    private static void CheckFirms(Model model, ProblemList problems)
    {
        (string Path, Participant Participant)[] all =
        [
            .. model.Exchanges.SelectMany(
                (exchange, e) =>
                    exchange.Participants.Select((participant, i) => ($"exchanges[{e}].participants[{i}]", participant))
            ),
            .. model.Outsiders.Select((outsider, i) => ($"outsiders[{i}]", outsider)),
        ];
        HashSet<string> firms = [.. all.Select(each => each.Participant.Name)];
        var probabilities = new Dictionary<string, double>();
        void Agree(string path, string key, string name, double probability)
        {
            if (!probabilities.TryAdd(key, probability) && probabilities[key] != probability)
            {
                problems.Add(
                    $"{path}.defaultProbability",
                    $"{Words.Quote(name)} defaults once, but has a probability of {Words.Number(probability)} here "
                        + $"and {Words.Number(probabilities[key])} elsewhere. Make them equal."
                );
            }
        }

        foreach ((string path, Participant participant) in all)
        {
            if (participant.DefaultProbability is double own)
            {
                Agree(path, participant.Name ?? "", participant.Name ?? "", own);
            }

            ImmutableArray<OtcCounterparty> counterparties = participant.Exposure is OtcBook book ? book.Counterparties : [];
            for (int i = 0; i < counterparties.Length; i++)
            {
                string name = counterparties[i].Name;
                Agree($"{path}.otc[{i}]", $"{participant.Name}\0{name}", name, counterparties[i].DefaultProbability);
                if (firms.Contains(name))
                {
                    problems.Add(
                        $"{path}.otc[{i}].name",
                        $"{Words.Quote(name)} is a participant, but OTC counterparties stand outside the exchanges and "
                            + "default apart. Rename it."
                    );
                }
            }
        }
    }

    private static void CheckPorting(Model model, ProblemList problems)
    {
        IEnumerable<Participant> participants = model.Exchanges.SelectMany(exchange => exchange.Participants);
        string[] clients = [.. participants.Where(each => each.ClearsThrough is not null).Select(each => each.Name).Distinct()];
        var seen = new HashSet<string>();
        foreach ((int i, string name) in (model.Default.Porting?.Names ?? []).Index())
        {
            string path = $"default.porting[{i}]";
            if (problems.NewName(path, name, seen, "the clients that are ported"))
            {
                problems.Known(path, name, clients, $"client{OfOnlyExchange(model)}");
            }
        }
    }

    private static void CheckDefault(Model model, bool needsDefaulters, ProblemList problems)
    {
        IEnumerable<string> exchanges = model.Exchanges.Select(exchange => exchange.Name);
        bool homeKnown = problems.Known("default.exchange", model.Default.Exchange, exchanges, "exchange");
        if (homeKnown)
        {
            CheckPorting(model, problems);
        }

        if (!homeKnown || !needsDefaulters)
        {
            return;
        }

        ImmutableArray<string> defaulters = model.Default.Members;
        if (defaulters.IsDefaultOrEmpty)
        {
            problems.Add("default.members", "no member defaults. Name at least one.");
            return;
        }

        ILookup<string, Participant> firms = model.Exchanges.SelectMany(each => each.Participants).ToLookup(each => each.Name);
        var seen = new HashSet<string>();
        int known = problems.Count;
        foreach ((int i, string name) in defaulters.Index())
        {
            string path = $"default.members[{i}]";
            if (
                problems.NewName(path, name, seen, "the defaulters")
                && problems.Known(path, name, firms.Select(firm => firm.Key), $"participant{OfOnlyExchange(model)}")
                && firms[name].All(each => each.ClearsThrough is not null)
            )
            {
                problems.Add(
                    path,
                    $"{Words.Quote(name)} is a client, and its member, not the clearing house, resolves its default. "
                        + "Name a clearing member."
                );
            }
        }

        bool Defaults(Participant each) => each.ClearsThrough is null && seen.Contains(each.Name);
        if (problems.Count == known && !model.Home.Participants.Any(Defaults))
        {
            Exchange other = model.Exchanges.First(exchange => exchange.Participants.Any(Defaults));
            problems.Add(
                "default.exchange",
                $"no defaulter is a clearing member of {Words.Quote(model.Home.Name)}. "
                    + $"Name an exchange that has one, such as {Words.Quote(other.Name)}."
            );
        }

        for (int s = 0; s < model.Strategies.Length; s++)
        {
            BidRules.CheckSurvive($"strategies[{s}]", model.Strategies[s].Lots, model.Strategies[s].Bidders, model, problems);
        }

        foreach (Exchange exchange in model.Exchanges.Where(exchange => exchange.Participants.Any(Defaults)))
        {
            if (exchange.Participants.All(each => each.ClearsThrough is not null || Defaults(each)))
            {
                problems.Add(
                    "default.members",
                    $"no clearing member of {Words.Quote(exchange.Name)} survives to take the book. Default fewer members."
                );
            }
        }
    }

    private static string OfOnlyExchange(Model model) => model.Exchanges is [var only] ? $" of {Words.Quote(only.Name)}" : "";
}
