using System.Security.Cryptography;
using System.Text;
using NNNMesh.Agent;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.State;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Cli.Embedding;

/// <summary>
/// The agents' part of a data folder. Another --hosts, or one more row in the fleet, gives devices to other agents. Their
/// saved states must go with them, or a relay could switch inside its minimum time, and a car be charged twice.
/// </summary>
internal static class SavedStates
{
    private const string AgentsFolder = "agents";

    /// <summary>A host's name is any text, and file systems differ in what they allow and in whether case counts.</summary>
    public static string FolderOf(string dataFolder, string agent) => Path.GetFullPath(Path.Combine(
        dataFolder,
        AgentsFolder,
        $"{string.Concat(agent.Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-').Take(40))}_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(agent)), 0, 4)}"));

    /// <summary>Moves each device's saved state to the agent that has the device now. Call it before any agent is built.</summary>
    public static void Redistribute(string dataFolder, IEnumerable<AgentOptions> agents)
    {
        var root = Path.GetFullPath(Path.Combine(dataFolder, AgentsFolder));
        var folderOfDevice = agents.Where(agent => agent.DataFolder is not null).SelectMany(agent => agent.Devices.Select(device => (device.Id, agent.DataFolder!))).ToDictionary();
        if (folderOfDevice.Count == 0 || !Directory.Exists(root))
        {
            return;
        }

        var files = new Dictionary<string, AgentFile>();
        try
        {
            foreach (var folder in Directory.GetDirectories(root).Union(folderOfDevice.Values).Order(StringComparer.Ordinal))
            {
                files[folder] = new AgentFile(folder);
            }

            var moves = files.Values
                .SelectMany(file => file.Devices.Keys.Select(id => (Id: id, From: file, To: folderOfDevice.TryGetValue(id, out var folder) ? files[folder] : file)))
                .Where(move => move.From != move.To).ToList();

            // Every state is in its new file before it leaves the old one, so a crash between the two loses none.
            Apply(moves.ToLookup(move => move.To), (file, move) => file.CopyFrom(move.From, move.Id));
            Apply(moves.ToLookup(move => move.From), (file, move) => file.Devices.Remove(move.Id));
        }
        finally
        {
            foreach (var file in files.Values)
            {
                file.Dispose();
            }
        }
    }

    private static void Apply<TMove>(ILookup<AgentFile, TMove> movesByFile, Action<AgentFile, TMove> change)
    {
        foreach (var moves in movesByFile)
        {
            foreach (var move in moves)
            {
                change(moves.Key, move);
            }

            moves.Key.Save();
        }
    }

    /// <summary>All that is saved of one device.</summary>
    private sealed record SavedDevice(
        DeviceMemory State, Amendment Amendment, float? RanSeconds, NeedProgress[] Progress, AskedNeed? Asked);

    /// <summary>One agent's state file, locked while it is open.</summary>
    private sealed class AgentFile : IDisposable
    {
        private readonly StateFile file;
        private AgentMemory? memory;
        private long? progressAtMs;

        public AgentFile(string folder)
        {
            file = new StateFile(folder);
            memory = file.TakeMemory();
            progressAtMs = memory?.Needs?.AtUnixMs;
            var amendments = file.Amendments.DistinctBy(entry => entry.Id).ToDictionary();
            var ranSeconds = memory?.RanSeconds?.ToArray();
            var progress = (memory?.Needs?.Progress ?? []).ToLookup(each => each.DeviceId);
            var asked = (memory?.Needs?.Asked ?? []).ToLookup(each => each.Need.DeviceId);
            foreach (var (place, device) in (memory?.Devices ?? []).Index())
            {
                var id = device.Id;
                var amendment = amendments.GetValueOrDefault(id);
                Devices.TryAdd(id, new(device, amendment, ranSeconds?[place], [.. progress[id]], asked[id].FirstOrDefault()));
            }
        }

        public Dictionary<string, SavedDevice> Devices { get; } = [];

        /// <summary>Of two states of one device, the one with the later switch counts.</summary>
        public void CopyFrom(AgentFile other, string id)
        {
            // An agent with nothing of its own takes over the lease as well.
            memory = Devices.Count == 0 ? other.memory : memory;
            var copy = other.Devices[id];
            if (!Devices.TryGetValue(id, out var own) || Nullable.Compare(copy.State.SwitchedAtMs, own.State.SwitchedAtMs) > 0)
            {
                Devices[id] = copy;

                // From the earlier time, a window that had been met and forgotten would count as missed.
                progressAtMs = Nullable.Compare(other.progressAtMs, progressAtMs) > 0 ? other.progressAtMs : progressAtMs;
            }
        }

        /// <summary>Allowances were given for other devices, or to another agent, so they end.</summary>
        public void Save()
        {
            var saved = Devices.Values;
            var progress = saved.SelectMany(each => each.Progress);
            AskedNeed[] asked = [.. saved.Select(each => each.Asked).OfType<AskedNeed>()];
            var moved = memory! with
            {
                Devices = saved.Select(each => each.State),
                Grant = null,
                RanSeconds = saved.Any(each => each.RanSeconds is not null) ? saved.Select(each => each.RanSeconds ?? 0) : null,
                Needs = progressAtMs is { } atMs ? new NeedMemory(atMs, progress, asked) : null,
            };
            file.Write(() => StoredState.Of(moved, saved.ToDictionary(each => each.State.Id, each => each.Amendment)));
        }

        public void Dispose() => file.Dispose();
    }
}
