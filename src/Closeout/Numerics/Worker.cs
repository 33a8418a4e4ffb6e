using System.Runtime.ExceptionServices;

namespace Closeout.Numerics;

/// <summary>The threads, progress sink and cancellation of one calculation.</summary>
internal sealed record Worker(int Threads, Action<string, double>? Report, CancellationToken Cancellation)
{
    public static Worker Serial { get; } = new(1, null, CancellationToken.None);

    /// <summary>For work nested in a parallel loop: one thread, and no progress of its own.</summary>
    public Worker Nested => this with { Threads = 1, Report = null };

    /// <summary>
    /// Runs some large jobs side by side, each with its share of the threads. A job that is alone reports its own progress.
    /// </summary>
    public T[] Share<T>(int count, string stage, Func<int, Worker, T> job)
    {
        if (count <= 1)
        {
            return count == 0 ? [] : [job(0, this)];
        }

        Worker share = this with { Threads = Math.Max(1, Threads / count), Report = null };
        var results = new T[count];
        int done = 0;
        Report?.Invoke(stage, 0);
        For(
            count,
            k =>
            {
                results[k] = job(k, share);
                Report?.Invoke(stage, (double)Interlocked.Increment(ref done) / count);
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
