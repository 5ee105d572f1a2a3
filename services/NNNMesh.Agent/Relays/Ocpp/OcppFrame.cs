using System.Text.Json;
using System.Text.Json.Nodes;
using NNNMesh.Files.Formats;

namespace NNNMesh.Agent.Relays.Ocpp;

internal enum OcppFrameKind
{
    Call = 2,
    Result = 3,
    Error = 4,
}

/// <summary>One message of OCPP-J.</summary>
/// <param name="Name">A call's action, or an error's code.</param>
/// <param name="Payload">Null unless it is an object.</param>
internal sealed record OcppFrame(OcppFrameKind Kind, string Id, string Name, JsonElement? Payload)
{
    public const int MaxBytes = 64 * 1024;

    /// <summary>The standard allows 36 characters.</summary>
    private const int MaxIdLength = 128;

    /// <summary>Null for anything that cannot even be answered with an error.</summary>
    public static OcppFrame? Parse(ReadOnlySpan<byte> bytes)
    {
        if (PeerJson.Parse(bytes) is not { ValueKind: JsonValueKind.Array } list || list.GetArrayLength() is < 3 or > 5)
        {
            return null;
        }

        JsonElement?[] items = [.. PeerJson.Items(list)];
        var payload = items[^1] is { ValueKind: JsonValueKind.Object } ? items[^1] : null;
        return (items[0].WholeNumber(), items[1].Text(), items[2].Text()) switch
        {
            (_, null or { Length: > MaxIdLength }, _) => null,
            ((int)OcppFrameKind.Call, var id, { } action) => new OcppFrame(OcppFrameKind.Call, id, action, payload),
            ((int)OcppFrameKind.Result, var id, _) => new OcppFrame(OcppFrameKind.Result, id, "", payload),
            ((int)OcppFrameKind.Error, var id, var code) => new OcppFrame(OcppFrameKind.Error, id, code ?? "", Payload: null),
            _ => null,
        };
    }

    public static string Call(string id, string action, JsonObject payload) =>
        new JsonArray((int)OcppFrameKind.Call, id, action, payload).ToJsonString();

    public static string Result(string id, JsonObject payload) => new JsonArray((int)OcppFrameKind.Result, id, payload).ToJsonString();

    public static string Error(string id, string code, string text) =>
        new JsonArray((int)OcppFrameKind.Error, id, code, text, new JsonObject()).ToJsonString();
}
