using System.Text.Json;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>The dispatch API's enums as people and JSON read them: NotApplied is "not-applied".</summary>
internal static class DispatchNames
{
    public static string Name(this DispatchState state) => Spell(state.ToString());

    public static string Name(this StageKind kind) => Spell(kind.ToString());

    public static string Name(this ShareState state) => Spell(state.ToString());

    public static string Name(this AgentState state) => Spell(state.ToString());

    public static string Name(this DeviceFilter filter) => filter == DeviceFilter.Unspecified ? "all" : Spell(filter.ToString());

    public static string Name(this RelayFault fault) => fault == RelayFault.Unspecified ? "none" : Spell(fault.ToString());

    /// <summary>Why a need is at risk, as a clause.</summary>
    public static string Reason(this NeedObstacle obstacle) => obstacle switch
    {
        NeedObstacle.Owner => "its owner keeps it off",
        NeedObstacle.Unavailable => "it is unavailable",
        NeedObstacle.Relay => "its relay has a fault",
        NeedObstacle.Circuit => "a circuit has no room for it",
        _ => "too little time is left",
    };

    private static string Spell(string member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member);
}
