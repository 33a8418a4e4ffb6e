using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>Every set of up to some number of members that can default, numbered by size and then in order.</summary>
internal sealed class DefaulterSets
{
    private readonly FittedExchange home;

    /// <summary>Adds a warning for each way in which there are fewer sets than were asked for.</summary>
    public DefaulterSets(FittedMarket market, int size, int maxCount, List<Warning> warnings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 1);
        home = market.Home;
        Members = market.PossibleDefaulters;
        Size = Math.Min(size, Math.Min(Members.Length, home.Members.Length - 1));
        string path = $"exchanges[{home.Index}]";
        if (Size < 1)
        {
            throw new InvalidModelException(
                path,
                $"a sweep needs a clearing member that is on {Words.Quote(home.Name)} alone, and another to survive it. "
                    + "Add members."
            );
        }

        if (!(Subsets.Count(Members.Length, Size) <= maxCount))
        {
            throw new InvalidModelException(
                path,
                $"up to {Size} of {Members.Length} members make more than the limit of {Words.Count(maxCount)} cases. "
                    + "Use a smaller --size."
            );
        }

        if (Members.Length < home.Members.Length)
        {
            string names = Words.List(home.Members.Except(Members).Select(member => member.Name));
            string text = $"{names} never default in this sweep: the model excludes a defaulter that is on two exchanges.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        if (Size < size)
        {
            string text = $"The sweep stops at {Words.Count(Size, "defaulter")}: no more can default and leave a survivor.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }
    }

    public FittedParticipant[] Members { get; }

    /// <summary>The most defaulters in a set.</summary>
    public int Size { get; }

    public int Count => (int)Subsets.Count(Members.Length, Size);

    public DefaultedBook At(int index) => new(home, Array.ConvertAll(Subsets.At(Members.Length, index), k => Members[k]));
}
