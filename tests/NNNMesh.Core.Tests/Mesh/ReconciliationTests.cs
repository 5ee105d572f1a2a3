using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>The dispatcher starts on a history whose third dispatch was committing to two agents.</summary>
public sealed class ReconciliationTests
{
    private readonly Coordinator coordinator;

    public ReconciliationTests()
    {
        Share[] shares =
        [
            new("east", ["a", "b"], ShareOutcome.Commanded) { Choices = [Choice.On, Choice.Off], PendingKw = 1.5 },
            new("west", ["c"], ShareOutcome.Commanded) { Choices = [Choice.On], PendingKw = 4 },
        ];
        var outcome = new Outcome(Method.NnnDFast, 5.5, 1, 2, 2, 5.5, StopReason.Optimal, 1);
        var result = new DispatchResult(outcome, 2, new DispatchEffort(1, 0, 1, 0, 0), new DeliveryTotals { UnacknowledgedCount = 3 }, shares);
        var committing = new DispatchEntry("3-0000000f", DispatchPhase.Committing, IsDryRun: false, Origin: null) { Result = result };
        var recovered = new RecoveredState { LastSequence = 3, LastCommanded = committing, Unsettled = [committing] };
        coordinator = new Coordinator(new CoordinatorOptions(), recovered, nowMs: 0);
    }

    private DispatchEntry Last => coordinator.Status(nowMs: 0).LastCommanded!;

    [Theory]
    [InlineData("3-0000000f", nameof(ShareOutcome.Acknowledged), 4)]
    [InlineData("1-0000000f", nameof(ShareOutcome.NotApplied), 0)]
    [InlineData("", nameof(ShareOutcome.NotApplied), 0)]
    [InlineData("4-0000000f", nameof(ShareOutcome.Commanded), 0)]
    public void An_agents_last_commit_settles_its_own_share_only(string lastAppliedId, string expected, double acknowledgedKw)
    {
        var epoch = Greet(lastAppliedId);

        coordinator.Handle(new ReportArrived("west", new Pulse(epoch, null, [], null)), nowMs: 0);

        Assert.Equal(DispatchPhase.Interrupted, Last.Phase);
        Assert.Equal([ShareOutcome.Commanded, Enum.Parse<ShareOutcome>(expected)], Last.Result!.Shares.Select(share => share.Outcome));
        Assert.Equal(acknowledgedKw, Last.Result.Delivery.AcknowledgedPowerKw);
        Assert.Equal(acknowledgedKw > 0 ? 2 : 3, Last.Result.Delivery.UnacknowledgedCount);
    }

    [Fact]
    public void A_hello_settles_nothing_until_its_sender_answers()
    {
        Greet(lastAppliedId: "");

        Assert.Equal([ShareOutcome.Commanded, ShareOutcome.Commanded], Last.Result!.Shares.Select(share => share.Outcome));
    }

    private long Greet(string lastAppliedId)
    {
        var status = new DeviceStatus([DeviceFlags.On], [], [], UnderCommand: true);
        var hello = new Hello("west", "", 1, [new DeviceEntry("c", 4, Fallback.Hold)], status, lastAppliedId);
        var orders = coordinator.Handle(new ReportArrived("west", hello), nowMs: 0).OfType<SendOrder>();
        return orders.Select(send => send.Order).OfType<Assignment>().Single().Epoch;
    }
}
