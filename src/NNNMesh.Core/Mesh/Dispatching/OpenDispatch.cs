using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>A dispatch from its arrival to its end, through all its attempts.</summary>
internal sealed class OpenDispatch(DispatchAsked asked, DispatchEntry entry, long arrivedAtMs)
{
    public DispatchAsked Asked => asked;

    public DispatchRequest Request => asked.Request;

    /// <summary>As callers see it. It has a result only from the commit on.</summary>
    public DispatchEntry Entry { get; set; } = entry;

    public long ArrivedAtMs => arrivedAtMs;

    public long DeadlineMs => arrivedAtMs + Request.EffectiveTimeoutMs;

    /// <summary>A tick short of the deadline, so that the tick that notices is still in time.</summary>
    public long EndsAtMs => DeadlineMs - Math.Min(MeshTiming.TickMs, Request.EffectiveTimeoutMs / 4);

    /// <summary>When its first run began.</summary>
    public long StartedAtMs { get; set; }

    /// <summary>The write that holds the request, until its caller has heard of that.</summary>
    public long? AcceptedByWrite { get; set; }

    /// <summary>A decision had to be given up because the disk took too long over it.</summary>
    public bool LostTimeToDisk { get; set; }

    /// <summary>A run was begun again, since its survey gave another mean price than the needs had bid in.</summary>
    public bool HasRebid { get; set; }

    public bool IsHurried { get; set; }

    public int Attempts { get; set; }

    public int Rounds { get; set; }

    public int Sweeps { get; set; }
}
