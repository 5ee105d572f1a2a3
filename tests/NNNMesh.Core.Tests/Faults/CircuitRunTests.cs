using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Faults;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Faults;

/// <summary>Most tests take one safeguard of the circuits out, and the checker must notice.</summary>
public sealed class CircuitRunTests
{
    private const int MostSeeds = 200;

    [Fact]
    public void A_swap_that_sends_on_without_waiting_for_off_is_caught() => AssertCaught(run => run.Tamper = (from, message) =>
    {
        if (message is Acknowledgement { Status.Flags: var flags } && flags.Any(each => each.HasAny(DeviceFlags.Moving)))
        {
            var agent = (SimulatedAgent)from.Owner;
            foreach (var (device, _) in agent.Devices.Zip(flags).Where(pair => pair.Second.HasAny(DeviceFlags.Queued)))
            {
                agent.Driver!.Send(device, new RelayRequest(RelayAction.SwitchOn));
            }
        }

        return message;
    });

    [Fact]
    public void An_agent_that_reports_room_free_before_its_relay_has_confirmed_is_caught()
    {
        static DeviceStatus AtRest(DeviceStatus status) =>
            status with { Flags = Array.ConvertAll(status.Flags, flags => flags & ~DeviceFlags.Moving) };

        AssertCaught(run => run.Tamper = (_, message) => message switch
        {
            Acknowledgement report => report with { Status = AtRest(report.Status) },
            StatusReport report => report with { Status = AtRest(report.Status) },
            _ => message,
        });
    }

    [Fact]
    public void Allowances_that_add_up_to_more_than_the_limit_are_caught() => AssertCaught(run => run.Tamper = (_, message) =>
        message is AllowanceOrder order
            ? order with { Shared = [.. order.Shared.Select(allowance => allowance with { AllowedKw = allowance.SeenRoomKw })] }
            : message);

    [Fact]
    public void A_dispatcher_that_forgets_what_a_missing_agent_holds_is_caught() => AssertCaught(run => run.Mesh.Dispatcher.Distort = effect =>
        effect is WriteHistory { Write: { Roster: { } roster } write }
            ? new WriteHistory(write with { Roster = [.. roster.Select(agent => agent with { Wiring = Wiring.None, Holdings = [] })] })
            : effect);

    /// <summary>A generator was shed for its own export limit, before its agent knew that a neighbour's load counted on it.</summary>
    [Fact]
    public void An_agent_stops_no_generator_before_it_knows_who_shares_its_circuits() =>
        Assert.Null(Record.Exception(new CircuitRun(seed: 617, trace: null).Run));

    /// <summary>A generator that had to run narrowed its circuit's reach, so the plan asked again and again for a move that it never allowed.</summary>
    [Fact]
    public void A_generator_that_is_to_stop_does_not_keep_the_allowances_from_settling() =>
        Assert.Null(Record.Exception(new CircuitRun(seed: 13134, trace: null).Run));

    /// <summary>A relay that was being shed went off by itself, while a repeat of its command to go on was still on the way.</summary>
    [Fact]
    public void Room_is_not_given_away_while_a_repeated_command_may_land() =>
        Assert.Null(Record.Exception(new CircuitRun(seed: 84275, trace: null).Run));

    private static void AssertCaught(Action<CircuitRun> weaken)
    {
        for (var seed = 1UL; seed <= MostSeeds; seed++)
        {
            var run = new CircuitRun(seed, trace: null);
            weaken(run);
            if (Record.Exception(run.Run) is BrokenPromiseException { Promise: Promise.KeepsCircuits } caught
                && caught.Message.Contains("past its limit", StringComparison.Ordinal))
            {
                return;
            }
        }

        Assert.Fail($"No overload was noticed in {MostSeeds} runs.");
    }
}
