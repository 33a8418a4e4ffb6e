using System.Security.Cryptography;
using System.Text;

namespace Closeout.Cli.Tests.Identities;

/// <summary>
/// The random numbers of one part of one model. A new part, with dice of its own, leaves the others as they were.
/// </summary>
internal sealed class Dice(int seed, string part)
{
    private readonly Random random = new(BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes($"{seed} {part}"))));

    public bool Chance(double probability) => random.NextDouble() < probability;

    public double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Both ends are included.</summary>
    public int Whole(int low, int high) => random.Next(low, high + 1);

    public T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Box and Muller's standard normal.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public T[] Some<T>(IEnumerable<T> items, int count) => [.. items.OrderBy(_ => random.Next()).Take(count)];
}
