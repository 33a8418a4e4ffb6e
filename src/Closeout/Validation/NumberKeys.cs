namespace Closeout.Validation;

/// <summary>One number of a record. Validation, the model file's reader and its schema all work from this.</summary>
/// <param name="Name">Its key in the model file, and in a problem's path.</param>
/// <param name="Bounds">The values that it may take.</param>
/// <param name="Description">For the schema, which adds the default.</param>
/// <param name="Get">Its value in a record. Null if it is not given.</param>
/// <param name="Set">The record with another value.</param>
internal sealed record NumberKey<T>(string Name, Bounds Bounds, string Description, Func<T, double?> Get, Func<T, double, T> Set);

/// <summary>The numbers of one kind of record.</summary>
/// <param name="Blank">The record with nothing given. It holds each default, and NaN for a number that is required.</param>
/// <param name="All">Its keys.</param>
internal sealed record NumberKeys<T>(T Blank, params NumberKey<T>[] All)
{
    public bool Requires(NumberKey<T> key) => key.Get(Blank) is double.NaN;

    public double? Default(NumberKey<T> key) => Requires(key) ? null : key.Get(Blank);
}
