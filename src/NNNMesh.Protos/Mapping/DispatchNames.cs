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

    private static string Spell(string member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member);
}
