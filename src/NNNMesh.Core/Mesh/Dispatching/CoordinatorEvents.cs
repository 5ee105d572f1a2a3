using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Something that happened to the dispatcher. Nothing else changes a <see cref="Coordinator"/>.</summary>
internal abstract record CoordinatorEvent;

/// <summary>Comes at least every <see cref="MeshTiming.TickMs"/>, and stands in for all timers.</summary>
internal sealed record Ticked : CoordinatorEvent;

/// <summary>A report on an agent's present stream. A hello on a new stream makes that the present one.</summary>
internal sealed record ReportArrived(string Agent, Report Report) : CoordinatorEvent;

/// <summary>An agent's present stream has ended.</summary>
internal sealed record StreamClosed(string Agent) : CoordinatorEvent;

/// <summary>The last <see cref="WriteHistory"/> would now survive a power cut.</summary>
internal sealed record WriteStored : CoordinatorEvent;

/// <summary>The last <see cref="WriteHistory"/> failed. The reason is a sentence for the operator.</summary>
internal sealed record WriteFailed(string Reason) : CoordinatorEvent;

/// <summary>The process is about to stop. What is not committed ends, and nothing new is taken.</summary>
internal sealed record StopAsked : CoordinatorEvent;

/// <param name="Request">Already checked.</param>
/// <param name="Origin">The host's notes, which come back with every effect of this dispatch.</param>
internal sealed record DispatchAsked(DispatchRequest Request, object? Origin) : CoordinatorEvent
{
    /// <summary>Who asks, in whose name a hold goes on dispatching.</summary>
    public string Caller { get; init; } = "";

    /// <summary>The coordinator asks it of itself, for the target that it holds.</summary>
    public bool KeepsHold { get; init; }

    /// <summary>For a step of a signal: <see cref="Coordinator.ReleaseCount"/> when the signal began, since a release ends it.</summary>
    public int? ReleaseCount { get; init; }

    /// <summary>How much of its time had passed before it reached the coordinator.</summary>
    public long WaitedMs { get; init; }
}

/// <summary>Does nothing once the commit is out.</summary>
internal sealed record CancelAsked(string DispatchId, string Caller) : CoordinatorEvent;

/// <summary>A newer step of a signal has come. Does nothing once the dispatch has started.</summary>
internal sealed record SupersedeAsked(string DispatchId) : CoordinatorEvent;

/// <summary>Has the running dispatch settle for its best answer after the step in progress, as it would near its deadline.</summary>
internal sealed record HurryAsked : CoordinatorEvent;

/// <summary>The agent's next status shows the effect.</summary>
internal sealed record OverrideAsked(string DeviceId, DeviceMode Mode, long? DurationMs) : CoordinatorEvent;

internal sealed record ClearFaultAsked(string DeviceId) : CoordinatorEvent;

/// <summary>Asks how some devices' needs stand, at most <see cref="NeedQuestion.MaxDevices"/>.</summary>
/// <param name="OfAllAgents">Every agent is asked. Those that have none of the devices give a fresh summary.</param>
internal sealed record NeedsAsked(IReadOnlyList<string> DeviceIds, object? Origin, bool OfAllAgents = false) : CoordinatorEvent;

/// <param name="Need">Null clears it.</param>
internal sealed record NeedChangeAsked(string DeviceId, AskedNeed? Need, object? Origin) : CoordinatorEvent;

/// <summary>Cancels what is not committed, and hands the fleet to its fallbacks.</summary>
internal sealed record ReleaseAsked(string Caller, object? Origin) : CoordinatorEvent;

/// <summary>Removes an agent that has left for good, so that it is no longer missing and others may take its devices.</summary>
internal sealed record ForgetAsked(string Agent) : CoordinatorEvent;
