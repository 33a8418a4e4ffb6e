using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Revaluation;

/// <summary>
/// The vector form of <see cref="Vanilla.Value"/>: one option in many cases, within about 10⁻¹⁵ of its forward or its strike.
/// </summary>
/// <param name="length">A whole number of vectors. Nothing moves in the last case.</param>
internal sealed class OptionCases(int length)
{
    /// <summary>This many deviations from the strike, a time value is under 10⁻²³ of the forward, and is taken as 0.</summary>
    private const double Furthest = 10;

    /// <summary>Stands for a forward, a deviation or a ratio of 0, so that its logarithm and its reciprocal are finite.</summary>
    private const double Tiny = 1e-100;

    private readonly double[] forwards = new double[length];
    private readonly double[] logForwards = new double[length];

    /// <summary>σ′/σ.</summary>
    private readonly double[] ratios = new double[length];
    private readonly double[] inverseRatios = new double[length];
    private readonly double[] timeValues = new double[length];

    /// <summary>F′ = F + U′ − U, which cannot be negative under Black's model.</summary>
    public void MoveForward(in Vanilla option, double[] underlyingMoves)
    {
        underlyingMoves.CopyTo(forwards, 0);
        forwards.AsSpan(underlyingMoves.Length).Clear();
        Span<Vector<double>> moved = Lanes.Of(forwards);
        Span<Vector<double>> logs = Lanes.Of(logForwards);
        var forward = Vector.Create(option.Forward);
        for (int v = 0; v < moved.Length; v++)
        {
            moved[v] += forward;
            if (option.Model == OptionModel.Black)
            {
                moved[v] = Vector.MaxNative(moved[v], Vector<double>.Zero);
                logs[v] = Vector.Log(Vector.MaxNative(moved[v], Vector.Create(Tiny)));
            }
        }
    }

    /// <summary>σ′/σ = (I′/I)^w, from ln(I′/I). With no index it is 1.</summary>
    public void MoveVolatility(double[]? indexLogs, double weight)
    {
        if (indexLogs is null)
        {
            Array.Fill(ratios, 1);
            Array.Fill(inverseRatios, 1);
            return;
        }

        ReadOnlySpan<Vector<double>> logs = Lanes.Read(indexLogs);
        Span<Vector<double>> ratio = Lanes.Of(ratios);
        Span<Vector<double>> inverse = Lanes.Of(inverseRatios);
        (var least, var most) = (Vector.Create(Math.Log(Tiny)), Vector.Create(Math.Log(Limits.Magnitude)));
        for (int v = 0; v < ratio.Length; v++)
        {
            ratio[v] = Vector.Exp(Vector.ClampNative(logs[v] * weight, least, most));
            inverse[v] = Vector<double>.One / ratio[v];
        }
    }

    /// <summary>Takes the forwards and ratios as last moved. The deviation is σ√τ before any move.</summary>
    public void FindTimeValues(in Vanilla option, double deviation)
    {
        if (deviation < Tiny)
        {
            Array.Clear(timeValues);
        }
        else if (option.Model == OptionModel.Black)
        {
            Black(option.Strike, deviation);
        }
        else
        {
            Bachelier(option.Strike, deviation);
        }
    }

    /// <summary>V′ − V, from the time values as last found, and times a rate of exchange.</summary>
    public void WriteMoves(in Vanilla option, double fxRate, Span<double> moves)
    {
        ReadOnlySpan<Vector<double>> forward = Lanes.Read(forwards);
        ReadOnlySpan<Vector<double>> time = Lanes.Read(timeValues)[..forward.Length];
        Span<Vector<double>> move = Lanes.Of(moves)[..forward.Length];
        (var sign, var strike) = (Vector.Create(option.Sign), Vector.Create(option.Strike));
        (var discount, var early) = (Vector.Create(fxRate * option.Discount), Vector.Create(option.American ? fxRate : 0));
        var unmoved = Vector.Create(forwards[^1]);
        Vector<double> value = Worth(sign * (unmoved - strike), Vector.Create(timeValues[^1]), discount, early);
        for (int v = 0; v < forward.Length; v++)
        {
            move[v] = Worth(sign * (forward[v] - strike), time[v], discount, early) - value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Worth(Vector<double> gain, Vector<double> time, Vector<double> discount, Vector<double> early)
    {
        var intrinsic = Vector.MaxNative(gain, Vector<double>.Zero);
        return Vector.MaxNative(discount * (intrinsic + time), early * intrinsic);
    }

    /// <summary>
    /// With s = σ′√τ and a = |ln(F′/K)|/s, the time value is min(F′, K)·Φ(s/2 − a) − max(F′, K)·Φ(−s/2 − a). Write each tail as
    /// a density times Mills' ratio. Then min(F′, K)·φ(a − s/2) = max(F′, K)·φ(a + s/2), so one exponential serves both.
    /// </summary>
    private void Black(double strikePrice, double deviation)
    {
        Span<Vector<double>> time = Lanes.Of(timeValues);
        ReadOnlySpan<Vector<double>> forward = Lanes.Read(forwards)[..time.Length];
        ReadOnlySpan<Vector<double>> log = Lanes.Read(logForwards)[..time.Length];
        ReadOnlySpan<Vector<double>> ratio = Lanes.Read(ratios)[..time.Length];
        ReadOnlySpan<Vector<double>> inverse = Lanes.Read(inverseRatios)[..time.Length];
        (var strike, var logStrike) = (Vector.Create(strikePrice), Vector.Create(Math.Log(strikePrice)));
        (var half, var reciprocal) = (Vector.Create(deviation / 2), Vector.Create(1 / deviation));
        for (int v = 0; v < time.Length; v++)
        {
            Vector<double> a = Vector.Abs(log[v] - logStrike) * (inverse[v] * reciprocal);
            Vector<double> h = ratio[v] * half;
            var near = Vector.MinNative(Vector.Abs(a - h), Vector.Create(Furthest));
            var far = Vector.MinNative(a + h, Vector.Create(Gaussian.Furthest));
            Vector<double> nearBelow = Gaussian.MillsDenominator(near);
            Vector<double> farBelow = Gaussian.MillsDenominator(far);

            // Where s/2 is above a, Φ(s/2 − a) is 1 less its tail.
            var wide = Vector.AsVectorDouble(Vector.GreaterThan(h, a));
            Vector<double> nearAbove = Gaussian.MillsNumerator(near) ^ (wide & Vector.Create(-0.0));
            Vector<double> mills = ((nearAbove * farBelow) - (Gaussian.MillsNumerator(far) * nearBelow)) / (nearBelow * farBelow);
            Vector<double> share = Vector.MultiplyAddEstimate(Bell(near), mills, wide & Vector<double>.One);
            time[v] = Vector.MinNative(forward[v], strike) * share;
        }
    }

    /// <summary>With s = σ′√τ and a = |F′ − K|/s, the time value is s·(φ(a) − a·Φ(−a)).</summary>
    private void Bachelier(double strikePrice, double deviation)
    {
        Span<Vector<double>> time = Lanes.Of(timeValues);
        ReadOnlySpan<Vector<double>> forward = Lanes.Read(forwards);
        ReadOnlySpan<Vector<double>> ratio = Lanes.Read(ratios);
        ReadOnlySpan<Vector<double>> inverse = Lanes.Read(inverseRatios);
        (var strike, var reciprocal) = (Vector.Create(strikePrice), Vector.Create(1 / deviation));
        for (int v = 0; v < time.Length; v++)
        {
            var a = Vector.MinNative(Vector.Abs(forward[v] - strike) * (inverse[v] * reciprocal), Vector.Create(Furthest));
            Vector<double> mills = Gaussian.MillsNumerator(a) / Gaussian.MillsDenominator(a);
            time[v] = ratio[v] * deviation * Bell(a) * (Vector.Create(Gaussian.Peak) - (a * mills));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Bell(Vector<double> x) =>
        Gaussian.Bell(x) & Vector.AsVectorDouble(Vector.LessThan(x, Vector.Create(Furthest)));
}
