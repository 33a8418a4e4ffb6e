using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Closeout.Files.ModelFiles;
using Closeout.Reports.WhatIf;

namespace Closeout.Reports.Tests;

/// <summary>Every request goes to a server that the test has started on this machine.</summary>
public class ServerTests
{
    private const string Unchanged = """{"defaulters": ["Delta"], "depth": 1, "volatility": "1", "marginLevel": 0.95}""";

    [Theory]
    [InlineData("/", null, null, HttpStatusCode.OK)]
    [InlineData("/", "Host", "other.example", HttpStatusCode.Forbidden)]
    [InlineData("/", "Host", "127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("/market", "Origin", "http://other.example", HttpStatusCode.Forbidden)]
    [InlineData("/market", "Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("/first.json", null, null, HttpStatusCode.NotFound)]
    public async Task OnlyItsOwnPage_IsAnswered(string path, string? header, string? value, HttpStatusCode status)
    {
        await using WhatIfServer server = await Pages.ServeAsync(Pages.Read(Repository.Path("examples/first.json")));
        using HttpClient client = Client(server);
        using var request = new HttpRequestMessage(path == "/market" ? HttpMethod.Post : HttpMethod.Get, path)
        {
            Content = path == "/market" ? Json(Unchanged) : null,
        };
        if (header is not null)
        {
            request.Headers.Add(header, value);
        }

        Assert.Equal(status, (await client.SendAsync(request)).StatusCode);
        Assert.StartsWith("http://127.0.0.1:", server.Address, StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheDownload_KeepsWhichClientsArePorted()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("examples/tables/clients.json"));
        await using WhatIfServer server = await Pages.ServeAsync(file);
        using HttpClient client = Client(server);
        string request = Unchanged.Replace("Delta", file.Model.Default.Members[0], StringComparison.Ordinal);

        string text = (string)(await AnswerAsync(client, "/model", request))["model"]!;

        Assert.Equal(
            file.Model.Default.Porting!.Names!.Value.AsEnumerable(),
            ModelFile.Read(scratch.Write("what-if.json", text)).Model.Default.Porting?.Names?.AsEnumerable()
        );
    }

    /// <summary>Rho is on South alone, and South has its own skin in the game.</summary>
    [Fact]
    public async Task AGroupsDownload_KeepsWhatEachExchangeHeldBeforeAShock()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("tests/Closeout.Cli.Tests/Models/group.json"));
        await using WhatIfServer server = await Pages.ServeAsync(file);
        using HttpClient client = Client(server);
        const string Request = """{"defaulters": ["Delta", "Rho"], "depth": 1, "volatility": 2, "marginLevel": 0.7}""";
        static IEnumerable<double> Resources(Stress.WaterfallResult waterfall) =>
            waterfall.Elsewhere.Prepend(waterfall).SelectMany(house => house.Layers).Select(layer => layer.Available);

        string page = await client.GetStringAsync("/");
        string html = (string)(await AnswerAsync(client, "/market", Request))["html"]!;
        string text = (string)(await AnswerAsync(client, "/model", Request))["model"]!;
        JsonNode refused = await AnswerAsync(client, "/market", Request.Replace("\"Delta\", ", "", StringComparison.Ordinal));

        Stress.WaterfallResult before = file.Prepare(new() { MarketOnly = true }).Waterfall();
        var saved = ModelFile.Read(scratch.Write("what-if.json", text));
        Stress.WaterfallResult after = saved.Prepare(new() { MarketOnly = true }).Waterfall();
        Assert.Contains("name=\"defaulters\" value=\"Rho\" checked", page, StringComparison.Ordinal);
        Assert.Equal(Resources(before), Resources(after));
        Assert.Contains(70_000, Resources(after));
        Assert.Contains(Wording.GroupVerdict.Of(after)[0], WebUtility.HtmlDecode(html), StringComparison.Ordinal);
        Assert.Contains("at least one clearing member", (string?)refused["errors"]!["defaulters"], StringComparison.Ordinal);
    }

    /// <summary>The model has four days, and fills on two dates.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public async Task UnderWay_TheDaysAreThoseThatRemain_AndTheDownloadKeepsTheMarksAndFills(int days)
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("tests/Closeout.Cli.Tests/Models/under-way/model.json"));
        await using WhatIfServer server = await Pages.ServeAsync(file);
        using HttpClient client = Client(server);
        string request = $$"""{"defaulters": ["Alpha"], "depth": 2, "volatility": 1.5, "marginLevel": 0.99, "days": {{days}}}""";

        string html = (string)(await AnswerAsync(client, "/market", request))["html"]!;
        string text = (string)(await AnswerAsync(client, "/model", request))["model"]!;

        Plans.PlanResult saved = ModelFile.Read(scratch.Write("what-if.json", text)).Prepare().Plan();
        Assert.Equal(days, saved.Settings.Days);
        Assert.Equal(226_766.6, saved.Waterfall.RealisedLoss, 1e-6);
        Assert.Contains($"at the end of the {days} days that remain", html, StringComparison.Ordinal);
        Assert.Contains("the book has lost 226.77 thousand", html, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ARequest_MustBeASmallJsonObject()
    {
        await using WhatIfServer server = await Pages.ServeAsync(Pages.Read(Repository.Path("examples/first.json")));
        using HttpClient client = Client(server);

        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            (await client.PostAsync("/market", Json(Unchanged.PadRight(WhatIfServer.MaxRequestBytes + 1)))).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.UnsupportedMediaType,
            (await client.PostAsync("/market", new StringContent(Unchanged))).StatusCode
        );
        Assert.Equal(HttpStatusCode.BadRequest, (await client.PostAsync("/market", Json("[1]"))).StatusCode);
        Assert.Equal(
            ["depth"],
            (await AnswerAsync(client, "/market", Unchanged.Replace("\"depth\": 1", "\"depth\": -1")))["errors"]!
                .AsObject()
                .Select(error => error.Key)
        );
    }

    [Fact]
    public async Task ANewerRequest_CancelsAnOlderOne()
    {
        using var scratch = new Scratch();
        await using WhatIfServer server = await Pages.ServeAsync(Endless(scratch));
        using HttpClient client = Client(server);
        using var request = new HttpRequestMessage(HttpMethod.Post, "/credit") { Content = Json(Unchanged) };
        using HttpResponseMessage older = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);

        JsonNode newer = await AnswerAsync(client, "/market", Unchanged);

        Assert.NotNull(newer["html"]);
        Assert.EndsWith("A newer request took over.\"}}\n", await older.Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task WorkPastTheLimit_IsStopped()
    {
        using var scratch = new Scratch();
        await using WhatIfServer server = await Pages.ServeAsync(Endless(scratch), seconds: 0.3);
        using HttpClient client = Client(server);

        Assert.StartsWith(
            "This took longer than the page's limit",
            (string?)(await AnswerAsync(client, "/credit", Unchanged))["errors"]!["model"],
            StringComparison.Ordinal
        );
    }

    /// <summary>A model whose credit cost would take hours.</summary>
    internal static ModelFile Endless(Scratch scratch) =>
        Pages.Read(
            scratch.Write(
                "model.json",
                File.ReadAllText(Repository.Path("examples/first.json"))
                    .Replace("\"hurdleRate\"", "\"precision\": 1e-5, \"maxPaths\": 6e10, \"hurdleRate\"")
            )
        );

    private static HttpClient Client(WhatIfServer server) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(server.Address) };

    private static StringContent Json(string body) => new(body, Encoding.UTF8, "application/json");

    private static async Task<JsonNode> AnswerAsync(HttpClient client, string path, string body) =>
        JsonNode.Parse((await (await client.PostAsync(path, Json(body))).Content.ReadAsStringAsync()).TrimEnd().Split('\n')[^1])!;
}
