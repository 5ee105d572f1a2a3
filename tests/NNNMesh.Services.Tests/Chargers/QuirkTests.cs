namespace NNNMesh.Services.Tests.Chargers;

/// <summary>What has been reported of real chargers. Each must still be paused, resumed and measured.</summary>
public sealed class QuirkTests : IAsyncDisposable
{
    private readonly Garage garage = new();

    public ValueTask DisposeAsync() => garage.DisposeAsync();

    [Theory]
    [InlineData("needs-replug-after-stop")]
    [InlineData("zero-ends-transaction")]
    [InlineData("one-timestamp")]
    [InlineData("dated-1970")]
    [InlineData("silent-on-connect")]
    [InlineData("meter-as-object")]
    [InlineData("samples-as-numbers")]
    [InlineData("odd-samples")]
    [InlineData("register-only")]
    [InlineData("takes-watts")]
    public async Task A_charger_with_a_quirk_is_paused_resumed_and_measured(string quirk)
    {
        garage.Settings["NNNMESH_OCPP_SETTLE"] = "1";
        garage.Add("one", quirk);
        await garage.StartAsync();
        await garage.PlugAsync("one");
        await garage.UntilAsync("one", draws: true);
        var openedAt = (await garage.NeedAsync("one"))!.StartTime;

        await garage.DispatchAsync(0);
        await garage.DispatchAsync(1, "one");

        await garage.Rig.UntilAsync("one", device => Math.Abs(device.MeasuredPowerKw - Garage.ChargerKw) < 0.01, "is measured");
        var charger = await garage.Chargers.DoAsync("one");
        Assert.Equal([true, false, true], charger.Switches);
        Assert.Equal(quirk == "takes-watts" ? (7400, "W") : (32, "A"), (charger.Limit, charger.Unit));
        Assert.DoesNotContain("RemoteStopTransaction", charger.Calls);
        Assert.Equal(openedAt, (await garage.NeedAsync("one"))!.StartTime);
        Assert.Empty(garage.Rig.LevelsOf("It is ignored"));
    }

    [Fact]
    public async Task No_pause_is_left_over_to_end_the_sessions_after_a_release()
    {
        garage.Add("one", "zero-ends-transaction");
        await garage.StartAsync();
        await garage.DispatchAsync(0);
        await garage.UntilAsync("one", charger => charger.Limit == 0, "is paused");

        await garage.Rig.Client.ReleaseFleetAsync(new());
        await garage.UntilAsync("one", charger => charger.Limit is null, "has no profile");
        await garage.PlugAsync("one");

        Assert.True((await garage.Chargers.DoAsync("one")).IsDrawing);
    }

    [Theory]
    [InlineData("", 2)]
    [InlineData("no-config", 1)]
    public async Task A_charger_that_reboots_when_its_measurands_are_set_does_so_at_most_once(string option, int boots)
    {
        garage.WriteChargersFile($"identity,quirks\none,{option}\n");
        garage.Add("one", "reboots-on-measurands");
        await garage.StartAsync();
        await garage.UntilAsync("one", charger => charger.Boots == boots, "has booted");
        await garage.PlugAsync("one");

        await garage.DispatchAsync(0);

        Assert.Equal(boots, (await garage.Chargers.DoAsync("one")).Boots);
    }

    [Fact]
    public async Task A_charger_without_profiles_is_stopped_by_the_transaction_that_its_meter_names_after_a_restart()
    {
        garage.WriteChargersFile("identity,quirks\none,remote-stop\n");
        garage.Add("one", "no-profiles");
        await garage.StartAsync();
        await garage.PlugAsync("one");
        await garage.RestartAgentAsync();

        await garage.DispatchAsync(0);
        await garage.DispatchAsync(1, "one");

        var charger = await garage.Chargers.DoAsync("one");
        Assert.Equal([true, false, true], charger.Switches);
        Assert.DoesNotContain("SetChargingProfile", charger.Calls);
    }
}
