using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>Finds a market's contracts by their terms, under a root such as SPXW or under an underlying such as SPX.</summary>
internal sealed class SeriesIndex
{
    public const int None = -1;
    public const int Several = -2;

    private readonly IReadOnlyList<ContractRow?> contracts;

    /// <summary>The roots and the underlyings.</summary>
    private readonly NameIndex products;
    private readonly Dictionary<Key, int> places;

    /// <summary>The products that have a future with an expiry.</summary>
    private readonly HashSet<int> dated = [];

    public SeriesIndex(IReadOnlyList<ContractRow?> contracts)
    {
        this.contracts = contracts;
        IEnumerable<string?> names = contracts.Select(row => row?.Root).Concat(contracts.Select(row => row?.Underlying));
        products = new NameIndex(names.OfType<string>().Distinct(StringComparer.OrdinalIgnoreCase));
        places = new(contracts.Count);
        for (int j = 0; j < contracts.Count; j++)
        {
            if (contracts[j] is { } row && (row.Series.Type is null || row.Option is not null))
            {
                Add(row.Root, isRoot: true, row.Series, j);
                Add(row.Underlying, isRoot: false, row.Series, j);
            }
        }
    }

    public bool IsProduct(string name) => products.Find(name) >= 0;

    public bool HasMonths(string product) => dated.Contains(products.Find(product));

    /// <summary>The place of a series, given what a row calls its product, and its underlying if it names one.</summary>
    public int Find(string product, string underlying, Series series, bool isSymbol)
    {
        int own = products.Find(product);
        if (Find(own, isRoot: true, series) is not None and int rooted)
        {
            return rooted;
        }

        int on = underlying.Length > 0 ? products.Find(underlying) : own;
        int found = Find(on, isRoot: false, series);

        // Two roots on one underlying are different contracts, even where their terms agree.
        bool otherRoot = found >= 0 && contracts[found]!.Root is not null && own >= 0 && own != on;
        bool otherSymbol = isSymbol && (found < 0 || Series.OfSymbol(contracts[found]!.Name) is not null);
        return otherRoot || otherSymbol ? None : found;
    }

    private int Find(int product, bool isRoot, Series series)
    {
        int Exact(Series terms) => places.GetValueOrDefault(new Key(product, isRoot, terms), None);
        int found = Exact(series);
        if (found != None || series is not { Type: null, Expiry: not null })
        {
            return found;
        }

        // One table may give a future's date where the other gives only its month, or no expiry at all.
        return Exact(series.InMonth()) is >= 0 and int month && contracts[month]!.Series.ByMonth ? month : Exact(default);
    }

    private void Add(string? product, bool isRoot, Series series, int place)
    {
        if (product is null)
        {
            return;
        }

        var key = new Key(products.Find(product), isRoot, series);
        if (!places.TryAdd(key, place))
        {
            places[key] = Several;
        }

        if (series is { Type: null, ByMonth: true })
        {
            dated.Add(key.Product);
        }
        else if (series is { Type: null, Expiry: not null })
        {
            Add(product, isRoot, series.InMonth(), place);
        }
    }

    private readonly record struct Key(int Product, bool IsRoot, Series Series)
    {
        /// <summary>A strike that a spreadsheet has worked out may be off in its last digits.</summary>
        public Series Series { get; } = Series with { Strike = Math.Round(Series.Strike, 9) };

        // Round strikes and dates a week apart collide under a record's own hash.
        public override int GetHashCode() =>
            HashCode.Combine(Product, IsRoot, (int?)Series.Type ?? -1, Series.Strike, Series.Expiry?.DayNumber ?? 0);
    }
}
