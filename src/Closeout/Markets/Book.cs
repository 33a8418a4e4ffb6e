using Closeout.Numerics;
using Closeout.Revaluation;

namespace Closeout.Markets;

/// <summary>
/// Positions, in units. A sum of books is kept as that sum, so its gain in each scenario comes from theirs and no contract is
/// revalued twice. Its positions are added up only if someone asks for them. Immutable, and safe to share between threads.
/// </summary>
internal sealed class Book
{
    /// <summary>Null if its positions were given.</summary>
    private readonly (Book Book, double Factor)[]? terms;
    private SparseVector? units;
    private Memo? known;

    public Book(SparseVector units)
    {
        this.units = units;
        Length = units.Length;
    }

    public Book(double[] units)
        : this(SparseVector.Of(units)) { }

    private Book(int length, (Book Book, double Factor)[] terms)
    {
        this.terms = terms;
        Length = length;
    }

    /// <summary>How many contracts the market has.</summary>
    public int Length { get; }

    public SparseVector Units =>
        units ??= SparseVector.Sum(Length, Array.ConvertAll(terms!, term => (term.Book.Units, term.Factor)));

    /// <summary>True if it is a sum of no books. Other books may add up to no position too.</summary>
    public bool IsNothing => terms is [];

    public static Book Nothing(int length) => new(length, []);

    public static Book Of(int length, int contract, double units) => new(SparseVector.Of(length, [contract], [units]));

    /// <summary>Σ factor·book.</summary>
    public static Book Sum(int length, params (Book Book, double Factor)[] terms)
    {
        terms = Array.FindAll(terms, term => term.Factor != 0 && !term.Book.IsNothing);
        return terms is [(Book only, 1)] ? only : new Book(length, terms);
    }

    public static Book Sum(int length, IEnumerable<Book> books) => Sum(length, [.. books.Select(book => (book, 1.0))]);

    /// <summary>
    /// Works out many books' <see cref="Gains"/> in one pass, which revalues each contract once for all of them.
    /// </summary>
    public static void Revalue(Book[] books, MoveTable table, Worker worker)
    {
        double[][] gains = table.Gains(Array.ConvertAll(books, book => book.Units), worker);
        for (int i = 0; i < books.Length; i++)
        {
            books[i].Remember(table, gains[i]);
        }
    }

    public Book Plus(Book other, double factor = 1) => Sum(Length, (this, 1), (other, factor));

    public Book Minus(Book other) => Plus(other, -1);

    public Book Times(double factor) => Sum(Length, (this, factor));

    /// <summary>A part of it: one fraction of every contract, or one for each.</summary>
    public Book Times(double[] fractions) => fractions.Length == 1 ? Times(fractions[0]) : new Book(Units.Times(fractions));

    /// <summary>
    /// Its part in each group. They are kept, and a sum's are sums of its terms', so a sweep cuts and revalues each account once.
    /// </summary>
    public Book[] Cut(ProductGroups groups)
    {
        if (Recall<Book[]>(groups) is { } remembered)
        {
            return remembered;
        }

        Book Part(int group) => Sum(Length, Array.ConvertAll(terms!, term => (term.Book.Cut(groups)[group], term.Factor)));
        return Remember(groups, terms is null ? groups.Cut(Units) : [.. Enumerable.Range(0, groups.Names.Length).Select(Part)]);
    }

    /// <summary>qᵀm for each of a table's moves m. It is kept, and to be read only.</summary>
    public double[] Gains(MoveTable table)
    {
        if (Recall<double[]>(table) is { } remembered)
        {
            return remembered;
        }

        double[] gains = terms is null ? table.Gains(Units) : new double[table.Cases];
        foreach ((Book book, double factor) in terms ?? [])
        {
            Vectors.AddScaled(gains, factor, book.Gains(table));
        }

        return Remember(table, gains);
    }

    /// <summary>What a law or a table has made of it before, if anything.</summary>
    public T? Recall<T>(object owner)
        where T : class
    {
        Memo? memo = known;
        while (memo is not null && memo.Owner != owner)
        {
            memo = memo.Earlier;
        }

        return (T?)memo?.Value;
    }

    /// <summary>If two threads race, both get the value of the first.</summary>
    public T Remember<T>(object owner, T value)
        where T : class
    {
        while (true)
        {
            Memo? earlier = known;
            if (Recall<T>(owner) is { } first)
            {
                return first;
            }

            if (Interlocked.CompareExchange(ref known, new Memo(owner, value, earlier), earlier) == earlier)
            {
                return value;
            }
        }
    }

    private sealed class Memo(object owner, object value, Memo? earlier)
    {
        public object Owner => owner;

        public object Value => value;

        public Memo? Earlier => earlier;
    }
}
