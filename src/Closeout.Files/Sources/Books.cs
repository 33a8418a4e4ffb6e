using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Sources;

/// <summary>What a table of positions gives one member: its own book, and one for each account of its clients.</summary>
internal sealed class Books(string name, Place place, int assets)
{
    private readonly Book own = new(assets);
    private readonly Dictionary<Account, Book> clients = [];

    /// <summary>The accounts that have a position, in the order of their first.</summary>
    private readonly OrderedDictionary<Account, Book> held = [];

    /// <summary>An account's cells mostly follow each other.</summary>
    private (Account? Account, Book? Book) latest;

    public string Name => name;

    public Place Place => place;

    /// <summary>Its cells that are no numbers, or that have a unit.</summary>
    public List<(Row Row, int Column, double Value)> Doubts { get; } = [];

    public IEnumerable<List<int>> LinesByAccount => clients.Values.Prepend(own).Select(book => book.Lines);

    private Account[] ClientsHeld => [.. held.Keys.Where(account => account.IsClient == true)];

    /// <summary>All of its own accounts share one book.</summary>
    public Book Of(Account account) =>
        account.IsClient != true ? own : clients.GetValueOrDefault(account) ?? (clients[account] = new Book(assets));

    public void Hold(Account account, int asset, double quantity)
    {
        if (!ReferenceEquals(account, latest.Account))
        {
            latest = (account, held[account] = Of(account));
        }

        latest.Book!.Add(asset, quantity);
    }

    public SparseVector Sum() =>
        clients.Count == 0
            ? own.Position
            : SparseVector.Sum(assets, [(own.Position, 1), .. ClientsHeld.Select(client => (held[client].Position, 1.0))]);

    /// <summary>The member, and then its clients, each named by as little as tells them apart.</summary>
    public List<PositionRow> Holders()
    {
        Account[] all = ClientsHeld;
        Func<Account, string>[] labels = [client => client.Type, client => client.Id is "" ? client.Type : client.Id];
        Func<Account, string> label = labels.FirstOrDefault(
            each => all.DistinctBy(client => Names.Fold(each(client))).Count() == all.Length,
            client => client.Label
        );
        string NameOf(Account account) => account.IsClient == true ? ClientName(label(account), all.Length) : name;
        return
        [
            new(name, place, own.Position) { Accounts = [.. held.Keys.Select(each => new HeldAccount(each, NameOf(each)))] },
            .. all.Select(client => new PositionRow(NameOf(client), place, held[client].Position) { ClearsThrough = name }),
        ];
    }

    private string ClientName(string account, int count)
    {
        if (
            account.StartsWith(name, StringComparison.Ordinal)
            && account.Length > name.Length + 1
            && !char.IsLetter(account[name.Length])
        )
        {
            return account;
        }

        return count == 1 ? PositionTable.AllClientsOf(name) : $"{name} {account}";
    }

    /// <summary>One account's positions. On a wide market, they take no room for the assets that it does not hold.</summary>
    internal sealed class Book(int assets)
    {
        private readonly double[]? dense = assets <= Limits.Assets ? new double[assets] : null;
        private readonly List<int> indices = [];
        private readonly List<double> quantities = [];

        public List<int> Lines { get; } = [];

        /// <summary>Nothing may be added once this is known.</summary>
        public SparseVector Position =>
            field ??= dense is null ? SparseVector.Of(assets, [.. indices], [.. quantities]) : SparseVector.Of(dense);

        public void Add(int asset, double quantity)
        {
            if (dense is not null)
            {
                dense[asset] += quantity;
            }
            else if (quantity != 0)
            {
                indices.Add(asset);
                quantities.Add(quantity);
            }
        }
    }
}
