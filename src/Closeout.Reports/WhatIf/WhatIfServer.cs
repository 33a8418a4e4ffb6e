using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Closeout.Models;
using Closeout.Reports.Components;
using Closeout.Resolutions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Closeout.Reports.WhatIf;

/// <summary>
/// Serves the what-if page to this machine only. It takes no setting from the environment, and no path from a request.
/// </summary>
internal sealed class WhatIfServer : IAsyncDisposable
{
    public const int MaxRequestBytes = 32 << 10;

    private const string Policy =
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(150);

    private readonly WhatIfSession session;
    private readonly TimeSpan workLimit;
    private readonly WebApplication app;
    private readonly LatestOnly jobs = new();

    private WhatIfServer(WhatIfSession session, int port, TimeSpan workLimit)
    {
        (this.session, this.workLimit) = (session, workLimit);
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPAddress.Loopback, port);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = MaxRequestBytes;
                kestrel.Limits.MaxConcurrentConnections = 64;
            });
        app = builder.Build();
        app.Run(HandleAsync);
    }

    public string Address => app.Urls.Single() + "/";

    /// <summary>Starts listening. Port 0 is any free one.</summary>
    public static async Task<WhatIfServer> StartAsync(WhatIfSession session, int port, TimeSpan workLimit)
    {
        var server = new WhatIfServer(session, port, workLimit);
        await server.app.StartAsync();
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        jobs.Cancel();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    /// <summary>
    /// Another site can reach this port through the user's browser, by its own name or in the background. Both show in the
    /// headers.
    /// </summary>
    private static bool IsOwn(HttpContext context)
    {
        HostString host = context.Request.Host;
        return (host.Host == "127.0.0.1" || host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
            && (host.Port ?? 80) == context.Connection.LocalPort
            && context.Request.Headers.Origin.All(origin =>
                string.Equals(origin, $"http://{host}", StringComparison.OrdinalIgnoreCase)
            );
    }

    private static Task SendAsync(HttpContext context, int status, string text, string type = "text/plain")
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, $"{type}; charset=utf-8");
        return context.Response.WriteAsync(text);
    }

    private static Task SendLineAsync(HttpContext context, JsonObject message) =>
        context.Response.WriteAsync(message.ToJsonString() + "\n");

    private Task HandleAsync(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        return !IsOwn(context)
            ? SendAsync(context, 403, "This page answers only at its own address, and only to itself.")
            : (context.Request.Method, context.Request.Path.Value) switch
            {
                ("GET", "/") => SendAsync(context, 200, session.Page, "text/html"),
                ("GET", "/what-if.js") => SendAsync(context, 200, Resource.Text("what-if.js"), "text/javascript"),
                ("POST", "/market" or "/credit" or "/model") => context.Request.HasJsonContentType()
                    ? ReadAsync(context)
                    : SendAsync(context, 415, "Send JSON."),
                _ => SendAsync(context, 404, "There is nothing here."),
            };
    }

    private async Task ReadAsync(HttpContext context)
    {
        var errors = new Dictionary<string, string>();
        Changes? changes;
        try
        {
            using JsonDocument request = await JsonDocument.ParseAsync(
                context.Request.Body,
                new JsonDocumentOptions { MaxDepth = 4 },
                context.RequestAborted
            );
            changes = new ChangeRequest(request.RootElement, errors).Read();
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or BadHttpRequestException)
        {
            await SendAsync(
                context,
                (failure as BadHttpRequestException)?.StatusCode ?? 400,
                $"The request must be a JSON object of at most {MaxRequestBytes >> 10} KB."
            );
            return;
        }

        // A value that the model refuses is an ordinary answer, for the page to show beside its field.
        context.Response.ContentType = "application/x-ndjson; charset=utf-8";
        JsonObject? answer = changes is null ? null : await AnswerAsync(context, changes, errors);
        await SendLineAsync(
            context,
            answer
                ?? new JsonObject
                {
                    ["errors"] = new JsonObject(errors.Select(error => KeyValuePair.Create(error.Key, (JsonNode?)error.Value))),
                }
        );
    }

    private async Task<JsonObject?> AnswerAsync(HttpContext context, Changes changes, Dictionary<string, string> errors)
    {
        using var limit = new CancellationTokenSource(workLimit);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, context.RequestAborted);
        try
        {
            if (context.Request.Path == "/model")
            {
                return new JsonObject { ["model"] = session.Download(changes, stop.Token) };
            }

            bool credit = context.Request.Path == "/credit";
            var progress = new LastProgress();
            Task<string> work = jobs.RunAsync(token => session.Results(changes, credit, progress, token), stop.Token);
            while (credit && await Task.WhenAny(work, Task.Delay(ProgressInterval)) != work)
            {
                await SendLineAsync(context, progress.Message());
            }

            return new JsonObject { ["html"] = await work };
        }
        catch (InvalidModelException failure)
        {
            foreach ((string field, string message) in failure.Problems.Select(ChangeRequest.Blame))
            {
                errors.TryAdd(field, message);
            }
        }
        catch (OperationCanceledException)
        {
            errors[ChangeRequest.WholeModel] = limit.IsCancellationRequested
                ? $"This took longer than the page's limit of {Words.Number(workLimit.TotalSeconds)} seconds. "
                    + "Download the model and run it, or serve it with a higher --time-limit."
                : "A newer request took over.";
        }
        catch (ArithmeticException failure)
        {
            errors[ChangeRequest.WholeModel] = failure.Message;
        }

        return null;
    }

    private sealed class LastProgress : IProgress<WorkProgress>
    {
        private volatile Tuple<WorkProgress> last = new(new WorkProgress("Starting", 0));

        public void Report(WorkProgress value) => last = new(value);

        public JsonObject Message() => new() { ["stage"] = last.Item1.Stage, ["fraction"] = last.Item1.Fraction };
    }

    /// <summary>The command line handles Ctrl-C, so the host must not.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
