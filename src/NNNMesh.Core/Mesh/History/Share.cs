using NNNMesh.Core.Mesh.Fleet;

namespace NNNMesh.Core.Mesh.History;

/// <summary>What a dispatch made of one device. The values are stored, so they never change.</summary>
[Flags]
internal enum Choice : byte
{
    Off = 0,
    On = 1,
    Switched = 2,

    /// <summary>The device's rules kept it from following.</summary>
    Held = 4,
}

/// <summary>How an agent took part in a dispatch. The values are stored and are the API's, so they never change.</summary>
internal enum ShareOutcome : byte
{
    /// <summary>A dry run: nothing was commanded.</summary>
    Proposed = 1,

    /// <summary>The commit was sent, and may or may not have been applied.</summary>
    Commanded = 2,

    Acknowledged = 3,
    NotApplied = 4,
    Missing = 5,
    Isolated = 6,
}

/// <summary>One agent's part in a dispatch.</summary>
/// <param name="Ids">Shared between dispatches for as long as the agent keeps its devices.</param>
internal sealed record Share(string Agent, string[] Ids, ShareOutcome Outcome)
{
    /// <summary>Why the agent took no part.</summary>
    public string Reason { get; init; } = "";

    /// <summary>One for each device of an agent that took part.</summary>
    public Choice[] Choices { get; init; } = [];

    /// <summary>One for each device of an agent that did not.</summary>
    public double[] AssumedKw { get; init; } = [];

    /// <summary>The power that the decision asks of an agent that has not acknowledged, to count in when it does.</summary>
    public double PendingKw { get; init; }

    /// <summary>What its devices may really have drawn. Null in a dispatch that was stored without it.</summary>
    public PowerRange? Range { get; init; }

    public bool IsOn(int device) => Choices[device].HasFlag(Choice.On);

    public bool TookPart => Outcome is not (ShareOutcome.Missing or ShareOutcome.Isolated);
}
