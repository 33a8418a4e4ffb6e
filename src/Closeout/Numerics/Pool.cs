namespace Closeout.Numerics;

/// <summary>
/// Lends large working spaces to the bodies of a parallel loop, so that there is one a thread and not one an index.
/// </summary>
internal sealed class Pool<T>(Func<T> create)
    where T : class
{
    private readonly Stack<T> idle = new();

    public void Use(Action<T> work)
    {
        T? item;
        lock (idle)
        {
            idle.TryPop(out item);
        }

        item ??= create();
        work(item);
        lock (idle)
        {
            idle.Push(item);
        }
    }
}
