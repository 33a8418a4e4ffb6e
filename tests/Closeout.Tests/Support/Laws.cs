namespace Closeout.Tests.Support;

public enum Law
{
    Normal,
    Student,
    Scenarios,
}

internal static class Laws
{
    /// <summary>Seeds from 1 up, each with the next kind of market.</summary>
    public static TheoryData<int, Law> InTurn(int count)
    {
        var books = new TheoryData<int, Law>();
        for (int seed = 1; seed <= count; seed++)
        {
            books.Add(seed, (Law)(seed % 3));
        }

        return books;
    }
}
