using System.Numerics;
using System.Runtime.CompilerServices;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Every firm's loss in one state, on a block of paths, as if that firm survived. Paper, equations (D.1) and (D.2), with the
/// shares w = DF·J/ΣDF·J of equation (D.8). The clearing house's own capital is Closeout's addition: see docs/networks.md.
/// </summary>
internal sealed class LossKernel
{
    private readonly Member[][] exchanges;
    private readonly BilateralClaim[] bilateral;
    private readonly double skin;

    public LossKernel(Network network, LossProfile profile, LossIndex index)
    {
        skin = network.Settings.SkinInTheGame;
        exchanges = Array.ConvertAll(
            profile.Exchanges,
            members =>
                Array.ConvertAll(
                    members,
                    member => new Member(
                        member.Firm,
                        index.Row(member.Accounts.House.CentredLoss),
                        member.Accounts.Pool is { } pool ? index.Row(pool.CentredLoss) : -1,
                        member
                    )
                )
        );
        bilateral =
        [
            .. profile.Bilateral.Select(each => new BilateralClaim(each.Firm, index.Row(each.Claim.CentredLoss), each.Claim)),
        ];
    }

    /// <summary>The scratch rows that <see cref="Losses"/> needs: one for each firm, and two totals.</summary>
    public static double[] Scratch(int firms) => new double[(firms + 2) * PathBlock.Size];

    /// <summary>Writes a row of losses for each firm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Losses(PathBlock block, double[] scratch, double[] losses)
    {
        Array.Clear(losses);
        foreach (Member[] members in exchanges)
        {
            Span<Vector<double>> total = PathBlock.Row(scratch, members.Length);
            Span<Vector<double>> fund = PathBlock.Row(scratch, members.Length + 1);
            total.Clear();
            fund.Clear();
            for (int i = 0; i < members.Length; i++)
            {
                Cause(members[i], block, PathBlock.Row(scratch, i), total, fund);
            }

            for (int i = 0; i < members.Length; i++)
            {
                if (members[i].Terms.Share > 0)
                {
                    Share(members[i], block, PathBlock.Row(scratch, i), total, fund, PathBlock.Row(losses, members[i].Firm));
                }
            }
        }

        foreach (BilateralClaim each in bilateral)
        {
            Span<Vector<double>> loss = PathBlock.Row(losses, each.Firm);
            Span<Vector<double>> value = PathBlock.Row(block.Values, each.Row),
                defaulted = PathBlock.Row(block.Defaults, each.Claim.Obligor);
            var offset = new Vector<double>(each.Claim.Offset);
            for (int v = 0; v < loss.Length; v++)
            {
                loss[v] += defaulted[v] * Positive(value[v] + offset);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Positive(Vector<double> x) => Vector.MaxNative(x, Vector<double>.Zero);

    /// <summary>The loss that one member causes, added to the total, and its contribution where it survives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Cause(
        Member member,
        PathBlock block,
        Span<Vector<double>> own,
        Span<Vector<double>> total,
        Span<Vector<double>> fund
    )
    {
        Span<Vector<double>> house = PathBlock.Row(block.Values, member.House),
            defaulted = PathBlock.Row(block.Defaults, member.Firm);
        Span<Vector<double>> pool = PathBlock.Row(block.Values, Math.Max(member.Pool, 0));
        Vector<double> houseOffset = new(member.Terms.HouseOffset),
            poolOffset = new(member.Terms.PoolOffset);
        Vector<double> posted = new(member.Terms.Fund),
            share = new(member.Terms.Share);
        bool hasPool = member.Pool >= 0;
        for (int v = 0; v < own.Length; v++)
        {
            Vector<double> beyond = house[v] + houseOffset;
            if (hasPool)
            {
                beyond = Positive(beyond) + Positive(pool[v] + poolOffset);
            }

            Vector<double> caused = defaulted[v] * Positive(beyond - posted);
            own[v] = caused;
            total[v] += caused;
            fund[v] += share - (defaulted[v] * share);
        }
    }

    /// <summary>One member's share of the others' losses, with its own default, if any, undone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Share(
        Member member,
        PathBlock block,
        Span<Vector<double>> own,
        Span<Vector<double>> total,
        Span<Vector<double>> fund,
        Span<Vector<double>> loss
    )
    {
        Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, member.Firm);
        Vector<double> share = new(member.Terms.Share),
            capital = new(skin);
        for (int v = 0; v < loss.Length; v++)
        {
            loss[v] += share * Positive(total[v] - own[v] - capital) / (fund[v] + (defaulted[v] * share));
        }
    }

    private sealed record Member(int Firm, int House, int Pool, Contributor Terms);

    private sealed record BilateralClaim(int Firm, int Row, Claim Claim);
}
