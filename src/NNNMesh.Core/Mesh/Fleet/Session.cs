using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>What holds from an agent's hello until it is lost.</summary>
internal sealed class Session(Hello hello, long firstEpoch, long openedAtMs)
{
    public ulong Id { get; } = hello.Session;

    /// <summary>The last commit that the agent had applied when it registered.</summary>
    public string LastDispatchId { get; } = hello.LastDispatchId;

    public long OpenedAtMs { get; } = openedAtMs;

    /// <summary>Reports of earlier epochs are replays from another session.</summary>
    public long FirstEpoch { get; } = firstEpoch;

    public long Epoch { get; set; } = firstEpoch;

    public IReadOnlyList<Peer> Peers { get; set; } = [];

    public IReadOnlyList<string> LinksUp { get; set; } = [];

    public bool KnowsDetours { get; } = hello.KnowsDetours;

    /// <summary>Those of its links that go through the dispatcher, and since when.</summary>
    public Dictionary<string, long> CarriedSinceMs { get; } = [];

    /// <summary>A link of its has stayed carried, so there is a peer that cannot dial it.</summary>
    public bool IsHidden { get; set; }

    /// <summary>When it last got a new peer or lost a link. Its links have a grace from then to come up.</summary>
    public long LinksChangedAtMs { get; set; } = openedAtMs;

    public RunPosition? Position { get; set; }

    public long RoundTripMs { get; set; }

    /// <summary>Pulses in a row with a long round trip.</summary>
    public int SlowPulses { get; set; }

    /// <summary>Reports that nothing asked for, since the last heartbeat.</summary>
    public int UnaskedReports { get; set; }
}
