using NNNMesh.Core.Input;

namespace NNNMesh.Core.Methods;

public enum Method
{
    Exact,
    BruteForce,
    Greedy,
    Sdp,
    Hnn,
    NnnC,
    NnnCDa,
    NnnD,
    NnnDDa,
    NnnDFast,
}

/// <summary>The methods as users name them.</summary>
internal static class MethodNames
{
    private static readonly string[] Names = ["exact", "brute-force", "greedy", "sdp", "hnn", "nnn-c", "nnn-c-da", "nnn-d", "nnn-d-da", "nnn-d-fast"];

    public static string Name(this Method method) => Names[(int)method];

    public static bool RunsOnMesh(this Method method) => method is Method.NnnD or Method.NnnDDa or Method.NnnDFast;

    public static bool TakesCircuits(this Method method) => method is Method.Exact or Method.BruteForce or Method.NnnDFast;

    /// <summary>Why a method cannot run on a fleet that has circuits, or null when it can.</summary>
    public static string? CircuitFault(this Method method, bool polishes, bool onMesh) =>
        !method.TakesCircuits()
            ? $"The method {method.Name()} cannot keep to circuits. Use {(onMesh ? "nnn-d-fast" : "exact")}, which does."
        : method == Method.NnnDFast && !polishes
            ? "It is the polish that keeps nnn-d-fast to circuits, so it cannot be left out."
        : null;

    public static Method Parse(string name)
    {
        var index = Array.FindIndex(Names, known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? (Method)index : throw new InputException($"Unknown method '{name}'. The methods are {string.Join(", ", Names)}.", "method");
    }
}
