using System.Globalization;
using System.Text;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>The tool follows a signal on relays behind Mosquitto, with and without a meter at the grid connection.</summary>
public sealed class SiteMeterTests : IAsyncDisposable
{
    private const string Topic = "grid/power";

    private readonly RelaySite site = new();
    private readonly List<EmulatedRelay> loads = [];
    private readonly CancellationTokenSource ended = new();

    /// <summary>Null while the meter is silent.</summary>
    private double? otherKw;

    private double FleetKw => loads.Sum(load => load.Model.DrawKw);

    public ValueTask DisposeAsync()
    {
        ended.Dispose();
        return site.DisposeAsync();
    }

    [Fact]
    public async Task A_site_follows_its_solar_surplus_and_falls_back_on_its_own_figures_while_the_meter_is_stale()
    {
        await StartAsync(drawKw: 2);
        otherKw = -4.3;
        await using var tool = Track("--base", "0", "--step", "0.2", "--meter-delay", "0.5", "--meter-stale", "3", "--meter-field", "ENERGY.Power");
        var metering = MeterAsync();

        await UntilFleetDrawsAsync(4);
        otherKw = -8.1;
        await UntilFleetDrawsAsync(8);
        otherKw = null;
        await UntilFleetDrawsAsync(0);
        await tool.WaitForAsync($"The meter on '{Topic}' is stale");
        otherKw = -2;
        await UntilFleetDrawsAsync(2);
        await tool.WaitForAsync("is back");

        await ended.CancelAsync();
        await metering;
    }

    [Fact]
    public async Task A_payload_without_the_power_is_named_and_passes_for_no_reading()
    {
        await StartAsync(drawKw: 2);
        otherKw = -4;
        await using var tool = Track("--base", "2", "--step", "0.2", "--meter-stale", "1", "--meter-field", "Power");
        var metering = MeterAsync();

        await tool.WaitForAsync("has no number at 'Power'");
        await tool.WaitForAsync("is stale");
        await UntilFleetDrawsAsync(2);

        await ended.CancelAsync();
        await metering;
    }

    [Fact]
    public async Task The_measured_precision_shows_what_the_counted_one_hides()
    {
        await StartAsync(drawKw: 1.2, useListedPower: true);
        await site.Rig.DispatchAsync(10);
        await AgentRig.UntilAsync(async () => Math.Abs((await site.Rig.StatusAsync()).Devices.MeteredPowerKw - 6) < 1e-9, "all measure");

        var start = ToolRun.StartInfo("track", "-", "--server", $"{site.Rig.Address}", "--base", "0", "--range", "10", "--json");
        var summary = (await ToolRun.Of(start, "1\n")).Json;

        Assert.Equal(1, summary.GetProperty("precision").GetDouble(), 9);
        Assert.Equal(0.6, summary.GetProperty("measuredPrecision").GetDouble(), 9);
    }

    [Theory]
    [InlineData("--meter grid/#", "--meter must")]
    [InlineData("--meter grid", "set --mqtt-url")]
    [InlineData("- --range 1 --meter-invert", "needs --meter TOPIC")]
    [InlineData("--meter grid --mqtt-url 127.0.0.1:1 --meter-unit mW", "must be W, kW or MW")]
    [InlineData("--meter grid --mqtt-url 127.0.0.1:1 --meter-deadband -1", "must not be negative")]
    [InlineData("--meter grid --mqtt-url 127.0.0.1:1 --dry-run", "cannot go with --speed or --dry-run")]
    [InlineData("", "Only with --meter may it be left out")]
    public async Task A_meter_that_makes_no_sense_is_refused(string flags, string message)
    {
        string[] given = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        var run = await ToolRun.Of(["track", "--server", "127.0.0.1:1", "--base", "0", .. given]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
    }

    private async Task StartAsync(double drawKw, bool useListedPower = false)
    {
        for (var number = 1; number <= 5; number++)
        {
            loads.Add(site.Add("tasmota", $"load{number}", 2000, device => device with { Cost = 0.01, UseListedPower = useListedPower }));
            loads[^1].Model.LoadKw = drawKw;
        }

        await site.StartAsync();
    }

    private ServiceProcess Track(params string[] flags) =>
        ServiceProcess.Start("nnnmesh", ["track", "--server", $"{site.Rig.Address}", "--meter", Topic, "--mqtt-url", $"{site.Broker.Url}", .. flags]);

    private Task UntilFleetDrawsAsync(double powerKw) => AgentRig.UntilAsync(() => FleetKw == powerKw, $"the fleet draws {powerKw} kW");

    private async Task MeterAsync()
    {
        while (!ended.IsCancellationRequested)
        {
            if (otherKw + FleetKw is { } siteKw)
            {
                var watts = Math.Round(1000 * siteKw).ToString(CultureInfo.InvariantCulture);
                await site.PublishAsync((Topic, Encoding.UTF8.GetBytes($$$"""{"ENERGY":{"Power":{{{watts}}}}}""")));
            }

            await Task.Delay(100, CancellationToken.None);
        }
    }
}
