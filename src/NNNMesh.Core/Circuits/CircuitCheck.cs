using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Circuits;

/// <summary>
/// Finds the first reason why a list of circuits is no tree, or else puts it in order. Nothing here recurses.
/// </summary>
internal sealed class CircuitCheck(IReadOnlyList<Circuit> circuits)
{
    private const int None = CircuitTree.None;
    private const int MostNamedInLoop = 5;

    private readonly Dictionary<string, int> indexById = new(StringComparer.Ordinal);
    private int[] parents = [];

    /// <summary>Set once <see cref="Run"/> has found no fault.</summary>
    public Circuit[] DepthFirst { get; private set; } = [];

    public CircuitFault? Run()
    {
        if (circuits.Count > Limits.MaxCircuits)
        {
            return new CircuitFault(Limits.MaxCircuits, "id", $"There may be at most {Limits.MaxCircuits} circuits.");
        }

        var indices = Enumerable.Range(0, circuits.Count);
        parents = new int[circuits.Count];
        return indices.Select(CheckAlone).FirstOrDefault(fault => fault is not null)
            ?? indices.Select(CheckParent).FirstOrDefault(fault => fault is not null)
            ?? Order();
    }

    private static string Kw(double powerKw) => powerKw.ToString("G10", CultureInfo.InvariantCulture);

    private CircuitFault? CheckAlone(int index)
    {
        var circuit = circuits[index];
        if (circuit?.Id is not { Length: > 0 and <= Limits.MaxIdLength } id)
        {
            return new CircuitFault(index, "id", $"A circuit's id must have from 1 to {Limits.MaxIdLength} characters.");
        }

        if (!indexById.TryAdd(id, index))
        {
            var line = circuits[indexById[id]].Line;
            return new CircuitFault(index, "id", $"The circuit '{id}' came before{(line > 0 ? $", on line {line}" : "")}.");
        }

        if (circuit.Meter is { Length: 0 or > Limits.MaxTopicLength })
        {
            var cause = $"The meter of '{id}' must have from 1 to {Limits.MaxTopicLength} characters.";
            return new CircuitFault(index, "meter", cause);
        }

        return CheckFigure("max_kw", circuit.MaxKw)
            ?? CheckFigure("min_kw", circuit.MinKw ?? 0)
            ?? CheckFigure("base_kw", circuit.BaseKw)
            ?? CheckLimits();

        CircuitFault? CheckFigure(string field, double value) =>
            Limits.FigureFault(value) is { } rule ? new CircuitFault(index, field, $"The {field} of '{id}' {rule}.") : null;

        CircuitFault? CheckLimits() => circuit.MinKw > circuit.MaxKw
            ? new CircuitFault(
                index,
                "min_kw",
                $"The limits of '{id}' are the wrong way round: at least {Kw(circuit.MinKw.Value)} kW, "
                    + $"and at most {Kw(circuit.MaxKw)} kW.")
            : null;
    }

    private CircuitFault? CheckParent(int index)
    {
        var circuit = circuits[index];
        parents[index] = None;
        return circuit.Parent is null || indexById.TryGetValue(circuit.Parent, out parents[index])
            ? null
            : new CircuitFault(
                index, "parent", $"The parent of '{circuit.Id}' is '{circuit.Parent}', which is not among the circuits.");
    }

    private CircuitFault? Order()
    {
        var firstChild = new int[circuits.Count];
        var nextSibling = new int[circuits.Count];
        var firstTop = None;
        Array.Fill(firstChild, None);
        for (var i = circuits.Count - 1; i >= 0; i--)
        {
            ref var first = ref parents[i] == None ? ref firstTop : ref firstChild[parents[i]];
            nextSibling[i] = first;
            first = i;
        }

        var ordered = new List<Circuit>(circuits.Count);
        var depths = new int[circuits.Count];
        var waiting = new Stack<int>([firstTop]);
        while (waiting.TryPop(out var index))
        {
            if (index == None)
            {
                continue;
            }

            depths[index] = parents[index] == None ? 1 : depths[parents[index]] + 1;
            if (depths[index] > Limits.MaxCircuitDepth)
            {
                var cause = $"The circuit '{circuits[index].Id}' is more than {Limits.MaxCircuitDepth} circuits deep.";
                return new CircuitFault(index, "parent", cause);
            }

            ordered.Add(circuits[index]);
            waiting.Push(nextSibling[index]);
            waiting.Push(firstChild[index]);
        }

        DepthFirst = [.. ordered];
        return ordered.Count == circuits.Count ? null : LoopAbove(Array.IndexOf(depths, 0));
    }

    /// <summary>A circuit that no top one reaches is in a loop, or hangs from one.</summary>
    private CircuitFault LoopAbove(int index)
    {
        for (var steps = 0; steps < circuits.Count; steps++)
        {
            index = parents[index];
        }

        var loop = new List<int> { index };
        while (parents[loop[^1]] != index)
        {
            loop.Add(parents[loop[^1]]);
        }

        var first = loop.IndexOf(loop.Min());
        var id = circuits[loop[first]].Id;
        var between = loop[(first + 1)..].Concat(loop[..first]).Select(other => $"'{circuits[other].Id}'").ToList();
        var named = string.Join(", ", between.Take(MostNamedInLoop));
        var more = between.Count > MostNamedInLoop ? $" and {between.Count - MostNamedInLoop} more" : "";
        var cause = between.Count == 0
            ? $"The circuit '{id}' is its own parent, which makes a loop."
            : $"The circuit '{id}' feeds itself, in a loop through {named}{more}.";
        return new CircuitFault(loop[first], "parent", cause);
    }
}
