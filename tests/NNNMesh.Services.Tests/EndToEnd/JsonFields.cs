using System.Text.Json;

namespace NNNMesh.Services.Tests.EndToEnd;

/// <summary>The fields of what the tool prints with --json. One that is absent fails the test, by name.</summary>
internal static class JsonFields
{
    public static JsonElement Field(this JsonElement json, string name)
    {
        Assert.True(json.TryGetProperty(name, out var field), $"There is no '{name}' in {json}");
        return field;
    }

    public static double Number(this JsonElement json, string name) => json.Field(name).GetDouble();

    public static bool Flag(this JsonElement json, string name) => json.Field(name).GetBoolean();

    public static string Text(this JsonElement json, string name) => json.Field(name).GetString()!;

    public static JsonElement[] Items(this JsonElement json, string name) => [.. json.Field(name).EnumerateArray()];

    public static string[] Texts(this JsonElement json, string name) => [.. json.Items(name).Select(item => item.GetString()!)];
}
