using System.Diagnostics;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Agent.Running;

/// <summary>
/// The agent's one span in a dispatch's trace, from the first order to the acknowledgement. Only the loop uses it.
/// </summary>
internal sealed class DispatchSpan(AgentOptions options)
{
    // A dry run is never committed, and a failed one just stops, so their spans end after a silence, at their last event.
    private static readonly TimeSpan AfterProposal = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AfterStep = TimeSpan.FromSeconds(60);

    private Activity? span;
    private DateTime lastEventUtc;
    private bool proposed;

    /// <summary>Makes the span current while an order is handled, so that logs carry its trace id.</summary>
    public void Enter(Order order, string traceParent)
    {
        if (order is BeginRun begin)
        {
            if (span is null || begin.Attempt == 0)
            {
                End();
                span = traceParent.Length == 0 ? null : Telemetry.StartSpan("agent", traceParent, ActivityKind.Consumer);
                span?.SetTag("nnnmesh.agent", options.Name);
            }

            span?.SetTag("nnnmesh.epoch", begin.Epoch).SetTag("nnnmesh.neighbours", begin.Place.Neighbours.Count);
            proposed = false;
        }

        if (span is not null && order is BeginRun or StepOrder or Commit)
        {
            (Activity.Current, lastEventUtc) = (span, DateTime.UtcNow);
        }
    }

    public void Note(Report report)
    {
        if (span is null || report is not (Proposal or Acknowledgement))
        {
            return;
        }

        lastEventUtc = DateTime.UtcNow;
        if (report is Proposal proposal)
        {
            proposed = true;
            span.SetTag("nnnmesh.devices", proposal.On.Length)
                .SetTag("nnnmesh.messages", proposal.Messages)
                .SetTag("nnnmesh.bytes", proposal.Bytes);
        }
        else
        {
            End();
        }
    }

    public void EndIfIdle()
    {
        if (span is not null && DateTime.UtcNow - lastEventUtc > (proposed ? AfterProposal : AfterStep))
        {
            End();
        }
    }

    public void End()
    {
        span?.SetEndTime(lastEventUtc).Dispose();
        span = null;
    }
}
