using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Dispatcher.Agents;

/// <summary>Each agent's present stream. Whatever still arrives on an earlier one is dropped. Only the loop uses it.</summary>
internal sealed class AgentStreams(Switchboard switchboard)
{
    private readonly Dictionary<string, AgentStream> byAgent = [];

    public bool IsPresent(AgentStream stream) => byAgent.GetValueOrDefault(stream.Agent) == stream;

    public void Add(AgentStream stream)
    {
        if (byAgent.GetValueOrDefault(stream.Agent) is { } earlier)
        {
            earlier.Send(new Refusal($"Another connection has registered as '{stream.Agent}'. Do two agents share the name?"));
            earlier.Close();
        }

        byAgent[stream.Agent] = stream;
    }

    public void Send(string agent, Order order, string traceParent)
    {
        if (byAgent.GetValueOrDefault(agent) is not { } stream)
        {
            return;
        }

        if (order is Assignment assignment)
        {
            switchboard.Assign(agent, assignment);
        }

        stream.Send(order, traceParent);
    }

    public void Close(string agent)
    {
        if (byAgent.Remove(agent, out var stream))
        {
            stream.Close();
            switchboard.Drop(agent);
        }
    }
}
