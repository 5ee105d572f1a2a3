using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using NNNMesh.Hosting.Serving;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>
/// An OpenADR server with one client and the programme "peak". Its events and reports outlive a restart; tokens do not.
/// </summary>
internal sealed class TestVtn(string version) : IAsyncDisposable
{
    public const string Secret = "s3cret+of/the ven";

    private const int MostOnPage = 20;

    private readonly int port = ServiceProcess.FreePort();
    private WebApplication? server;
    private string token = "";
    private int pollCount;

    public ServerCertificate? Certificate { get; init; }

    public string Url => $"{(Certificate is null ? "http" : "https")}://127.0.0.1:{port}";

    /// <summary>Where it tells clients to sign in, if not at itself.</summary>
    public string? PublicUrl { get; set; }

    public ConcurrentDictionary<string, JsonObject> Events { get; } = [];

    public ConcurrentQueue<JsonObject> Reports { get; } = [];

    /// <summary>Sees each request first. A status that it returns is the answer.</summary>
    public Func<HttpRequest, int?> Interfere { get; set; } = _ => null;

    /// <summary>It stores the next report, and answers with an error.</summary>
    public bool LosesNextAnswer { get; set; }

    public int PollCount => pollCount;

    public static string Stamp(DateTimeOffset time) => time.UtcDateTime.ToString("O");

    /// <param name="fields">The event's JSON, without what the server adds.</param>
    public void Put(string id, string fields)
    {
        var stored = Stored(id, "EVENT", JsonNode.Parse(fields)!.AsObject());
        stored["programID"] = "p7";
        Events[id] = stored;
    }

    public async Task StartAsync()
    {
        token = Guid.NewGuid().ToString("N");
        var builder = ServiceHost.CreateGuestBuilder();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, port, listener =>
                _ = Certificate is null
                    ? null
                    : listener.UseHttps(X509Certificate2.CreateFromPemFile(Certificate.CertificatePath, Certificate.KeyPath))));
        server = builder.Build();
        server.Run(async context =>
        {
            var (status, body) = Interfere(context.Request) is { } forced ? Problem(forced) : await AnswerAsync(context.Request);
            context.Response.StatusCode = status;
            context.Response.ContentType = "application/json";
            await context.Response.WriteAsync(body.ToJsonString());
        });
        await server.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref server, null) is { } running)
        {
            await running.StopAsync();
            await running.DisposeAsync();
        }
    }

    private static JsonObject Stored(string id, string type, JsonObject fields)
    {
        fields["id"] = id;
        fields["objectType"] = type;
        fields["createdDateTime"] = Stamp(DateTimeOffset.UtcNow);
        fields["modificationDateTime"] = Stamp(DateTimeOffset.UtcNow);
        return fields;
    }

    private static (int, JsonNode) Problem(int status, string title = "refused") =>
        (status, new JsonObject { ["status"] = status, ["title"] = title });

    private static (int, JsonNode) Page(HttpRequest request, IEnumerable<JsonObject> all)
    {
        var limit = Math.Min(MostOnPage, int.Parse(request.Query["limit"]!));
        return (200, new JsonArray([.. all.Skip(int.Parse(request.Query["skip"]!)).Take(limit).Select(item => item.DeepClone())]));
    }

    private async Task<(int, JsonNode)> AnswerAsync(HttpRequest request) => (request.Method, request.Path.Value) switch
    {
        ("GET", "/auth/server") when version == "3.1" => (200, new JsonObject { ["tokenURL"] = $"{PublicUrl ?? Url}/auth/token" }),
        ("POST", "/auth/token") => SignIn(await request.ReadFormAsync(), request),
        _ when request.Headers.Authorization != $"Bearer {token}" => Problem(version == "3.1" ? 401 : 403),
        ("GET", "/programs") => Page(request, Programs(request)),
        ("GET", "/events") => Page(request, Events.Values.Where(each => IsListed(each, request)).OrderBy(each => $"{each["id"]}")),
        ("GET", "/reports") => Page(request, Reports.Where(report => $"{report["eventID"]}" == request.Query["eventID"])),
        ("POST", "/reports") => TakeReport((await JsonNode.ParseAsync(request.Body))!.AsObject()),
        _ => Problem(404),
    };

    private (int, JsonNode) SignIn(IFormCollection form, HttpRequest request) =>
        form["client_id"] == "ven" && form["client_secret"] == Secret && request.Headers.Authorization.Count == 0
            ? (200, new JsonObject { ["access_token"] = token, ["token_type"] = "Bearer" })
            : Problem(400, $"no client has the secret {form["client_secret"]}");

    private IEnumerable<JsonObject> Programs(HttpRequest request)
    {
        Interlocked.Add(ref pollCount, request.QueryString.Value!.StartsWith("?skip=0", StringComparison.Ordinal) ? 1 : 0);
        return ((string[])["other", "peak"])
            .Select((name, number) => Stored($"p{number + 6}", "PROGRAM", new() { ["programName"] = name }));
    }

    /// <summary>Version 3.1 lists an event that has targets only to a query that names one.</summary>
    private bool IsListed(JsonObject listed, HttpRequest request) =>
        request.Query["programID"] == "p7"
        && (version == "3.0"
            || listed["targets"] is not JsonArray targets
            || targets.Any(target => request.Query["targets"].Contains($"{target}")));

    private (int, JsonNode) TakeReport(JsonObject report)
    {
        report["clientID"] = "ven";
        Reports.Enqueue(Stored($"r{Reports.Count}", "REPORT", report));
        var isLost = LosesNextAnswer;
        LosesNextAnswer = false;
        return isLost ? Problem(500) : (201, report.DeepClone());
    }
}
