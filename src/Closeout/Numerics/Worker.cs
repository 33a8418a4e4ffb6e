using System.Runtime.ExceptionServices;

namespace Closeout.Numerics;

/// <summary>The threads, progress sink and cancellation of one calculation.</summary>
internal sealed record Worker(int Threads, Action<string, double>? Report, CancellationToken Cancellation)
{
    public static Worker Serial { get; } = new(1, null, CancellationToken.None);

    /// <summary>For work nested in a parallel loop: one thread, and no progress of its own.</summary>
    public Worker Nested => this with { Threads = 1, Report = null };

    /// <summary>
    /// Runs some large jobs side by side, each with its share of the threads. Their progress is the mean of each one's latest.
    /// A job that is alone reports its own.
    /// </summary>
    public T[] Share<T>(int count, string stage, Func<int, Worker, T> job)
    {
        if (count == 1)
        {
            return [job(0, this)];
        }

        var results = new T[count];
        var fractions = new double[count];
        For(
            count,
            k =>
            {
                void Advance(string _, double fraction)
                {
                    fractions[k] = fraction;
                    Report?.Invoke(stage, Vectors.Sum(fractions) / count);
                }

                results[k] = job(k, new Worker(Math.Max(1, Threads / count), Report is null ? null : Advance, Cancellation));
                Advance(stage, 1);
            }
        );
        return results;
    }

    /// <summary>Runs every index once. A body writes only to its own slot, so results never depend on the thread count.</summary>
    public void For(int count, Action<int> body)
    {
        int next = -1;
        void Drain()
        {
            for (int i = Interlocked.Increment(ref next); i < count; i = Interlocked.Increment(ref next))
            {
                Cancellation.ThrowIfCancellationRequested();
                body(i);
            }
        }

        int threads = Math.Min(Threads, count);
        if (threads <= 1)
        {
            Drain();
            return;
        }

        try
        {
            Parallel.For(0, threads, _ => Drain());
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }
}
