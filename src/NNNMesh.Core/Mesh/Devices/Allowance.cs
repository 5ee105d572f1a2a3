using NNNMesh.Core.Circuits;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// One agent's part of a circuit that it shares. The allowances of all agents add up to at most the circuit's room.
/// </summary>
/// <param name="AllowedKw">No switch may take what its devices may draw outside this.</param>
/// <param name="KeptKw">Outside this it sheds. Agents shed in turn, so for most it is wider.</param>
/// <param name="SeenRoomKw">
/// The circuit's room as this agent then saw it. Both ranges shrink by whatever it loses of that.
/// </param>
internal sealed record Allowance(string Circuit, KwRange AllowedKw, KwRange KeptKw, KwRange SeenRoomKw)
{
    public bool IsSound => AllowedKw.IsSound && KeptKw.IsSound && SeenRoomKw.IsSound;

    /// <summary>
    /// What others must leave free for it. That is all of it, also beyond what the agent's devices can draw, since an edit
    /// may add one. Only where there is no lower limit do the devices themselves give the end.
    /// </summary>
    public KwRange HeldKw(KwRange fullKw) =>
        AllowedKw.LowKw == -KwRange.NoLimitKw ? AllowedKw with { LowKw = fullKw.LowKw } : AllowedKw;
}

/// <summary>The dispatcher's last word on an agent's circuits. Those that it does not name are the agent's own.</summary>
/// <param name="Covers">A hash of the circuits that the agent then had devices on. For any others it says nothing.</param>
internal sealed record Grant(ulong Covers, IReadOnlyList<Allowance> Shared);
