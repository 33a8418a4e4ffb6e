using Closeout.Numerics;
using Closeout.Revaluation;

namespace Closeout.Markets;

/// <summary>Passes over a table of moves. Their parts do not depend on the threads, so neither do their results.</summary>
internal static class MoveSums
{
    /// <summary>A part has about this many contracts or more, so that adding up the parts costs little beside them.</summary>
    private const int PartContracts = 4_096;
    private const int MaxParts = 64;

    /// <summary>Each part has its own sum for every book and case. Together they hold at most this many numbers.</summary>
    private const long MaxPartialSums = 1 << 24;

    /// <summary>A figure for each contract needs no adding up, so those are handed to threads this many at a time.</summary>
    private const int Batch = 512;

    /// <summary>qᵀm for each move m.</summary>
    public static double[] Gains(this MoveTable table, SparseVector book)
    {
        var gains = new double[table.Cases];
        MoveReader? reader = null;
        foreach ((int contract, double units) in book.NonZeros)
        {
            Vectors.AddScaled(gains, units, (reader ??= table.Open()).Read(contract));
        }

        return gains;
    }

    /// <summary>The same for many books. Each contract that any of them holds is read once.</summary>
    public static double[][] Gains(this MoveTable table, SparseVector[] books, Worker worker)
    {
        int contracts = books[0].Length;
        long affordable = MaxPartialSums / ((long)books.Length * table.Cases);
        int parts = (int)Math.Clamp(Math.Min(contracts / PartContracts, affordable), 1, MaxParts);
        var sums = new double[parts][][];
        worker.For(
            parts,
            part =>
            {
                double[][] own = sums[part] = Matrices.Zero(books.Length, table.Cases);
                MoveReader reader = table.Open();
                (int first, int end) = ((int)((long)part * contracts / parts), (int)((part + 1L) * contracts / parts));
                (int[] starts, int[] holders, double[] units) = ByContract(books, first, end);
                for (int j = 0; j < end - first; j++)
                {
                    worker.Cancellation.ThrowIfCancellationRequested();
                    ReadOnlySpan<double> moves = starts[j] < starts[j + 1] ? reader.Read(first + j) : [];
                    for (int k = starts[j]; k < starts[j + 1]; k++)
                    {
                        Vectors.AddScaled(own[holders[k]], units[k], moves);
                    }
                }
            }
        );
        foreach (double[][] later in sums[1..])
        {
            for (int i = 0; i < books.Length; i++)
            {
                Vectors.AddScaled(sums[0][i], 1, later[i]);
            }
        }

        return sums[0];
    }

    /// <summary>A figure for each of some contracts, from its moves.</summary>
    public static T[] Each<T>(this MoveTable table, int[] contracts, Func<ReadOnlySpan<double>, T> figure, Worker worker)
    {
        var figures = new T[contracts.Length];
        worker.For(
            (contracts.Length + Batch - 1) / Batch,
            batch =>
            {
                MoveReader reader = table.Open();
                for (int k = batch * Batch; k < Math.Min(contracts.Length, (batch + 1) * Batch); k++)
                {
                    figures[k] = figure(reader.Read(contracts[k]));
                }
            }
        );
        return figures;
    }

    /// <summary>
    /// The positions that are not 0 in a range of contracts. Those of its j-th are from starts[j] up to starts[j + 1].
    /// </summary>
    private static (int[] Starts, int[] Holders, double[] Units) ByContract(SparseVector[] books, int first, int end)
    {
        var starts = new int[end - first + 1];
        foreach (SparseVector book in books)
        {
            for (int k = book.CountBefore(first), stop = book.CountBefore(end); k < stop; k++)
            {
                starts[book.Index(k) - first + 1] += book.Values[k] != 0 ? 1 : 0;
            }
        }

        for (int j = 0; j < end - first; j++)
        {
            starts[j + 1] += starts[j];
        }

        int[] next = [.. starts];
        var holders = new int[starts[^1]];
        var units = new double[starts[^1]];
        foreach ((int i, SparseVector book) in books.Index())
        {
            for (int k = book.CountBefore(first), stop = book.CountBefore(end); k < stop; k++)
            {
                if (book.Values[k] != 0)
                {
                    int place = next[book.Index(k) - first]++;
                    holders[place] = i;
                    units[place] = book.Values[k];
                }
            }
        }

        return (starts, holders, units);
    }
}
