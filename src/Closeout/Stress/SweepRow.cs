using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>A set of warning codes, in one number.</summary>
internal readonly record struct WarningCodes(int Bits)
{
    public static WarningCodes Of(IEnumerable<WarningCode> codes) => new(codes.Aggregate(0, (bits, code) => bits | Bit(code)));

    public bool Has(WarningCode code) => (Bits & Bit(code)) != 0;

    private static int Bit(WarningCode code) => 1 << (int)code;
}

/// <summary>One set of defaulters with its best strategy. It holds no text, because a sweep may hold millions.</summary>
/// <param name="Index">The set's number among <see cref="Subsets"/> of the members.</param>
/// <param name="Strategy">The best strategy's index.</param>
/// <param name="Warnings">Those that it would have if it were run alone.</param>
/// <param name="Costs">That strategy's costs.</param>
/// <param name="Margin">The margin on the defaulters' house accounts.</param>
/// <param name="StressLoss">Their book's loss in the stress.</param>
internal readonly record struct SweepRow(
    int Index,
    short Strategy,
    WarningCodes Warnings,
    Costs Costs,
    double Margin,
    double StressLoss
);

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
    ImmutableArray<Warning> Warnings
)
{
    public int Count => (int)Subsets.Count(Members.Length, Size);

    public ImmutableArray<string> Names(SweepRow row) =>
        [.. Subsets.At(Members.Length, row.Index).Select(member => Members[member])];
}
