using System.Numerics;
using System.Numerics.Tensors;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Revaluation;

/// <summary>The moves of contracts that are revalued in full on their factors' moves.</summary>
/// <remarks>
/// Each row has one more case, in which nothing moves. V comes from there, by the same arithmetic as V′, so a case that leaves an
/// option's factors still moves it by exactly 0.
/// </remarks>
internal sealed class RevaluedMoves : MoveTable
{
    private readonly PricedContracts contracts;
    private readonly double[][] factorMoves;

    /// <summary>For each factor that some option has named as its index: ln(I′/I).</summary>
    private readonly Lazy<double[]>[] indexLogs;

    public RevaluedMoves(PricedContracts contracts, double[] levels, double[][] factorMoves)
    {
        (this.contracts, this.factorMoves) = (contracts, factorMoves);
        indexLogs = [.. levels.Select((level, f) => new Lazy<double[]>(() => LogRatios(factorMoves[f], level)))];
    }

    public override int Cases => factorMoves[0].Length;

    private int Padded => Lanes.Pad(Cases + 1);

    public override MoveReader Open() => new Reader(this);

    private double[] LogRatios(double[] moves, double level)
    {
        var logs = new double[Padded];
        moves.CopyTo(logs, 0);
        foreach (ref Vector<double> each in Lanes.Of(logs))
        {
            each = Vector.Log(Vector.Max((each / level) + Vector<double>.One, Vector<double>.Zero));
        }

        return logs;
    }

    /// <summary>
    /// Keeps what the last option shares with the next: F′ and the ratio σ′/σ through an expiry, and the time values from a call
    /// to its put. Each is kept under all that it depends on, so the order of reading changes nothing.
    /// </summary>
    private sealed class Reader(RevaluedMoves table) : MoveReader
    {
        private readonly double[] moves = new double[table.Padded];
        private OptionCases? cases;
        private (int Underlying, double Forward, OptionModel Model)? forwardsOf;
        private (int Index, double Weight)? ratiosOf;
        private (double Strike, double Deviation)? timeValuesOf;

        public override ReadOnlySpan<double> Read(int contract)
        {
            PricedContracts contracts = table.contracts;
            int underlying = contracts.Underlying(contract);
            if (contracts.Contract(contract).Option is not OptionTerms terms)
            {
                TensorPrimitives.Multiply(table.factorMoves[underlying], contracts.Contract(contract).Delta, moves);
                return moves.AsSpan(0, table.Cases);
            }

            cases ??= new OptionCases(moves.Length);
            (Vanilla option, double volatility) = contracts.Option(contract);
            if (forwardsOf != (underlying, option.Forward, option.Model))
            {
                cases.MoveForward(option, table.factorMoves[underlying]);
                (forwardsOf, timeValuesOf) = ((underlying, option.Forward, option.Model), null);
            }

            (int index, double weight) = contracts.VolatilityFactor(contract);
            if (ratiosOf != (index, weight))
            {
                cases.MoveVolatility(index == PricedContracts.NoIndex ? null : table.indexLogs[index].Value, weight);
                (ratiosOf, timeValuesOf) = ((index, weight), null);
            }

            double deviation = volatility * Math.Sqrt(option.Years);
            if (timeValuesOf != (option.Strike, deviation))
            {
                cases.FindTimeValues(option, deviation);
                timeValuesOf = (option.Strike, deviation);
            }

            cases.WriteMoves(option, terms.FxRate, moves);
            return moves.AsSpan(0, table.Cases);
        }
    }
}
