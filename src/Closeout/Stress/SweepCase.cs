using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>What would be a warning if one case were run alone. Shard files store these values.</summary>
[Flags]
internal enum Doubts : short
{
    None = 0,
    Unconverged = 1,
    NotUnique = 2,
    Imprecise = 4,
    Screened = 8,
    FundedByCapital = 16,
}

/// <summary>One set of defaulters with its best strategy, in 56 bytes, because a sweep may hold millions.</summary>
/// <param name="Index">The set's number among <see cref="Subsets"/> of the members.</param>
/// <param name="Strategy">The best strategy's place.</param>
/// <param name="Doubts">What is doubtful in it.</param>
/// <param name="MarketCost">That strategy's market cost.</param>
/// <param name="Ftp">Its FTP.</param>
/// <param name="AllIn">Its all-in cost.</param>
/// <param name="StandardError">Their simulation error.</param>
/// <param name="Margin">The margin on the defaulters' house accounts.</param>
/// <param name="StressLoss">Their book's loss in the stress.</param>
internal readonly record struct SweepCase(
    int Index,
    short Strategy,
    Doubts Doubts,
    double MarketCost,
    double Ftp,
    double AllIn,
    double StandardError,
    double Margin,
    double StressLoss
)
{
    public double Cost(RankBy rankBy) => rankBy == RankBy.AllIn ? AllIn : Ftp;

    /// <summary>The close-out cost, which margin does not cover: the concentration add-on.</summary>
    public double AddOn(RankBy rankBy) => Math.Max(0, Cost(rankBy));
}

/// <summary>All that a sweep's cases share, and all that is needed to read them without the model.</summary>
/// <param name="Conventions">The model's conventions.</param>
/// <param name="RankBy">The cost that chooses strategies and orders cases.</param>
/// <param name="Exchange">The home exchange.</param>
/// <param name="Size">The most defaulters in a case.</param>
/// <param name="Members">The members that can default.</param>
/// <param name="Strategies">The strategies' names.</param>
/// <param name="Seed">Null without credit cost.</param>
/// <param name="StressLevel">Null if the stress is given price moves.</param>
/// <param name="Assumptions">The depth of each exchange, in a sentence.</param>
/// <param name="Warnings">Those that hold whoever defaults.</param>
internal sealed record SweepHeader(
    Conventions Conventions,
    RankBy RankBy,
    string Exchange,
    int Size,
    ImmutableArray<string> Members,
    ImmutableArray<string> Strategies,
    long? Seed,
    double? StressLevel,
    ImmutableArray<string> Assumptions,
    ImmutableArray<string> Warnings
)
{
    public int Count => (int)Subsets.Count(Members.Length, Size);

    public string[] Names(SweepCase each) => Array.ConvertAll(Subsets.At(Members.Length, each.Index), member => Members[member]);
}
