using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;
using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr.Vtn;

/// <summary>The part of OpenADR's REST interface that a polling client needs. Each call may throw a VtnException.</summary>
internal sealed class VtnClient : IDisposable
{
    private const int PageSize = 50;
    private const int MaxListed = 10_000;
    private const int MaxListedChars = 64 << 20;
    private const int MostRereads = 3;

    private readonly VenSettings settings;
    private readonly VtnHttp http;
    private readonly TokenSource tokens;

    public VtnClient(VenSettings settings, TimeProvider time)
    {
        this.settings = settings;
        http = new VtnHttp(settings);
        tokens = new TokenSource(http, settings, time);
    }

    /// <summary>The programme and all its events, or nothing: part of a list would pass for events that were deleted.</summary>
    public async Task<(JsonElement Program, List<JsonElement> Events)> PollAsync(CancellationToken stopping)
    {
        var programs = await ListWithTargetsAsync("programs?", stopping);
        var names = programs.ConvertAll(each => PeerJson.Field(each, "programName").Text() ?? "");
        if (names.IndexOf(settings.Program) is not (>= 0 and var place) || KnownProgram.IdOf(programs[place]) is not { Length: > 0 } id)
        {
            var shown = names.Count == 0 ? "none" : SafeText.QuoteAll(names.Distinct());
            throw new VtnException($"The server has no programme {SafeText.Quote(settings.Program)}. It shows {shown}.");
        }

        return (programs[place], await ListWithTargetsAsync($"events?programID={Uri.EscapeDataString(id)}&", stopping));
    }

    /// <summary>Of the reports that this client has sent for an event. None if the server does not let it read them.</summary>
    public async Task<HashSet<string>> ReportNamesAsync(string eventId, CancellationToken stopping)
    {
        try
        {
            var query = $"reports?eventID={Uri.EscapeDataString(eventId)}&clientName={Uri.EscapeDataString(settings.ClientName)}&";
            var own = (await ListAsync(query, mayBeCut: true, stopping)).Select(report => (JsonElement?)report).Where(report =>
                report.Field("eventID").Text() == eventId && report.Field("clientName").Text() == settings.ClientName);
            return [.. own.Select(report => report.Field("reportName").Text() ?? "")];
        }
        catch (VtnException error) when (error.Status is >= HttpStatusCode.BadRequest and <= HttpStatusCode.MethodNotAllowed)
        {
            return [];
        }
    }

    public Task SendReportAsync(JsonObject report, CancellationToken stopping) => SendAsync("reports", report, stopping);

    public void Dispose()
    {
        tokens.Dispose();
        http.Dispose();
    }

    private static string KeyOf(JsonElement item) => KnownProgram.IdOf(item) is { Length: > 0 } id ? id : item.GetRawText();

    /// <summary>What has targets is listed only to a query that names them, and the rest perhaps only to one that does not.</summary>
    private async Task<List<JsonElement>> ListWithTargetsAsync(string query, CancellationToken stopping)
    {
        var filters = settings.Targets.GroupBy(target => target.Type).Select(same => same.Key is { } type
            ? $"targetType={Uri.EscapeDataString(type)}&" + string.Concat(
                same.Select(each => $"targetValues={Uri.EscapeDataString(each.Value)}&"))
            : string.Concat(same.Select(each => $"targets={Uri.EscapeDataString(each.Value)}&")));
        var items = new List<JsonElement>();
        foreach (var filter in filters.Prepend(""))
        {
            items.AddRange(await ListAsync(query + filter, mayBeCut: false, stopping));
        }

        return [.. items.DistinctBy(KeyOf)];
    }

    /// <summary>
    /// Each page begins with the last item of the one before. If it does not, the list has changed and an item may have slipped
    /// between the two, so it is read again. A short page is not the last, since a server may have a limit of its own.
    /// </summary>
    /// <param name="mayBeCut">A list that is too long is cut, and is no fault.</param>
    private async Task<List<JsonElement>> ListAsync(string query, bool mayBeCut, CancellationToken stopping)
    {
        var items = new List<JsonElement>();
        var chars = 0L;
        for (var rereads = 0; items.Count <= MaxListed && chars <= MaxListedChars;)
        {
            var skip = Math.Max(0, items.Count - 1);
            var page = await PageAsync($"{query}skip={skip}&limit={PageSize}", stopping);
            var ignoresSkip = items.Count > 0 && page.Select(KeyOf).SequenceEqual(items.Select(KeyOf));
            if (items.Count > 0 && !ignoresSkip && (page.Count == 0 || KeyOf(page[0]) != KeyOf(items[^1])))
            {
                items = ++rereads <= MostRereads ? [] : throw new VtnException($"The list of {query.Split('?')[0]} keeps changing.");
                chars = 0;
                continue;
            }

            var added = page.Skip(items.Count == 0 ? 0 : 1).ToList();
            if (added.Count == 0 || ignoresSkip)
            {
                return items;
            }

            items.AddRange(added);
            chars += added.Sum(item => item.GetRawText().Length);
        }

        return mayBeCut ? items : throw new VtnException($"The list of {query.Split('?')[0]} has over {MaxListed} items, or 64 MB.");
    }

    private async Task<List<JsonElement>> PageAsync(string path, CancellationToken stopping) =>
        await SendAsync(path, body: null, stopping) is { ValueKind: JsonValueKind.Array } page
            ? [.. page.EnumerateArray()]
            : throw new VtnException($"The server's answer for its {path.Split('?')[0]} is no JSON list.");

    /// <summary>A token that is refused is replaced once, since the server may have restarted or not said when it ends.</summary>
    private async Task<JsonElement?> SendAsync(string path, JsonObject? body, CancellationToken stopping, string? refusedToken = null)
    {
        var token = await tokens.GetAsync(refusedToken, stopping);
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, new Uri(settings.Vtn, path));
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        request.Content = body is null ? null : new StringContent(body.ToJsonString(), new MediaTypeHeaderValue("application/json"));
        try
        {
            return await http.SendAsync(request, token, stopping);
        }
        catch (VtnException error)
            when (error.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden && token is not null && refusedToken is null)
        {
            return await SendAsync(path, body, stopping, token);
        }
    }
}
