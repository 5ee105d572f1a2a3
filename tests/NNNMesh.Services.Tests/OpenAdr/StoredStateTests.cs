using System.Globalization;
using System.Text.Json.Nodes;
using NNNMesh.Core.Input;
using NNNMesh.OpenAdr;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>The sample is what a client left while it held 20 kW, between two reports.</summary>
public sealed class StoredStateTests : IDisposable
{
    private static readonly string Sample =
        File.ReadAllText(Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "OpenAdr", "state-format-1.json"));

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Format_1_opens_whole()
    {
        var path = folder.Write(VenMemory.FileName, Sample);
        using var memory = Open();

        memory.Save();

        var during = DateTimeOffset.Parse("2026-12-24T21:30Z", CultureInfo.InvariantCulture);
        Assert.Equal(20, memory.Timeline!.At(during.ToUnixTimeMilliseconds()).Goal.TargetKw);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Sample), JsonNode.Parse(File.ReadAllText(path))));
    }

    [Theory]
    [InlineData("\"format\": 2", "needs a newer version")]
    [InlineData("\"format\"", "is damaged")]
    public void A_file_that_cannot_be_used_is_named_and_left(string format, string cause)
    {
        var text = Sample.Replace("\"format\": 1", format, StringComparison.Ordinal);
        var path = folder.Write(VenMemory.FileName, text);

        Assert.Contains(cause, Assert.Throws<InputException>(Open).Message);
        Assert.Equal(text, File.ReadAllText(path));
    }

    private VenMemory Open() =>
        new(new VenSettings(new Uri("http://127.0.0.1:25956"), "peak") { DataFolder = folder.Root }, Assert.Fail);
}
