using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Closeout.Files.Input;
using Closeout.Files.Json;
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

    /// <summary>How often work is checked for whether it will be long.</summary>
    private static readonly TimeSpan Check = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan nextDraw = FirstDraw;
    private int drawn;

    /// <summary>Null unless a calculation is running.</summary>
    private LongWork? work;

    public Stream Output => output;

    public bool OutputIsTerminal => outputIsTerminal;

    /// <summary>True if a program reads standard error, so that each message is a line of JSON.</summary>
    public bool MessagesInJson { get; set; }

    /// <summary>True once a warning could not be written, as to a log on a full disk.</summary>
    public bool LostWarning { get; private set; }

    /// <summary>Null unless someone is watching.</summary>
    public IProgress<WorkProgress>? Progress => errorIsTerminal ? this : null;

    public void Write(string text)
    {
        EndProgress();
        output.Write(Encoding.UTF8.GetBytes(text));
        output.Flush();
    }

    /// <summary>One line on standard error, such as "warning: ...".</summary>
    public void Say(string kind, string message) => Say(kind, message, []);

    public void Note(string note) => Say("note", note);

    public void Say(InputError fault) =>
        Say(
            "error",
            fault.ToString(),
            new()
            {
                ["file"] = fault.File,
                ["line"] = fault.Line,
                ["place"] = fault.Place,
                ["message"] = fault.Message,
            }
        );

    public void Remark(IEnumerable<string> notes, IEnumerable<Warning> warnings)
    {
        foreach (string note in notes)
        {
            Note(note);
        }

        foreach (Warning warning in warnings)
        {
            Say("warning", warning.Text, new() { ["code"] = warning.Code.Key() });
        }
    }

    /// <summary>Until the progress ends, says once if the work will take more than a minute, on a terminal or not.</summary>
    public void Watch(IReadOnlyList<string> remedies)
    {
        work = new LongWork(remedies);
        CheckLater(work);
    }

    public void Report(WorkProgress value)
    {
        work?.Record(value, clock.Elapsed);
        if (Progress is null || clock.Elapsed < nextDraw)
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
            work = null;
            Erase();
        }
    }

    private void CheckLater(LongWork watched) => Task.Delay(Check).ContinueWith(_ => CheckNow(watched), TaskScheduler.Default);

    private void CheckNow(LongWork watched)
    {
        lock (gate)
        {
            if (work != watched)
            {
                return;
            }

            if (watched.Note(clock.Elapsed) is string note)
            {
                Note(note);
            }
            else
            {
                CheckLater(watched);
            }
        }
    }

    private void Erase()
    {
        if (drawn > 0)
        {
            // Two more columns take the terminal's own echo of Ctrl-C.
            Send($"\r{new string(' ', drawn + 2)}\r");
            drawn = 0;
        }
    }

    private void Say(string kind, string message, JsonObject parts)
    {
        lock (gate)
        {
            // Work goes on after a note. Any other message comes at its end.
            work = kind == "note" ? work : null;
            Erase();
            parts.Insert(0, "kind", kind);
            parts.Insert(1, "text", message);
            bool sent = Send(MessagesInJson ? parts.ToJsonString() + "\n" : $"{kind}: {PlainText.Visible(message)}\n");
            LostWarning |= !sent && kind == "warning";
        }
    }

    /// <summary>False if the log cannot be written. That never stops the work.</summary>
    private bool Send(string text)
    {
        try
        {
            error.Write(Encoding.UTF8.GetBytes(text));
            error.Flush();
            return true;
        }
        catch (Exception failure) when (NamedOutput.IsWriteFault(failure))
        {
            return false;
        }
    }
}
