namespace Closeout.Models;

/// <summary>One fault in a model.</summary>
/// <param name="Path">Its place, in the model file's keys, such as <c>exchanges[0].participants[3].risk.level</c>.</param>
/// <param name="Message">What is wrong, and the cure.</param>
public sealed record ModelProblem(string Path, string Message)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Path}: {Message}";
}

/// <summary>Thrown in place of a result when a model has faults.</summary>
public sealed class InvalidModelException : Exception
{
    internal InvalidModelException(ImmutableArray<ModelProblem> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    internal InvalidModelException(string path, string message)
        : this([new ModelProblem(path, message)]) { }

    /// <summary>Every fault that was found.</summary>
    public ImmutableArray<ModelProblem> Problems { get; }
}
