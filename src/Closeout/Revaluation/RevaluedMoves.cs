using Closeout.Models;

namespace Closeout.Revaluation;

/// <summary>The moves of contracts that are revalued in full on their factors' moves.</summary>
internal sealed class RevaluedMoves(PricedContracts contracts, double[] levels, double[][] factorMoves) : MoveTable
{
    public override int Cases => factorMoves[0].Length;

    public override MoveReader Open() => new Reader(contracts, levels, factorMoves);

    private sealed class Reader(PricedContracts contracts, double[] levels, double[][] factorMoves) : MoveReader
    {
        private readonly double[] moves = new double[factorMoves[0].Length];

        public override ReadOnlySpan<double> Read(int contract)
        {
            double[] shifts = factorMoves[contracts.Underlying(contract)];
            if (contracts.Contract(contract).Option is not OptionTerms terms)
            {
                return Numerics.Vectors.Scale(contracts.Contract(contract).Delta, shifts);
            }

            (Vanilla option, double volatility) = contracts.Option(contract);
            (int index, double weight) = contracts.VolatilityFactor(contract);
            double value = option.Value(volatility);
            for (int c = 0; c < moves.Length; c++)
            {
                double forward = option.Forward + shifts[c];
                double ratio = index == PricedContracts.NoIndex ? 1 : Math.Max(0, 1 + (factorMoves[index][c] / levels[index]));
                Vanilla moved = option with { Forward = option.Model == OptionModel.Black ? Math.Max(0, forward) : forward };
                moves[c] = terms.FxRate * (moved.Value(volatility * Math.Pow(ratio, weight)) - value);
            }

            return moves;
        }
    }
}
