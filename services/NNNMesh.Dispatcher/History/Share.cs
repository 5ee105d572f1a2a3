using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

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

/// <summary>One agent's part in a dispatch.</summary>
/// <param name="Ids">Shared between dispatches for as long as the agent keeps its devices.</param>
internal sealed record Share(string Agent, string[] Ids, ShareState State)
{
    public string Reason { get; init; } = "";

    /// <summary>One for each device of an agent that took part.</summary>
    public Choice[] Choices { get; init; } = [];

    /// <summary>One for each device of an agent that did not.</summary>
    public double[] AssumedKw { get; init; } = [];

    /// <summary>The power that the decision asks of an agent that has not acknowledged, to count in when it does.</summary>
    public double PendingKw { get; init; }

    public bool TookPart => State is not (ShareState.Missing or ShareState.Isolated);
}
