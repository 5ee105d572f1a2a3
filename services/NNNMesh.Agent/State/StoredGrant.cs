using System.Text.Json.Serialization;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.State;

/// <summary>The agent's allowances on the circuits that it shares. They hold while no dispatcher can be reached.</summary>
internal sealed record StoredGrant(ulong Covers, IReadOnlyList<StoredAllowance> Shared)
{
    [JsonIgnore]
    public bool IsSound => Shared.All(allowance => allowance?.ToMemory().IsSound == true);

    public static StoredGrant Of(Grant grant) => new(grant.Covers, [.. grant.Shared.Select(StoredAllowance.Of)]);

    public Grant ToMemory() => new(Covers, [.. Shared.Select(allowance => allowance.ToMemory())]);
}

internal sealed record StoredAllowance(
    string Circuit,
    double AllowedLowKw,
    double AllowedHighKw,
    double KeptLowKw,
    double KeptHighKw,
    double SeenRoomLowKw,
    double SeenRoomHighKw)
{
    public static StoredAllowance Of(Allowance allowance) => new(
        allowance.Circuit,
        allowance.AllowedKw.LowKw,
        allowance.AllowedKw.HighKw,
        allowance.KeptKw.LowKw,
        allowance.KeptKw.HighKw,
        allowance.SeenRoomKw.LowKw,
        allowance.SeenRoomKw.HighKw);

    public Allowance ToMemory() =>
        new(Circuit, new(AllowedLowKw, AllowedHighKw), new(KeptLowKw, KeptHighKw), new(SeenRoomLowKw, SeenRoomHighKw));
}
