using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.State;

/// <summary>Saves a running agent: a small one whole, and a large one by what has changed.</summary>
internal sealed class StateSaver(StateFile file, AgentClock clock, AmendedFleet fleet)
{
    /// <summary>Below this many devices the wait for the disk outweighs the writing, and one file is easier to look into.</summary>
    public const int LeastJournalled = 2000;

    private readonly SavedDevices saved = new();
    private long savedOffsetMs;

    public void Save(AgentNode node)
    {
        var isJournalled = file.IsKept && node.DeviceCount >= LeastJournalled;
        var changes = isJournalled ? node.ChangesSince(saved) : null;

        // Setting the system's clock changes every saved time.
        if (changes is null || clock.OffsetMs != savedOffsetMs || !file.TryAppend(ToStored(changes)))
        {
            file.Write(() => ToStored(node.Memory()), isJournalled);
            savedOffsetMs = clock.OffsetMs;
        }
    }

    private StoredState ToStored(AgentMemory memory) => StoredState.Of(clock.ToSaved(memory), fleet.Amendments);
}
