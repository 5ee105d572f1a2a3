using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

/// <summary>A dispatch at one moment. Several threads read it, so none of its parts may be changed.</summary>
internal sealed record StoredDispatch(DispatchRecord Record, IReadOnlyList<Stage> Stages, IReadOnlyList<Share> Shares)
{
    public long Sequence => DispatchEntry.SequenceOf(Record.Id);

    public bool IsFinal => Record.State >= DispatchState.Completed;

    /// <summary>Some agent has not said whether it applied the commit.</summary>
    public bool IsUnsettled => Shares.Any(share => share.Outcome == ShareOutcome.Commanded);

    public bool Commanded => Record is { Outcome: not null, Settings.DryRun: false };
}
