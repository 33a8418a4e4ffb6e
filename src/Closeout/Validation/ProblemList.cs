using Closeout.Models;

namespace Closeout.Validation;

/// <summary>
/// Collects problems, and holds the checks that every part of a model needs. Each check returns true if it passes.
/// </summary>
internal sealed class ProblemList
{
    private readonly List<ModelProblem> problems = [];

    public ImmutableArray<ModelProblem> All => [.. problems];

    public int Count => problems.Count;

    public void ThrowIfAny()
    {
        if (Count > 0)
        {
            throw new InvalidModelException(All);
        }
    }

    /// <summary>Records a problem, and returns false, as a check that failed.</summary>
    public bool Add(string path, string message)
    {
        problems.Add(new ModelProblem(path, message));
        return false;
    }

    /// <summary>For a rule that ties numbers together, which is only worth checking if each is within its bounds.</summary>
    public bool NoneAt(params string[] paths) => !problems.Exists(problem => paths.Contains(problem.Path));

    public bool Check(bool holds, string path, double value, string expected) =>
        holds || Add(path, Bounds.Mismatch(expected, value));

    public bool Within(string path, double value, Bounds bounds) => bounds.Fault(value) is not string fault || Add(path, fault);

    /// <summary>Each number that a record has is within its key's bounds.</summary>
    public bool Numbers<T>(string path, T record, NumberKeys<T> keys)
    {
        int known = Count;
        foreach (NumberKey<T> key in keys.All)
        {
            if (key.Get(record) is double value && key.Bounds.Fault(value) is string fault)
            {
                Add($"{path}.{key.Name}", fault);
            }
        }

        return Count == known;
    }

    public bool AtMost(string path, int count, int limit, string noun, string cure)
    {
        if (count <= limit)
        {
            return true;
        }

        return Add(path, $"there are {Words.Count(count, noun)}, and the limit is {Words.Count(limit)}. {cure}");
    }

    /// <summary>The right number of finite values.</summary>
    public bool Vector(string path, ImmutableArray<double> values, int length, string each = "asset")
    {
        if (values.IsDefault || values.Length != length)
        {
            return Add(
                path,
                $"expected {Words.Count(length, "number")}, one for each {each}, "
                    + $"but found {Words.Count(values.IsDefault ? 0 : values.Length)}."
            );
        }

        for (int i = 0; i < length; i++)
        {
            if (!(Math.Abs(values[i]) <= Limits.Magnitude))
            {
                return Within($"{path}[{i}]", values[i], Bounds.Any);
            }
        }

        return true;
    }

    /// <summary>A name that is not empty, and not yet among those seen, which it joins.</summary>
    public bool NewName(string path, string? name, HashSet<string> seen, string among)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            return Add(path, "a name cannot be empty. Give one.");
        }

        if (name.Length > Limits.NameLength)
        {
            return Add(path, $"{Words.Quote(name)} is longer than {Limits.NameLength} characters. Shorten it.");
        }

        if (!seen.Add(name))
        {
            return Add(path, $"{Words.Quote(name)} appears twice among {among}. Rename or remove one.");
        }

        return true;
    }

    public bool Known(string path, string? name, IEnumerable<string> known, string kind)
    {
        if (known.Contains(name))
        {
            return true;
        }

        return Add(path, $"there is no {kind} named {Words.Quote(name)}. {Words.Suggest(name, known)}");
    }
}
