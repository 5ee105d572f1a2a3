using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Devices of 6 kW, each on its own agent unless a test says otherwise. Their clock moves a minute at a time.</summary>
public sealed class NeedTests
{
    private const long Minute = 60_000;
    private const long Hour = 60 * Minute;

    private readonly Dictionary<string, List<long>> ranAt = [];
    private InMemoryMesh mesh = null!;

    private long NowMs => mesh.Network.DeviceClockMs!.Value;

    [Fact]
    public void Under_a_target_of_nothing_a_session_runs_as_late_as_it_can_and_then_stops()
    {
        Start([Load("car")], [new Need("car", Hour, 5 * Hour, 6)]);

        Follow(targetKw: 0, until: 6 * Hour);

        Assert.Equal(60, ranAt["car"].Count);
        Assert.InRange(ranAt["car"][^1], (5 * Hour) - (5 * Minute), (5 * Hour) - Minute);
    }

    [Theory]
    [InlineData(false, 60)]
    [InlineData(true, 360)]
    public void Under_a_high_target_only_a_minimum_runs_beyond_its_need(bool isMinimum, int minutes)
    {
        Start([Load("car")], [new Need("car", Hour, 5 * Hour, 6) { Kind = isMinimum ? NeedKind.Minimum : NeedKind.Session }]);

        Follow(targetKw: 6, until: 6 * Hour);

        Assert.Equal((minutes, isMinimum ? 0 : Hour), (ranAt["car"].Count, ranAt["car"][0]));
    }

    [Fact]
    public void A_daily_need_is_met_on_each_day()
    {
        Start([Load("pump")], [new Need("pump", 23 * Hour, 2 * Hour, 1800) { IsDaily = true, Unit = NeedUnit.Seconds }]);

        Follow(targetKw: 0, until: 51 * Hour);

        Assert.Equal([30, 30, 30], ranAt["pump"].CountBy(atMs => atMs / Need.DayMs).Select(day => day.Value));
        Assert.Equal(new NeedTotals(Met: 3, Missed: 0, Open: 0, AskedKwh: 9, DeliveredKwh: 9), Totals());
    }

    /// <summary>Each agent's own prices would put the dear car first, so this shows that all bid in the fleet's.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void The_first_dispatch_already_prefers_the_more_urgent_car_in_any_currency(double unit)
    {
        Device[] fleet = [Load("soon", 0), Load("later", 0), Load("plain", 3 * unit)];
        Start([fleet[0], fleet[1] with { Cost = 0.01 * unit }, fleet[2]], [Session("soon", 2), Session("later", 9)]);

        var result = mesh.Step(0, 6);

        Assert.Equal(["soon"], Running());
        Assert.True(result.Outcome.Optimal);
        Assert.Equal(1, result.Effort.Attempts);

        // The later car has 8 hours to spare, and the mean price is 0.17 of a unit for each of its 6 kW.
        Assert.Equal(0.17 * 6 / 8.01, result.Urgency / unit, 1e-6);
        Assert.Equal(0, (result.Outcome.Cost - result.Urgency) / unit, 1e-9);
    }

    [Fact]
    public void A_need_is_reported_as_soon_as_the_owner_has_made_it_impossible()
    {
        Start([Load("car")], [Session("car", 8)]);
        Assert.False(FlagsOf("car").IsAtRisk());

        mesh.Tell(new OverrideAsked("car", DeviceMode.Off, (7 * Hour) + (30 * Minute)));
        mesh.Wait(1000);

        Assert.True(FlagsOf("car").IsAtRisk());
        Assert.Equal(3, ViewOf("car").Window!.ReachableAmount, 1e-9);
        Follow(targetKw: 0, until: 9 * Hour);
        Assert.Equal(30, ranAt["car"].Count);
        Assert.True(FlagsOf("car").HasAny(DeviceFlags.NeedMissed));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_forced_need_takes_the_fuse_from_a_dispatched_load_with_no_new_target(int agentCount)
    {
        Start([Load("car", 9), Load("heater")], [Session("car", 30)], agentCount, fuseKw: 7);
        mesh.Step(0, 6);
        Assert.Equal(["heater"], Running());

        mesh.Network.DeviceClockMs = 29 * Hour;
        mesh.Wait(1000);

        Assert.Equal(["car"], Running());
    }

    [Fact]
    public void With_no_target_a_session_runs_once_a_lease_and_its_stagger_have_passed()
    {
        Start([Load("car"), Load("thrifty") with { Fallback = Fallback.Off }], [Session("car", 8), Session("thrifty", 8)]);

        mesh.Wait(50_000);
        Assert.Empty(Running());
        mesh.Wait(45_000);

        Assert.Equal(["car"], Running());
    }

    [Fact]
    public void An_asked_need_takes_the_place_of_the_window_that_it_overlaps_and_the_file_goes_on()
    {
        Start([Load("car")], [new Need("car", Hour, 7 * Hour, 6) { IsDaily = true }]);

        Change("car", new Need("car", 0, 3 * Hour, 3));
        Assert.Equal(default, mesh.View().Agents[0].Range);
        Follow(targetKw: 6, until: 32 * Hour);

        Assert.Equal([(0, 30), (1, 60)], ranAt["car"].CountBy(atMs => atMs / Need.DayMs).Select(day => (day.Key, day.Value)));
    }

    [Fact]
    public void Clearing_skips_one_window_of_the_file_however_often_it_is_asked()
    {
        Start([Load("car")], [new Need("car", Hour, 7 * Hour, 6) { IsDaily = true }]);

        Change("car", need: null);
        Change("car", need: null);
        Follow(targetKw: 6, until: 32 * Hour);

        Assert.Equal((60, 25 * Hour), (ranAt["car"].Count, ranAt["car"][0]));
    }

    [Fact]
    public void A_clock_that_is_set_back_into_a_met_window_does_not_deliver_it_again()
    {
        Start([Load("car")], [new Need("car", Hour, 3 * Hour, 6) { IsDaily = true }]);
        Follow(targetKw: 6, until: (3 * Hour) + Minute);

        AgentOf("car").SetClock(-90 * Minute);
        Follow(targetKw: 6, until: 6 * Hour);

        Assert.Equal(60, ranAt["car"].Count);
    }

    [Theory]
    [InlineData(false, 39, 50, 61)]
    [InlineData(true, 61, 50, 39)]
    public void A_store_is_forced_outside_its_band_and_free_inside(bool isCooling, double empty, double half, double full)
    {
        var store = new Store("tank", 40, 60) { IsCooling = isCooling };
        mesh = new InMemoryMesh([Load("tank")], needs: NeedTable.Of([], [store], UtcZone.Instance), clockStepMs: Minute);
        bool IsOn(double reading, double? targetKw)
        {
            AgentOf("tank").Node!.HearSensor("tank", reading, AgentOf("tank").Now);
            mesh.Wait(200);
            _ = targetKw is { } kw ? mesh.Step(NowMs, kw) : null;
            return Running().Length > 0;
        }

        Assert.Equal([true, false, true], [IsOn(empty, 0), IsOn(half, 0), IsOn(half, 6)]);

        // The old commit must not start it again as soon as it is back inside the band.
        Assert.Equal([false, false], [IsOn(full, 6), IsOn(half, targetKw: null)]);
    }

    [Fact]
    public void The_fleet_can_hold_its_power_until_the_running_car_is_full()
    {
        Start([Load("car")], [Session("car", 8)]);
        mesh.Step(0, 6);
        mesh.Wait(3000);

        var outlook = FleetOutlook.Of(mesh.View(), roomUpKw: 0, roomDownKw: 6);

        Assert.InRange(outlook.PresentSeconds!.Value, 0.84 * 3600, 3600);
        Assert.InRange(outlook.DownSeconds!.Value, 0.84 * 7 * 3600, 7 * 3600);
    }

    private static Device Load(string id, double cost = 1) => new(id, 6, cost) { Circuit = "fuse" };

    private static Need Session(string id, int byHour) => new(id, 0, byHour * Hour, 6);

    private void Start(Device[] fleet, Need[] needs, int? agentCount = null, double? fuseKw = null)
    {
        var circuits = fuseKw is { } maxKw ? CircuitTree.Of([new Circuit("fuse", maxKw)]) : null;
        var table = NeedTable.Of(needs, [], UtcZone.Instance);
        mesh = new InMemoryMesh(fleet, agentCount, circuits: circuits, needs: table, clockStepMs: Minute);
        Array.ForEach(fleet, device => ranAt[device.Id] = []);
    }

    private void Follow(double targetKw, long until)
    {
        for (var atMs = NowMs; atMs < until; atMs += Minute)
        {
            mesh.Step(atMs, targetKw);
            Array.ForEach(Running(), id => ranAt[id].Add(atMs));
        }

        mesh.Network.DeviceClockMs = until;
    }

    private void Change(string id, Need? need)
    {
        mesh.Tell(new NeedChangeAsked(id, need is { } asked ? new AskedNeed(asked, "UTC") : null, Origin: null));
        mesh.Wait(100);
    }

    private NeedTotals Totals()
    {
        mesh.Tell(new NeedsAsked([], Origin: null, OfAllAgents: true));
        mesh.Wait(100);
        return mesh.View().Agents.Single().NeedSummary!.Totals;
    }

    private string[] Running() =>
        [.. mesh.Network.Agents.SelectMany(agent => agent.Relays).Where(relay => relay.Value).Select(relay => relay.Key)];

    private SimulatedAgent AgentOf(string id) => mesh.Network.Agents.Single(agent => agent.Relays.ContainsKey(id));

    private NeedView ViewOf(string id) => AgentOf(id).Node!.NeedOf(id, AgentOf(id).Now);

    /// <summary>As the dispatcher knows them.</summary>
    private DeviceFlags FlagsOf(string id) => mesh.View().Agents.Single(agent => agent.Devices[0].Id == id).Status.Flags[0];
}
