using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>One seeded, endless sequence of paths.</summary>
internal sealed class PathStream
{
    public PathStream(ulong seed)
    {
        Random = new RandomStream(seed);
        Sobol = new SobolSequence(Random);
    }

    public RandomStream Random { get; }

    public SobolSequence Sobol { get; }

    /// <summary>The blocks drawn so far.</summary>
    public uint Blocks { get; set; }
}
