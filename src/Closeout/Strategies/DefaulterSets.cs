using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>The sets of one exchange's members that can default, numbered by size and then in order.</summary>
internal sealed class DefaulterSets(FittedMarket market, FittedExchange home, ClearedAccounts accounts)
{
    /// <summary>The members that can default. A set is a rising list of indices into these.</summary>
    public string[] Members { get; } = market.PossibleDefaulters(home);

    /// <summary>The most that can default and leave a survivor.</summary>
    public int Largest => Math.Min(Members.Length, home.Members.Length - 1);

    public DefaultCase Of(int[] set) => accounts.Default(set.Select(member => Members[member]), market.Model.Default.Porting);

    public DefaultCase At(int index) => Of(Subsets.At(Members.Length, index));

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
                $"a sweep needs a clearing member that is on {Words.Quote(home.Name)} alone, and another to survive it. "
                    + "Add members."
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
            string names = Words.List(home.Members.Select(member => member.Name).Except(Members));
            string text = $"{names} never default in this sweep: the model excludes a defaulter that is on two exchanges.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        if (size < asked)
        {
            string text = $"The sweep stops at {Words.Count(size, "defaulter")}: no more can default and leave a survivor.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        return size;
    }
}
