using Closeout.Cli.Terminal;
using Closeout.Resolutions;

namespace Closeout.Cli.Tests;

/// <summary>The clock is given, so nothing here waits.</summary>
public class LongWorkTests
{
    [Theory]
    [InlineData(0.01, "5 minutes")]
    [InlineData(0.04, "1 minute")]
    [InlineData(0.0001, "8 hours")]
    public void SlowPace_IsSaidOnce_WithItsRemedies(double doneInThreeSeconds, string duration)
    {
        var work = new LongWork(["add --market-only", "use fewer --steps"]);
        work.Record(new WorkProgress("Cases", 0), At(1));
        work.Record(new WorkProgress("Cases", doneInThreeSeconds / 3), At(2));
        Assert.Null(work.Note(At(2)));

        work.Record(new WorkProgress("Cases", doneInThreeSeconds), At(4));

        Assert.Equal(
            $"At this pace the work will take about {duration}. To shorten it, add --market-only, or use fewer --steps.",
            work.Note(At(4))
        );
        Assert.Null(work.Note(At(100)));
    }

    [Fact]
    public void WorkOfFiftySeconds_IsNotMentioned()
    {
        var work = new LongWork([]);
        work.Record(new WorkProgress("An earlier stage", 0.001), At(0));
        for (int second = 1; second <= 50; second++)
        {
            work.Record(new WorkProgress("Cases", second / 50.0), At(second));
            Assert.Null(work.Note(At(second)));
        }
    }

    [Fact]
    public void WorkThatShowsNoPace_IsMentionedWithoutOne()
    {
        var work = new LongWork([]);
        work.Record(new WorkProgress("Cases", 0), At(1));

        Assert.Null(work.Note(At(19)));
        Assert.Equal("This work may take more than a minute.", work.Note(At(20)));
    }

    private static TimeSpan At(double seconds) => TimeSpan.FromSeconds(seconds);
}
