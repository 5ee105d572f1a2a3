using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NNNMesh.Files.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

/// <summary>A copy of the files that the release 9cce749 left, ready for today's programs. See the note beside them.</summary>
internal sealed partial class StoredMesh : IAsyncDisposable
{
    public static readonly string Folder =
        Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "Releases", "9cce749");

    /// <summary>The agents that were running at the crash. The third, north, was missing.</summary>
    private static readonly string[] Survivors = ["east", "west"];

    public StoredMesh()
    {
        var fleet = FleetFile.Read(Path.Combine(Folder, "fleet.csv")).Devices;
        Mesh = ProcessMesh.Create(fleet, ["--agent-timeout", "60", "--lease", "600", "--startup-wait", "0"]);
        Copy("dispatcher", Mesh.DataFolder);
        foreach (var agent in Survivors)
        {
            Copy(agent, Mesh.AgentDataFolder(agent));
        }
    }

    public ProcessMesh Mesh { get; }

    /// <summary>What the release answered when it opened these files, by the question.</summary>
    public static JsonObject Answers(string name) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, $"{name}.json")))!.AsObject();

    /// <summary>Moves the times in the agents' files, and changes no other byte.</summary>
    public void MoveTimers(TimeSpan by)
    {
        foreach (var agent in Survivors)
        {
            var path = Path.Combine(Mesh.AgentDataFolder(agent), "agent-state.json");
            File.WriteAllText(path, StoredTime().Replace(File.ReadAllText(path), time => Moved(time.Value)));
        }

        string Moved(string timeMs) => $"{long.Parse(timeMs, CultureInfo.InvariantCulture) + (long)by.TotalMilliseconds}";
    }

    public async Task StartAgentsAsync()
    {
        foreach (var agent in Survivors)
        {
            await Mesh.StartAgentAsync(agent);
        }

        await Mesh.WaitForAgentsAsync(Survivors.Length);
    }

    public ValueTask DisposeAsync() => Mesh.DisposeAsync();

    private static void Copy(string party, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var file in Directory.GetFiles(Path.Combine(Folder, party)))
        {
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        }
    }

    [GeneratedRegex("""(?<="(switchedAtMs|overrideEndsAtMs)":)\d+""")]
    private static partial Regex StoredTime();
}
