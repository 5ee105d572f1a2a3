using System.Globalization;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

/// <summary>A dispatch at one moment. Several threads read it, so none of its parts may be changed.</summary>
internal sealed record StoredDispatch(DispatchRecord Record, IReadOnlyList<Stage> Stages, IReadOnlyList<Share> Shares)
{
    public long Sequence => SequenceOf(Record.Id);

    public bool IsFinal => Record.State >= DispatchState.Completed;

    /// <summary>Some agent has not said whether it applied the commit.</summary>
    public bool IsUnsettled => Shares.Any(share => share.State == ShareState.Commanded);

    public bool Commanded => Record is { Outcome: not null, Settings.DryRun: false };

    /// <summary>The sequence orders dispatches. The random part tells them from those of another history, which an agent may remember.</summary>
    public static string NewId(long sequence) => $"{sequence}-{Random.Shared.GetHexString(8, lowercase: true)}";

    /// <summary>0 for text that is no id.</summary>
    public static long SequenceOf(string id) =>
        long.TryParse(id.AsSpan(0, Math.Max(0, id.IndexOf('-', StringComparison.Ordinal))), NumberStyles.None, CultureInfo.InvariantCulture, out var sequence) ? sequence : 0;

    public StoredDispatch With(Action<DispatchRecord> change)
    {
        var record = Record.Clone();
        change(record);
        return this with { Record = record };
    }
}
