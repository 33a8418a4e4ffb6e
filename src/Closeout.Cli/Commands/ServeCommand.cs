using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Net.Sockets;
using Closeout.Files.ModelFiles;
using Closeout.Reports.Figures;
using Closeout.Reports.WhatIf;
using Closeout.Resolutions;

namespace Closeout.Cli.Commands;

internal sealed class ServeCommand : Verb
{
    private readonly ModelOptions model;
    private readonly Option<string> port;
    private readonly Option<string> timeLimit;
    private readonly Option<bool> noBrowser;

    public ServeCommand()
        : base("serve", "Open a what-if page on this machine. Ctrl-C stops it.", "closeout serve model.json --port 8080")
    {
        model = new ModelOptions(this);
        port = this.AddText("--port", "N", "The port on 127.0.0.1. Default: any free one.");
        timeLimit = this.AddText("--time-limit", "SECONDS", "The most work that one request may take. Default: 120.");
        noBrowser = this.AddFlag("--no-browser", "Only print the address.");
    }

    public override void Execute(Invocation call)
    {
        ResolutionOptions options = model.Options(call);
        (int number, var limit) = (
            (int)(call.Whole(port, 0, ushort.MaxValue) ?? 0),
            TimeSpan.FromSeconds(call.Whole(timeLimit, 1, 86_400) ?? 120)
        );
        ModelFile file = model.Read(call, hash: true);
        var session = new WhatIfSession(file, options, Provenance.Of(Release, file), call.Cancellation);
        WhatIfServer server;
        try
        {
            server = WhatIfServer.StartAsync(session, number, limit).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            throw new IOException(
                $"port {number} is in use, or not allowed. Choose another with --port, or leave that out.",
                failure
            );
        }

        call.Streams.Write($"{server.Address}\n");
        call.Streams.Say("serving", "open that address in a browser. Ctrl-C stops it.");
        if (call.Streams.OutputIsTerminal && !call.Flag(noBrowser))
        {
            OpenBrowser(call, server.Address);
        }

        call.Cancellation.WaitHandle.WaitOne();
        server.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static void OpenBrowser(Invocation call, string address)
    {
        // With no display, the system would start a text browser inside this terminal.
        if (
            OperatingSystem.IsLinux()
            && (Environment.GetEnvironmentVariable("DISPLAY") ?? Environment.GetEnvironmentVariable("WAYLAND_DISPLAY")) is null
        )
        {
            return;
        }

        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            call.Streams.Say("note", "no browser could be started.");
        }
    }
}
