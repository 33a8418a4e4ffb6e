using System.Diagnostics;
using System.Text;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli.Terminal;

/// <summary>Standard output for results, and standard error for everything else. Both are UTF-8, whatever the locale.</summary>
internal sealed class Streams(Stream output, Stream error, bool outputIsTerminal, bool errorIsTerminal) : IProgress<WorkProgress>
{
    private const int BarWidth = 20;

    /// <summary>Work that ends sooner than this shows no progress.</summary>
    private static readonly TimeSpan FirstDraw = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan Redraw = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan nextDraw = FirstDraw;
    private int drawn;

    public Stream Output => output;

    public bool OutputIsTerminal => outputIsTerminal;

    /// <summary>Null unless someone is watching.</summary>
    public IProgress<WorkProgress>? Progress => errorIsTerminal ? this : null;

    public void Write(string text)
    {
        EndProgress();
        output.Write(Encoding.UTF8.GetBytes(text));
        output.Flush();
    }

    /// <summary>One line on standard error, such as "warning: ...".</summary>
    public void Say(string kind, string message)
    {
        lock (gate)
        {
            EndProgress();
            Send($"{kind}: {PlainText.Visible(message)}\n");
        }
    }

    public void Remark(IEnumerable<string> notes, IEnumerable<Warning> warnings)
    {
        foreach (string note in notes)
        {
            Say("note", note);
        }

        foreach (Warning warning in warnings)
        {
            Say("warning", warning.Text);
        }
    }

    public void Report(WorkProgress value)
    {
        if (clock.Elapsed < nextDraw)
        {
            return;
        }

        lock (gate)
        {
            nextDraw = clock.Elapsed + Redraw;
            int filled = (int)(Math.Clamp(value.Fraction, 0, 1) * BarWidth);
            string line = $"[{new string('#', filled).PadRight(BarWidth, '.')}] {(int)(100 * value.Fraction),3}% {value.Stage}";
            Send("\r" + line.PadRight(drawn));
            drawn = Math.Max(drawn, line.Length);
        }
    }

    public void EndProgress()
    {
        lock (gate)
        {
            if (drawn > 0)
            {
                // Two more columns take the terminal's own echo of Ctrl-C.
                Send($"\r{new string(' ', drawn + 2)}\r");
                drawn = 0;
            }
        }
    }

    private void Send(string text)
    {
        error.Write(Encoding.UTF8.GetBytes(text));
        error.Flush();
    }
}
