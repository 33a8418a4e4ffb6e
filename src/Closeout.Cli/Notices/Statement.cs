using Closeout.Cli.Terminal;
using Closeout.Files.Output;
using Closeout.Reports.Tables;
using Closeout.Stress;
using Of = Closeout.Files.Output.Columns<Closeout.Stress.AccountStatement>;

namespace Closeout.Cli.Notices;

/// <summary>What a defaulter is sent: how its house account is settled, and that of each client that is not ported.</summary>
internal static class Statement
{
    private const string Accounts = "accounts";

    private static readonly Column<AccountStatement> Client = Of.Text("client", "Client", a => a.Client);

    private static readonly Column<AccountStatement>[] Losses =
    [
        Of.Money("realisedLoss", "Realised loss", a => a.RealisedLoss),
        Of.Money("cash", "Share of close-out cost", a => a.Cash),
        Of.Money("stressLoss", "Loss in the stress", a => a.StressLoss) with { Optional = true },
        Of.Money("loss", "Loss on the account", a => a.Loss),
    ];

    private static readonly Column<AccountStatement>[] Settlement =
    [
        Of.Money("fromClients", "Clients' losses beyond their margin", a => a.FromClients) with { Optional = true },
        Of.Money("margin", "Margin held", a => a.Margin),
        Of.Money("contribution", "Default fund contribution held", a => a.Contribution) with { Optional = true },
        Of.Money("fromMargin", "Met by margin", a => a.FromMargin),
        Of.Money("fromContribution", "Met by the contribution", a => a.FromContribution) with { Optional = true },
        Of.Money("shortfall", "Not met", a => a.Shortfall),
        Of.Money("returned", "Returned", a => a.Returned),
    ];

    public static IEnumerable<Letter> All(Letterhead head) =>
        head.Waterfall.Statements.GroupBy(account => account.Member).Select(accounts => Write(head, [.. accounts]));

    private static Letter Write(Letterhead head, AccountStatement[] accounts)
    {
        (AccountStatement house, AccountStatement[] clients) = (accounts[0], accounts[1..]);
        Column<AccountStatement>[] amounts = [.. Losses, .. Settlement];
        string[][] lines =
        [
            .. from column in amounts
            let amount = (double)column.Cell(house)!
            where amount != 0 || !column.Optional
            select new[] { column.Heading, Letterhead.Exact(amount) },
        ];
        Page page = head.Open("Statement of a defaulted member's accounts", house.Member)
            .Sentences(Outcome(head, house, clients))
            .Sentences(head.Status())
            .Table(new DataTable("House account", ["Item", "Amount"], [true, false], lines))
            .Table(Letterhead.Table("Clients that were not ported: losses", $"{Accounts}.csv", [Client, .. Losses], clients))
            .Table(Letterhead.Table("What met those losses", $"{Accounts}.csv", [Client, .. Settlement], clients))
            .Sentences(Key(head, accounts));
        Column<AccountStatement>[] columns =
        [
            Of.Text("member", "Member", a => a.Member),
            Client,
            Of.Text("date", "Date", _ => head.Date),
            Of.Text("currency", "Currency", _ => head.Waterfall.Currency),
            Of.Flag("final", _ => head.Waterfall.IsFinal),
            Of.Flag("modelled", a => a.Modelled),
            .. amounts,
        ];
        return new Letter(house.Member, "statement", page, Letter.Csv(columns.Sheet(Accounts, accounts)));
    }

    private static List<string> Outcome(Letterhead head, AccountStatement house, AccountStatement[] clients)
    {
        string be = head.Waterfall.IsFinal ? "is" : "would be";
        List<string> sentences =
        [
            house.Shortfall > 0
                ? $"Nothing {be} returned to you. Beyond your margin and contribution, {head.Spell(house.Shortfall)} {be} left "
                    + "to the clearing house and the surviving members."
                : $"{head.Spell(house.Returned)} {be} returned to you.",
        ];
        if (clients.Length > 0)
        {
            sentences.Add(
                $"{head.Spell(clients.Sum(client => client.Returned))} {be} returned to your clients. That is their own gains "
                    + "and unused margin, which meet no other account's loss."
            );
        }

        return sentences;
    }

    private static List<string> Key(Letterhead head, AccountStatement[] accounts)
    {
        List<string> sentences =
        [
            "A negative loss is a gain. What is returned is any gain, and what is held but not used.",
            "The close-out cost is the auction's premium, with the cost of any trades still to be made.",
            "The accounts that are closed out share it, in proportion to their risk on the day of the default.",
        ];
        if (head.Waterfall.Standing is not null)
        {
            sentences.Add(
                $"The realised loss runs from the default to {head.Marks}. It is each account's own until the clearing house "
                    + "first trades, and is shared in the same way after that."
            );
        }

        if (accounts.Length > 1)
        {
            sentences.Add("What a client's margin does not meet passes to the house account.");
        }

        if (Array.Exists(accounts, account => account.Modelled))
        {
            sentences.Add("Some margin or contribution here is a model's estimate, and not the amount on record.");
        }

        return sentences;
    }
}
