namespace Closeout.Reports.WhatIf;

/// <summary>Runs one job at a time, and lets a newer one cancel whatever is running or waiting.</summary>
internal sealed class LatestOnly : IDisposable
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly Lock gate = new();
    private CancellationTokenSource? latest;

    public void Cancel() => Replace(null);

    public async Task<T> RunAsync<T>(Func<CancellationToken, T> job, CancellationToken cancellation)
    {
        using var own = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Replace(own);
        try
        {
            await turn.WaitAsync(own.Token);
            try
            {
                // A thread of its own, so that the pool stays free to take the request that will cancel it.
                return await Task.Factory.StartNew(
                    () => job(own.Token),
                    own.Token,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            }
            finally
            {
                turn.Release();
            }
        }
        finally
        {
            lock (gate)
            {
                latest = latest == own ? null : latest;
            }
        }
    }

    public void Dispose() => turn.Dispose();

    private void Replace(CancellationTokenSource? next)
    {
        lock (gate)
        {
            CancellationTokenSource? older = latest;
            latest = next;
            older?.Cancel();
        }
    }
}
