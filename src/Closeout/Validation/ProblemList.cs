using System.Runtime.InteropServices;
using Closeout.Models;
using Closeout.Numerics;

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
    public bool Vector(string path, ImmutableArray<double> values, int length, string each = "asset") =>
        Vector(path, SparseVector.Of(ImmutableCollectionsMarshal.AsArray(values) ?? []), length, each);

    public bool Vector(string path, SparseVector? vector, int length, string each = "asset")
    {
        if (vector?.Length != length)
        {
            return Add(
                path,
                $"expected {Words.Count(length, "number")}, one for each {each}, but found {Words.Count(vector?.Length ?? 0)}."
            );
        }

        ReadOnlySpan<double> values = vector.Values;
        for (int k = 0; k < values.Length; k++)
        {
            if (!(Math.Abs(values[k]) <= Limits.Magnitude))
            {
                return Within($"{path}[{vector.Index(k)}]", values[k], Bounds.Any);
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

    /// <summary>The same for each of a list, which may be long.</summary>
    public HashSet<string> NewNames(string path, ImmutableArray<string> names, string among)
    {
        var seen = new HashSet<string>(names.Length);
        for (int j = 0; j < names.Length; j++)
        {
            if (string.IsNullOrWhiteSpace(names[j]) || names[j].Length > Limits.NameLength || !seen.Add(names[j]))
            {
                NewName($"{path}[{j}]", names[j], seen, among);
            }
        }

        return seen;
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
