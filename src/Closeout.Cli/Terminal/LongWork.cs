using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli.Terminal;

/// <summary>
/// Judges from a calculation's progress whether it will take more than a minute. It is safe to share between threads.
/// </summary>
/// <param name="remedies">What would shorten it, each as a few words.</param>
internal sealed class LongWork(IReadOnlyList<string> remedies)
{
    private static readonly TimeSpan Long = TimeSpan.FromMinutes(1);

    /// <summary>A stage's pace is trusted after this long, since its first steps also compile their code.</summary>
    private static readonly TimeSpan LeastSample = TimeSpan.FromSeconds(2);

    /// <summary>Work that has shown no pace by now is mentioned without one.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Lock gate = new();

    /// <summary>The first and the latest report of the current stage.</summary>
    private (WorkProgress Progress, TimeSpan At) first;
    private (WorkProgress Progress, TimeSpan At) latest;

    /// <summary>When a pace last said that the work would be short.</summary>
    private TimeSpan reassured;
    private bool said;

    public void Record(WorkProgress progress, TimeSpan now)
    {
        lock (gate)
        {
            if (progress.Stage != first.Progress.Stage)
            {
                first = (progress, now);
            }

            latest = (progress, now);
        }
    }

    /// <summary>The note to show, the first time that one is due, and otherwise null.</summary>
    public string? Note(TimeSpan now)
    {
        lock (gate)
        {
            string? forecast = said ? null : Forecast(now);
            if (forecast is null)
            {
                return null;
            }

            said = true;
            return remedies.Count == 0 ? forecast : $"{forecast} To shorten it, {string.Join(", or ", remedies)}.";
        }
    }

    private static string Describe(double seconds)
    {
        const double MostMinutes = 120;
        long minutes = (long)Math.Round(seconds / 60);
        return minutes <= MostMinutes ? Words.Count(minutes, "minute") : Words.Count((long)Math.Round(seconds / 3600), "hour");
    }

    private string? Forecast(TimeSpan now)
    {
        double done = latest.Progress.Fraction - first.Progress.Fraction;
        TimeSpan taken = latest.At - first.At;
        if (done > 0 && taken >= LeastSample)
        {
            double seconds = Math.Max(
                now.TotalSeconds,
                latest.At.TotalSeconds + (taken.TotalSeconds * (1 - latest.Progress.Fraction) / done)
            );
            if (seconds > Long.TotalSeconds)
            {
                return $"At this pace the work will take about {Describe(seconds)}.";
            }

            reassured = now;
        }

        return now - reassured >= Patience ? "This work may take more than a minute." : null;
    }
}
