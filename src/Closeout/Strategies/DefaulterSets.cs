using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>The sets of one exchange's members that can default, numbered by size and then in order.</summary>
/// <param name="market">The exchanges.</param>
/// <param name="home">One of them.</param>
/// <param name="accounts">Theirs.</param>
/// <param name="safeUpTo">Members are left out, if that is what it takes for every set of this size to leave survivors.</param>
internal sealed class DefaulterSets(FittedMarket market, FittedExchange home, ClearedAccounts accounts, int safeUpTo)
{
    /// <summary>The members that can default. A set is a rising list of indices into these.</summary>
    public string[] Members { get; } =
    [
        .. Names(home)
            .Except(
                from other in market.Exchanges
                where other != home && other.Members.Length <= safeUpTo && !Names(other).Except(Names(home)).Any()
                from name in Names(other)
                select name
            ),
    ];

    /// <summary>The most that can default and leave a survivor.</summary>
    public int Largest => Math.Min(Members.Length, home.Members.Length - 1);

    public DefaultCase Of(int[] set) => accounts.Default(NamesOf(set), market.Model.Default.Porting);

    public DefaultCase At(int index) => Of(Subsets.At(Members.Length, index));

    public bool LeavesSurvivors(int[] set) => market.Survives(NamesOf(set));

    /// <summary>The size that a sweep can have, with a warning for each way in which it has fewer sets than were asked.</summary>
    public int SweepSize(int asked, int maxCount, List<Warning> warnings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(asked, 1);
        int size = Math.Min(asked, Largest);
        string path = $"exchanges[{home.Index}]";
        if (size < 1)
        {
            throw new InvalidModelException(
                path,
                $"a sweep needs a member of {Words.Quote(home.Name)} whose default leaves each exchange another. Add members."
            );
        }

        if (!(Subsets.Count(Members.Length, size) <= maxCount))
        {
            throw new InvalidModelException(
                path,
                $"up to {size} of {Members.Length} members make more than the limit of {Words.Count(maxCount)} cases. "
                    + "Use a smaller --size."
            );
        }

        if (Members.Length < home.Members.Length)
        {
            string names = Words.List(Names(home).Except(Members));
            string text = $"{names} never default in this sweep: that could leave another exchange with no member.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        if (size < asked)
        {
            string text = $"The sweep stops at {Words.Count(size, "defaulter")}: no more can default and leave a survivor.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        return size;
    }

    private static IEnumerable<string> Names(FittedExchange exchange) => exchange.Members.Select(member => member.Name);

    private ImmutableArray<string> NamesOf(int[] set) => [.. set.Select(member => Members[member])];
}
