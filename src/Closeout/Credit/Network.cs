using Closeout.Markets;
using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Credit;

/// <summary>Anyone who can default: a firm, or an OTC counterparty.</summary>
internal sealed class Obligor(string name, double defaultProbability)
{
    public string Name => name;

    public double DefaultProbability => defaultProbability;

    /// <summary>The loss of its own book before the default, which drives wrong-way risk. Null if it has none.</summary>
    public CentredLoss? OwnLoss { get; set; }

    /// <summary>E[R], summed over its exchanges.</summary>
    public double ExpectedReceivable { get; set; }

    public double OtcMarginPosted { get; set; }

    /// <summary>Its claims on its OTC counterparties. Null if it has none.</summary>
    public ClaimBook? OtcBook { get; set; }
}

/// <summary>Everyone in a model who can default, numbered: the firms, the clearing house, and then OTC counterparties.</summary>
internal sealed class Network
{
    private readonly Dictionary<string, int> firms = [];
    private readonly List<Obligor> obligors = [];

    public Network(FittedMarket market, CreditSettings settings)
    {
        Law = market.Law;
        Settings = settings;
        Rules = market.Rules;
        MemberCount = market.Exchanges.Sum(exchange => exchange.Members.Length);
        Participant[] participants =
        [
            .. market.Model.Exchanges.SelectMany(exchange => exchange.Participants),
            .. market.Model.Outsiders,
        ];
        foreach (IGrouping<string, Participant> firm in participants.GroupBy(participant => participant.Name))
        {
            firms.Add(firm.Key, obligors.Count);
            obligors.Add(
                new Obligor(firm.Key, firm.Max(participant => participant.DefaultProbability) ?? settings.DefaultProbability)
            );
        }

        firms.Add(Model.CcpName, obligors.Count);
        obligors.Add(new Obligor(Model.CcpName, 0));
        var counterparties = new Dictionary<(string Firm, string Name), int>();
        foreach (Participant participant in participants)
        {
            Obligor firm = obligors[firms[participant.Name]];
            firm.ExpectedReceivable += MarketLaw.Receivables(participant.Exposure).Sum(Law.Expected);
            foreach (OtcCounterparty counterparty in (participant.Exposure as OtcBook)?.Counterparties ?? [])
            {
                if (counterparties.TryAdd((firm.Name, counterparty.Name), obligors.Count))
                {
                    obligors.Add(new Obligor(counterparty.Name, counterparty.DefaultProbability));
                }

                int index = counterparties[(firm.Name, counterparty.Name)];
                CentredLoss owed = Law.Deviation(counterparty.Receivable);
                obligors[index].OwnLoss = obligors[index].OwnLoss?.Plus(owed) ?? owed;
                firm.OtcMarginPosted += counterparty.MarginPosted;
                firm.OtcBook ??= new ClaimBook(firms[firm.Name], []);
                firm.OtcBook.Claims.Add(
                    new Claim(index, owed, Law.Expected(counterparty.Receivable) - counterparty.MarginReceived)
                );
            }
        }

        foreach (FittedExchange exchange in settings.WrongWay > 0 ? market.Exchanges : [])
        {
            for (int i = 0; i < exchange.Names.Length; i++)
            {
                Obligor firm = obligors[firms[exchange.Names[i]]];
                CentredLoss loss = Law.Loss(exchange.Positions[i]);
                firm.OwnLoss = firm.OwnLoss?.Plus(loss) ?? loss;
            }
        }
    }

    public MarketLaw Law { get; }

    public CreditSettings Settings { get; }

    public ConventionRules Rules { get; }

    /// <summary>False if wrong-way risk or the clearing house's own capital puts CVA beyond quadrature.</summary>
    public bool CvaIsExact => Settings is { WrongWay: 0, SkinInTheGame: 0 };

    public IReadOnlyList<Obligor> Obligors => obligors;

    /// <summary>The obligors below this number are firms, and can have an XVA.</summary>
    public int FirmCount => firms.Count;

    /// <summary>The clearing members before the default, summed over the exchanges.</summary>
    public int MemberCount { get; }

    public FirmId Ccp => new(FirmCount - 1);

    /// <summary>Every firm, the clearing house last.</summary>
    public IEnumerable<FirmId> Firms => Enumerable.Range(0, FirmCount).Select(index => new FirmId(index));

    public Obligor this[FirmId firm] => obligors[firm.Index];

    public FirmId Firm(string name) => new(firms[name]);
}
