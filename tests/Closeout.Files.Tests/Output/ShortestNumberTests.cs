using System.Globalization;
using System.Text;
using Closeout.Files.Json;

namespace Closeout.Files.Tests.Output;

public class ShortestNumberTests
{
    [Fact]
    public void EveryNumber_IsWrittenAsTheRuntimeWritesIt()
    {
        var random = new Random(1);
        List<double> numbers = [0, double.MaxValue, double.Epsilon, 2.2250738585072014E-308];
        for (int k = 0; k < 100_000; k++)
        {
            double any = Math.Pow(10, (24 * random.NextDouble()) - 7);
            numbers.AddRange(any, Math.Round(any, random.Next(8)), Math.ScaleB(random.NextInt64(1L << 53), -random.Next(12)));
        }

        for (int power = -20; power < 60; power++)
        {
            numbers.AddRange(Math.ScaleB(1, power), double.Parse($"1E{power}", CultureInfo.InvariantCulture));
        }

        var text = new byte[ShortestNumber.MaxLength];
        foreach (
            double number in numbers.SelectMany(each => new[] { each, -each, Math.BitDecrement(each), Math.BitIncrement(each) })
        )
        {
            Assert.Equal(
                number.ToString("R", CultureInfo.InvariantCulture),
                Encoding.ASCII.GetString(text, 0, ShortestNumber.Write(number, text))
            );
        }
    }
}
