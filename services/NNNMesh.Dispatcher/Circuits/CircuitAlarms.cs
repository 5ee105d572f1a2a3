using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Operations;

namespace NNNMesh.Dispatcher.Circuits;

/// <summary>Logs each overload, and a fault in the agents' circuits, once when it begins and once when it ends.</summary>
internal sealed class CircuitAlarms(ILogger logger)
{
    /// <summary>A long chain may be overloaded all at once. Beyond so many, only their number is logged.</summary>
    public const int MostNamed = 20;

    private readonly HashSet<string> named = [];
    private int unnamedCount;
    private string? lastFault;

    public void Take(IReadOnlyList<CircuitView> circuits, string? fault)
    {
        TakeFault(fault);

        // Circuits that make no tree have no loads, which does not mean that an overload is over.
        if (circuits.Count > 0 || fault is null)
        {
            TakeOverloads([.. circuits.Where(view => view.IsOverloaded)]);
        }
    }

    private void TakeFault(string? fault)
    {
        if (fault is not null && fault != lastFault)
        {
            logger.CircuitsFailed(fault);
        }
        else if (fault is null && lastFault is not null)
        {
            logger.CircuitsRecovered();
        }

        lastFault = fault;
    }

    private void TakeOverloads(List<CircuitView> overloaded)
    {
        foreach (var id in named.Except(overloaded.Select(view => view.Circuit.Id)).ToList())
        {
            named.Remove(id);
            logger.OverloadEnded(id);
        }

        foreach (var view in overloaded)
        {
            if (named.Count < MostNamed && named.Add(view.Circuit.Id))
            {
                logger.OverloadBegan(view.Circuit.Id, view.LoadKw, CircuitStatuses.LimitKw(view));
            }
        }

        if (overloaded.Count - named.Count != unnamedCount)
        {
            unnamedCount = overloaded.Count - named.Count;
            logger.MoreOverloads(unnamedCount);
        }
    }
}
