using NNNMesh.Core.Mesh.Agents;

namespace NNNMesh.Agent.Needs;

/// <summary>Allows some lines a minute, so that a fault of a whole fleet does not flood the log.</summary>
internal sealed class LogQuota(int linesPerMinute = 10)
{
    private const long MinuteMs = 60_000;

    private long renewsAtMs;
    private int linesLeft;

    public bool Take(AgentTime now)
    {
        if (now.NetworkMs >= renewsAtMs)
        {
            renewsAtMs = now.NetworkMs + MinuteMs;
            linesLeft = linesPerMinute;
        }

        var isAllowed = linesLeft > 0;
        linesLeft -= isAllowed ? 1 : 0;
        return isAllowed;
    }
}
