using NNNMesh.Agent.Running;
using NNNMesh.Core.Problems;

namespace NNNMesh.Services.Tests.Agents;

public sealed class RehearsalTests
{
    [Fact]
    public void The_rehearsal_goes_all_the_way_to_a_proved_and_acknowledged_answer()
    {
        var result = Rehearsal.Run()?.Result;

        Assert.NotNull(result);
        Assert.Equal(StopReason.Optimal, result.Outcome.StopReason);
        Assert.Equal(2, result.Shares.Count(share => share.TookPart));
        Assert.Equal(0, result.Delivery.UnacknowledgedCount);
    }
}
