using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Two loads of 50 kW on two agents, of which a target of 50 kW takes the first.</summary>
public sealed class DispatchLifeTests
{
    private static readonly MeshTiming Timing = new();
    private static readonly DispatchRequest Fifty = new(50) { Gamma = 100 };
    private static readonly ReleaseAsked Release = new("a test", Origin: null);

    private readonly Tap tap = new();
    private readonly InMemoryMesh mesh;

    public DispatchLifeTests()
    {
        Device[] fleet = [new("cheap", 50, 1) { Fallback = Fallback.Off }, new("dear", 50, 2) { Fallback = Fallback.Off }];
        mesh = new InMemoryMesh(fleet, linkDelayMs: 5, observer: tap);
    }

    private SimulatedAgent Cheap => mesh.Network.Agents[0];

    private SimulatedDisk Disk => mesh.Network.Dispatcher.Disk;

    private double TruePowerKw => mesh.Network.Agents.Sum(agent => agent.TruePowerKw);

    [Fact]
    public void With_every_device_known_the_range_is_the_power()
    {
        var result = mesh.Run(Fifty);

        Assert.Equal(new PowerRange(50, 50), result.Delivery.Range);
    }

    [Theory]
    [InlineData(true, 100)]
    [InlineData(false, 50)]
    public void The_range_holds_a_crashed_agents_power_and_a_cut_off_ones(bool crashes, double trueKw)
    {
        mesh.Run(Fifty);
        if (crashes)
        {
            Cheap.Crash();
        }
        else
        {
            mesh.Network.Cuts.UnionWith([(Cheap, mesh.Network.Dispatcher), (mesh.Network.Dispatcher, Cheap)]);
        }

        mesh.Wait(Timing.LeaseMs + Timing.StaggerMs + 1000);
        var result = mesh.Run(Fifty);

        Assert.Equal(trueKw, TruePowerKw);
        Assert.Equal(50, result.Outcome.PowerKw);
        Assert.Equal(new PowerRange(50, 100), result.Delivery.Range);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_agent_that_was_counted_at_its_fallback_takes_it_on_its_return(bool dispatcherRestarts)
    {
        mesh.Run(Fifty);
        Cheap.Crash();
        mesh.Wait(Timing.LeaseMs + Timing.StaggerMs + 1000);
        mesh.Run(Fifty);
        if (dispatcherRestarts)
        {
            RestartDispatcher();
        }

        Cheap.Start();
        mesh.Wait(1000);

        Assert.Equal((0, 50), (Cheap.TruePowerKw, TruePowerKw));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_agent_that_no_committed_dispatch_counted_at_its_fallback_keeps_its_command(bool dispatcherRestarts)
    {
        mesh.Run(Fifty);
        Cheap.Crash();
        mesh.Wait(Timing.LeaseMs + Timing.StaggerMs + 1000);
        mesh.Run(Fifty with { DryRun = true });
        Disk.StalledUntilMs = mesh.NowMs + 2000;
        Assert.Equal(DispatchPhase.Failed, mesh.Ask(Fifty with { TimeoutMs = 1000 }, null, TestContext.Current.CancellationToken).Phase);
        mesh.Wait(2000);
        if (dispatcherRestarts)
        {
            RestartDispatcher();
        }

        Cheap.Start();
        mesh.Wait(2 * Timing.StaggerMs);

        Assert.Equal(50, Cheap.TruePowerKw);
    }

    [Theory]
    [InlineData(2700)]
    [InlineData(4500)]
    [InlineData(10_000)]
    public void A_stalled_disk_fails_a_dispatch_by_its_deadline_and_loses_no_agent(long stallMs)
    {
        var askedAtMs = mesh.NowMs;
        Disk.StalledUntilMs = askedAtMs + stallMs;

        var answer = mesh.Ask(Fifty with { TimeoutMs = 1000 }, null, TestContext.Current.CancellationToken);
        Assert.InRange(mesh.NowMs - askedAtMs, 0, 1000);
        Assert.Equal((DispatchPhase.Failed, FailureKind.NotRecorded), (answer.Phase, answer.Failure));

        mesh.Wait(Disk.StalledUntilMs - mesh.NowMs - 1);
        Assert.Equal(WriteQueue.StalledFault, mesh.Status().HistoryFault);
        Assert.All(mesh.View().Agents, agent => Assert.Equal(Presence.Live, agent.Presence));

        mesh.Wait(1000);
        Assert.Empty(tap.Switches);
        Assert.Null(mesh.Status().HistoryFault);
        Assert.Equal((DispatchPhase.Failed, null), (Disk.Find(answer.Id)!.Phase, Disk.Find(answer.Id)!.Result));
    }

    [Fact]
    public void A_decision_that_grew_old_on_the_disk_is_made_again_while_there_is_time()
    {
        Disk.StalledUntilMs = mesh.NowMs + 4500;

        var result = mesh.Run(Fifty);

        Assert.Equal((2, 50, 50), (result.Effort.Attempts, result.Delivery.AcknowledgedPowerKw, TruePowerKw));
    }

    [Fact]
    public void A_commit_that_the_network_holds_past_the_deadline_switches_nothing()
    {
        tap.OnSending = (_, message) =>
        {
            mesh.Network.DelayMs = (_, _) => message is Commit ? 1200 : 5;
            return message;
        };

        var answer = mesh.Ask(Fifty with { TimeoutMs = 1000 }, null, TestContext.Current.CancellationToken);
        mesh.Wait(3000);

        Assert.Empty(tap.Switches);
        Assert.Equal(new PowerRange(0, 50), answer.Result!.Delivery.Range);
        Assert.Equal([ShareOutcome.NotApplied, ShareOutcome.NotApplied], Disk.Find(answer.Id)!.Result!.Shares.Select(share => share.Outcome));
    }

    [Fact]
    public void An_acknowledgement_that_comes_after_the_result_brings_the_record_up_to_date()
    {
        tap.OnSending = (_, message) =>
        {
            mesh.Network.DelayMs = (_, _) => message is Acknowledgement ? 1200 : 5;
            return message;
        };

        var answer = mesh.Ask(Fifty with { TimeoutMs = 1000 }, null, TestContext.Current.CancellationToken);
        mesh.Wait(1000);

        var stored = Disk.Find(answer.Id)!.Result!.Delivery;
        Assert.Equal((0, 2), (answer.Result!.Delivery.AcknowledgedPowerKw, answer.Result.Delivery.UnacknowledgedCount));
        Assert.Equal((50, 0, new PowerRange(50, 50)), (stored.AcknowledgedPowerKw, stored.UnacknowledgedCount, stored.Range));
        Assert.Equal(stored, mesh.Status().LastCommanded!.Result!.Delivery);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_release_reaches_an_agent_that_was_away_through_a_restart_and_through_a_later_dispatch(bool dispatchesAgain)
    {
        mesh.Run(Fifty);
        Cheap.Crash();
        mesh.Tell(Release);
        mesh.Wait(100);
        RestartDispatcher();
        Assert.True(mesh.Status().IsReleased);
        if (dispatchesAgain)
        {
            mesh.Run(Fifty with { TargetKw = 100 });
        }

        Cheap.Start();
        mesh.Wait(Timing.StaggerMs + 1000);

        Assert.Equal((0, dispatchesAgain ? 50 : 0), (Cheap.TruePowerKw, TruePowerKw));
        Assert.Equal(!dispatchesAgain, mesh.Status().IsReleased);
    }

    [Fact]
    public void A_release_does_not_wait_for_the_disk_and_says_that_it_is_not_stored()
    {
        mesh.Run(Fifty);
        Disk.StalledUntilMs = long.MaxValue;
        var answers = new List<ReleaseAnswered>();
        mesh.Network.Dispatcher.CarriedOut += effect => answers.AddRange(new[] { effect }.OfType<ReleaseAnswered>());

        mesh.Tell(Release);
        mesh.Wait(Timing.StaggerMs + 1000);

        Assert.Equal(0, TruePowerKw);
        Assert.Equal(WriteQueue.StalledFault, Assert.Single(answers).Fault);
    }

    [Fact]
    public void A_fleet_is_released_although_a_mode_opposes_a_fallback()
    {
        mesh.Run(Fifty);
        mesh.Tell(new OverrideAsked("cheap", DeviceMode.On, DurationMs: null));

        mesh.Tell(Release);
        mesh.Wait(Timing.StaggerMs + 1000);

        Assert.Equal((true, false, 50), (mesh.Status().IsReleased, mesh.Status().UnderCommand, TruePowerKw));
        Assert.Equal(new PowerRange(50, 50), mesh.View().Agents[0].Range);
    }

    private void RestartDispatcher()
    {
        mesh.Network.Dispatcher.Crash();
        mesh.Network.Dispatcher.Start();
        mesh.Wait(1000);
    }
}
