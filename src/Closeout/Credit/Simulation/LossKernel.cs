using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>Takes a bearer's losses one vector of paths at a time, so that they need not be stored.</summary>
internal interface ILossSink
{
    void Take(int vector, Vector<double> loss);
}

/// <summary>Writes losses to a row of paths.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct StoredLosses(Span<Vector<double>> row) : ILossSink
{
    private readonly Span<Vector<double>> row = row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(int vector, Vector<double> loss) => row[vector] = loss;
}

/// <summary>
/// Every bearer's loss in one state, on a block of paths, as if that bearer survived. Paper, equations (D.1) and (D.2), with the
/// shares w = DF·J/ΣDF·J of equation (D.8). The clearing house's own capital is Closeout's addition: see docs/networks.md.
/// </summary>
internal sealed class LossKernel
{
    /// <summary>
    /// The rows of the totals: one of zeros, one for the parts of a bearer's loss so far, and then two for each exchange.
    /// </summary>
    private const int ZeroRow = 0;
    private const int PartsRow = 1;
    private const int FirstExchangeRow = 2;

    private readonly int exchanges;
    private readonly double skin;

    /// <summary>Every membership.</summary>
    private readonly Member[] members;

    /// <summary>For each bearer, the memberships by which it shares losses, and the rows of its books of claims.</summary>
    private readonly Grouped<int> sharing;
    private readonly Grouped<int> books;

    /// <summary>Adds the state's accounts and books to a layout.</summary>
    public LossKernel(Network network, LossProfile profile, PathLayout layout)
    {
        exchanges = profile.Exchanges.Length;
        skin = network.Settings.SkinInTheGame;
        members = new Member[profile.Exchanges.Sum(each => each.Length)];
        var shares = new List<(int, int)>(layout.BearerCount);
        for (int e = 0, k = 0; e < exchanges; e++)
        {
            foreach (Contributor member in profile.Exchanges[e])
            {
                if (member.Share > 0 && layout.IsBearer(member.Firm))
                {
                    shares.Add((layout.PlaceOf(member.Firm), k));
                }

                members[k++] = new Member(member, FirstExchangeRow + (2 * e), layout);
            }
        }

        sharing = new(layout.BearerCount, shares);
        books = new(
            layout.BearerCount,
            layout.BooksOf(profile).ConvertAll(book => (layout.PlaceOf(book.Holder), layout.AddBook(book)))
        );
    }

    /// <summary>Room for the totals of one block.</summary>
    public double[][] NewTotals() => Matrices.Zero(FirstExchangeRow + (2 * exchanges), PathBlock.Size);

    /// <summary>Writes two rows for each exchange: the loss that its members cause, and the contributions that survive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Totals(PathBlock block, double[][] totals)
    {
        Matrices.Fill(totals, 0);
        foreach (ref readonly Member member in members.AsSpan())
        {
            Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, member.Place);
            Span<Vector<double>> total = PathBlock.Row(totals, member.TotalRow);
            Span<Vector<double>> fund = PathBlock.Row(totals, member.TotalRow + 1);
            var accounts = new Accounts(member, block);
            var share = new Vector<double>(member.Share);
            Vector<double> lost = -share;
            for (int v = 0; v < defaulted.Length; v++)
            {
                total[v] += accounts.Uncovered(v);
                fund[v] += Vector.MultiplyAddEstimate(defaulted[v], lost, share);
            }
        }
    }

    /// <summary>
    /// Gives a sink the loss on one bearer's claims, plus its share of the others' losses, with its own default undone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TSink Losses<TSink>(int bearer, PathBlock block, double[][] totals, TSink sink)
        where TSink : struct, ILossSink, allows ref struct
    {
        // Most bearers have one membership and at most one book, and so never use the row of parts.
        ReadOnlySpan<int> held = books[bearer];
        (double[][] rows, int row) = held.IsEmpty ? (totals, ZeroRow) : (block.BookLosses, held[0]);
        for (int k = 1; k < held.Length; k++)
        {
            TensorPrimitives.Add(rows[row], block.BookLosses[held[k]], totals[PartsRow]);
            (rows, row) = (totals, PartsRow);
        }

        ReadOnlySpan<int> own = sharing[bearer];
        for (int k = 0; k < own.Length - 1; k++)
        {
            AddShare(members[own[k]], block, totals, rows, row, new StoredLosses(PathBlock.Row(totals, PartsRow)));
            (rows, row) = (totals, PartsRow);
        }

        if (!own.IsEmpty)
        {
            return AddShare(members[own[^1]], block, totals, rows, row, sink);
        }

        Span<Vector<double>> loss = PathBlock.Row(rows, row);
        for (int v = 0; v < loss.Length; v++)
        {
            sink.Take(v, loss[v]);
        }

        return sink;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Positive(Vector<double> x) => Vector.MaxNative(x, Vector<double>.Zero);

    /// <summary>Gives a sink one row of losses, plus one membership's share of its clearing house's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TSink AddShare<TSink>(in Member member, PathBlock block, double[][] totals, double[][] rows, int row, TSink given)
        where TSink : struct, ILossSink, allows ref struct
    {
        // A copy stays in registers.
        TSink sink = given;
        Span<Vector<double>> earlier = PathBlock.Row(rows, row);
        Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, member.Place);
        Span<Vector<double>> total = PathBlock.Row(totals, member.TotalRow);
        Span<Vector<double>> fund = PathBlock.Row(totals, member.TotalRow + 1);
        var accounts = new Accounts(member, block);
        var share = new Vector<double>(member.Share);
        var capital = new Vector<double>(skin);
        for (int v = 0; v < earlier.Length; v++)
        {
            Vector<double> others = Positive(total[v] - accounts.Uncovered(v) - capital);
            Vector<double> surviving = Vector.MultiplyAddEstimate(defaulted[v], share, fund[v]);
            sink.Take(v, Vector.MultiplyAddEstimate(share, others / surviving, earlier[v]));
        }

        return sink;
    }

    /// <summary>A contributor, with its place among the firms, and the rows of its exchange's total and of its accounts.</summary>
    private readonly struct Member(Contributor terms, int totalRow, PathLayout layout)
    {
        public int Place { get; } = layout.PlaceOf(terms.Firm);

        public int TotalRow { get; } = totalRow;

        public int House { get; } = layout.AddAccount(terms.Firm, terms.Accounts.House);

        /// <summary>−1 without clients.</summary>
        public int Pool { get; } = terms.Accounts.Pool is { } pool ? layout.AddAccount(terms.Firm, pool) : -1;

        public double HouseOffset { get; } = terms.HouseOffset;

        public double PoolOffset { get; } = terms.PoolOffset;

        public double Fund { get; } = terms.Fund;

        public double Share { get; } = terms.Share;
    }

    /// <summary>A member's accounts on one block.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Accounts(in Member member, PathBlock block)
    {
        private readonly bool hasPool = member.Pool >= 0;
        private readonly Span<Vector<double>> house = PathBlock.Row(block.Values, member.House);
        private readonly Span<Vector<double>> pool = PathBlock.Row(block.Values, Math.Max(member.Pool, 0));
        private readonly Vector<double> houseOffset = new(member.HouseOffset - member.Fund);
        private readonly Vector<double> poolOffset = new(member.PoolOffset);
        private readonly Vector<double> lessFund = new(-member.Fund);

        /// <summary>((house + offset)⁺ + (pool + offset)⁺ − fund)⁺, on one vector of paths.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Uncovered(int v)
        {
            Vector<double> beyond = house[v] + houseOffset;
            if (hasPool)
            {
                beyond = Vector.MaxNative(beyond, lessFund) + Positive(pool[v] + poolOffset);
            }

            return Positive(beyond);
        }
    }
}
