using System.Globalization;

namespace Closeout.Files.Input;

/// <summary>One fault in an input file.</summary>
/// <param name="File">The file, or the command-line option, that holds the fault.</param>
/// <param name="Line">Its line or worksheet row, from 1; 0 if the fault is in the file as a whole.</param>
/// <param name="Place">The key or the column; empty if there is none.</param>
/// <param name="Message">What is wrong, and the cure.</param>
public sealed record InputError(string File, int Line, string Place, string Message)
{
    /// <summary>As <c>file:line: place: message</c>.</summary>
    public override string ToString() =>
        $"{File}{(Line > 0 ? ":" + Line.ToString(CultureInfo.InvariantCulture) : "")}: "
        + $"{(Place.Length > 0 ? Place + ": " : "")}{Message}";
}

/// <summary>Thrown in place of a result when input has faults. Nothing is computed from a partly read file.</summary>
public sealed class InputException : Exception
{
    internal InputException(params ImmutableArray<InputError> errors)
        : base(string.Join('\n', errors)) => Errors = errors;

    /// <summary>Every fault that was found.</summary>
    public ImmutableArray<InputError> Errors { get; }
}

/// <summary>Where something was written.</summary>
internal sealed record Place(string File, int Line = 0, string Label = "")
{
    public InputError Error(string message) => new(File, Line, Label, message);

    public InputException Fail(string message) => new(Error(message));
}
