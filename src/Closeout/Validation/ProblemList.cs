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

    public bool Check(bool holds, string path, double value, string expected)
    {
        if (!holds)
        {
            Add(path, $"expected {expected}, but found {(double.IsFinite(value) ? Words.Number(value) : "no finite number")}.");
        }

        return holds;
    }

    public bool Finite(string path, double value) =>
        Check(Math.Abs(value) <= Limits.Magnitude, path, value, "a number no larger than 1E+40 in size");

    public bool Positive(string path, double value)
    {
        if (!Check(value > 0, path, value, "a number above 0"))
        {
            return false;
        }

        return Check(value is >= Limits.Smallness and <= Limits.Magnitude, path, value, "a number from 1E-40 to 1E+40");
    }

    public bool NotNegative(string path, double? value)
    {
        if (value is not double given)
        {
            return true;
        }

        if (!Check(given >= 0, path, given, "0 or more"))
        {
            return false;
        }

        return Finite(path, given);
    }

    public bool Level(string path, double? value)
    {
        if (value is not double given)
        {
            return true;
        }

        bool inside = given is >= Limits.LeastTail and <= 1 - Limits.LeastTail;
        return Check(inside, path, given, "a fraction strictly between 0 and 1, such as 0.99");
    }

    public bool Probability(string path, double? value)
    {
        if (value is not double given)
        {
            return true;
        }

        return Check(given is >= 0 and <= 1 - Limits.LeastTail, path, given, "a probability from 0 up to, but not including, 1");
    }

    public bool Fraction(string path, double value) => Check(value is >= 0 and <= 1, path, value, "a fraction from 0 to 1");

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
                return Finite($"{path}[{i}]", values[i]);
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
