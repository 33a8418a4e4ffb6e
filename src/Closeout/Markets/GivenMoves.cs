using System.Numerics.Tensors;
using Closeout.Revaluation;

namespace Closeout.Markets;

/// <summary>A table in which each case lists every contract's move.</summary>
internal sealed class ListedMoves(double[][] byCase) : MoveTable
{
    public override int Cases => byCase.Length;

    public override MoveReader Open() => new Reader(byCase);

    private sealed class Reader(double[][] byCase) : MoveReader
    {
        private readonly double[] moves = new double[byCase.Length];

        public override ReadOnlySpan<double> Read(int contract)
        {
            for (int k = 0; k < moves.Length; k++)
            {
                moves[k] = byCase[k][contract];
            }

            return moves;
        }
    }
}

/// <summary>
/// A table of some multiples of each stress, in which some contracts have a move of their own in some stresses.
/// </summary>
internal sealed class OverriddenMoves(MoveTable otherwise, ILookup<int, (int Stress, double Move)> own, double[] multiples)
    : MoveTable
{
    public override int Cases => otherwise.Cases;

    public override MoveReader Open() => new Reader(otherwise.Open(), own, multiples, new double[Cases]);

    private sealed class Reader(
        MoveReader otherwise,
        ILookup<int, (int Stress, double Move)> own,
        double[] multiples,
        double[] moves
    ) : MoveReader
    {
        public override ReadOnlySpan<double> Read(int contract)
        {
            otherwise.Read(contract).CopyTo(moves);
            foreach ((int stress, double move) in own[contract])
            {
                TensorPrimitives.Multiply(multiples, move, moves.AsSpan(stress * multiples.Length));
            }

            return moves;
        }
    }
}
