using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Every bearer's loss in one state, on a block of paths, as if that bearer survived. Paper, equations (D.1) and (D.2), with the
/// shares w = DF·J/ΣDF·J of equation (D.8). The clearing house's own capital is Closeout's addition: see docs/networks.md.
/// </summary>
internal sealed class LossKernel
{
    private readonly int firms;
    private readonly int exchanges;
    private readonly double skin;

    /// <summary>For each of the layout's firms, its memberships, and the rows of its books of claims.</summary>
    private readonly Grouped<Member> members;
    private readonly Grouped<int> books;

    /// <summary>Adds the state's accounts and books to a layout that has all its firms.</summary>
    public LossKernel(Network network, LossProfile profile, PathLayout layout)
    {
        firms = layout.Firms.Count;
        exchanges = profile.Exchanges.Length;
        skin = network.Settings.SkinInTheGame;
        var memberships = new List<(int, Member)>(firms);
        for (int e = 0; e < exchanges; e++)
        {
            foreach (Contributor member in profile.Exchanges[e])
            {
                int house = layout.AddAccount(member.Firm, member.Accounts.House);
                int pool = member.Accounts.Pool is { } account ? layout.AddAccount(member.Firm, account) : -1;
                memberships.Add((layout.PlaceOf(member.Firm), new Member(e, house, pool, member)));
            }
        }

        members = new(firms, memberships);
        books = new(firms, layout.BooksOf(profile).ConvertAll(book => (layout.PlaceOf(book.Holder), layout.AddBook(book))));
    }

    /// <summary>Room for the totals of one block.</summary>
    public double[] NewTotals() => new double[2 * exchanges * PathBlock.Size];

    /// <summary>Writes two rows for each exchange: the loss that its members cause, and the contributions that survive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Totals(PathBlock block, double[] totals)
    {
        Array.Clear(totals);
        for (int firm = 0; firm < firms; firm++)
        {
            Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, firm);
            foreach (Member member in members[firm])
            {
                Span<Vector<double>> total = PathBlock.Row(totals, 2 * member.Exchange);
                Span<Vector<double>> fund = PathBlock.Row(totals, (2 * member.Exchange) + 1);
                var accounts = new Accounts(member, block);
                var share = new Vector<double>(member.Terms.Share);
                Vector<double> lost = -share;
                for (int v = 0; v < defaulted.Length; v++)
                {
                    total[v] += accounts.Uncovered(v);
                    fund[v] += Vector.MultiplyAddEstimate(defaulted[v], lost, share);
                }
            }
        }
    }

    /// <summary>
    /// Writes one bearer's share of the others' losses, with its own default undone, plus the loss on its claims.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Losses(int bearer, PathBlock block, double[] totals, Span<double> losses)
    {
        losses.Clear();
        Span<Vector<double>> loss = Lanes.Of(losses[..PathBlock.Size]);
        Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, bearer);
        var capital = new Vector<double>(skin);
        foreach (Member member in members[bearer])
        {
            if (member.Terms.Share == 0)
            {
                continue;
            }

            Span<Vector<double>> total = PathBlock.Row(totals, 2 * member.Exchange);
            Span<Vector<double>> fund = PathBlock.Row(totals, (2 * member.Exchange) + 1);
            var accounts = new Accounts(member, block);
            var share = new Vector<double>(member.Terms.Share);
            for (int v = 0; v < loss.Length; v++)
            {
                Vector<double> others = Positive(total[v] - accounts.Uncovered(v) - capital);
                Vector<double> surviving = Vector.MultiplyAddEstimate(defaulted[v], share, fund[v]);
                loss[v] = Vector.MultiplyAddEstimate(share, others / surviving, loss[v]);
            }
        }

        foreach (int book in books[bearer])
        {
            Vectors.AddScaled(losses, 1, block.BookLosses.AsSpan(book * PathBlock.Size, PathBlock.Size));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Positive(Vector<double> x) => Vector.MaxNative(x, Vector<double>.Zero);

    /// <summary>A membership, with the rows of its house account and of its clients' pool, or −1.</summary>
    private readonly record struct Member(int Exchange, int House, int Pool, Contributor Terms);

    /// <summary>A member's accounts on one block.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Accounts(Member member, PathBlock block)
    {
        private readonly bool hasPool = member.Pool >= 0;
        private readonly Span<Vector<double>> house = PathBlock.Row(block.Values, member.House);
        private readonly Span<Vector<double>> pool = PathBlock.Row(block.Values, Math.Max(member.Pool, 0));
        private readonly Vector<double> houseOffset = new(member.Terms.HouseOffset - member.Terms.Fund);
        private readonly Vector<double> poolOffset = new(member.Terms.PoolOffset);
        private readonly Vector<double> lessFund = new(-member.Terms.Fund);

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
