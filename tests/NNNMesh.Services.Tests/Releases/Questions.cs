using System.Text.Json.Nodes;
using Google.Protobuf;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

/// <summary>Asks a mesh what the release was asked, and compares the answers.</summary>
internal static class Questions
{
    /// <summary>A zero that has become something else must show, so fields at their default are written too.</summary>
    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <param name="question">A command of the tool, or a call of the dispatcher's or an agent's API.</param>
    public static async Task<JsonNode> AskAsync(ProcessMesh mesh, string question) => question.Split(' ') switch
    {
        ["nnnmesh", .. var args] => JsonNode.Parse((await mesh.JsonAsync(args)).GetRawText())!,
        ["GetDispatch", var id] => Json(await mesh.Client.ReadAsync(id)),
        ["GetDevice", "of", var agent] => Json(await mesh.AskAgentAsync(agent)),
        _ => throw new ArgumentException($"'{question}' is not a question."),
    };

    /// <summary>Every value of the release's answers must be in today's, which may have more fields.</summary>
    public static async Task AssertSameAnswersAsync(ProcessMesh mesh, JsonObject released)
    {
        Assert.NotEmpty(released);
        var differences = new List<string>();
        foreach (var (question, answer) in released)
        {
            differences.AddRange(Differences(answer, await AskAsync(mesh, question), $"{question}: "));
        }

        Assert.True(differences.Count == 0, string.Join('\n', differences));
    }

    private static IEnumerable<string> Differences(JsonNode? released, JsonNode? today, string place) => (released, today) switch
    {
        (JsonObject fields, JsonObject found) => fields.SelectMany(field => found.ContainsKey(field.Key)
            ? Differences(field.Value, found[field.Key], $"{place}.{field.Key}")
            : [$"{place}.{field.Key} is gone."]),
        (JsonArray items, JsonArray found) when items.Count == found.Count =>
            items.SelectMany((item, i) => Differences(item, found[i], $"{place}[{i}]")),
        _ when JsonNode.DeepEquals(released, today) => [],
        _ => [$"{place} was {released?.ToJsonString() ?? "null"}, and is {today?.ToJsonString() ?? "null"}."],
    };

    private static JsonNode Json(IMessage message) => JsonNode.Parse(Formatter.Format(message))!;

    private static JsonArray Json(IEnumerable<IMessage> messages) => [.. messages.Select(Json)];

    private static JsonObject Json(Dispatched dispatch) => new()
    {
        ["record"] = Json(dispatch.Record),
        ["stages"] = Json(dispatch.Stages),
        ["shares"] = Json(dispatch.Shares),
    };
}
