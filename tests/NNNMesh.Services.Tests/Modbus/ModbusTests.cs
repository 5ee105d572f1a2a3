using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;

namespace NNNMesh.Services.Tests.Modbus;

/// <summary>Judged by what pymodbus holds, and by the writes that reached it.</summary>
public sealed class ModbusTests : IAsyncDisposable
{
    private readonly PumpStation station = new();

    public ValueTask DisposeAsync() => station.DisposeAsync();

    [Fact]
    public async Task Coils_and_registers_are_switched_and_read_back_over_one_connection()
    {
        station.Add("coil", "1/coil/3");
        station.Add("inverted", "2/4?on=0&off=1", host: "b");
        station.Add("register", "1/holding/10?on=0x47F");
        station.Add("multiple", "2/holding/11?write=16", host: "b");
        await station.StartAsync();
        await station.UntilConfirmedAsync("inverted", isOn: true);

        Assert.Equal(4, (await station.Rig.DispatchAsync(16)).Length);
        await Task.WhenAll(((string[])["coil", "register", "multiple"]).Select(id => station.UntilConfirmedAsync(id, isOn: true)));
        Assert.Equal(0x47F, (await station.LookAsync("holding", 10)).Value);
        Assert.Equal(["coil"], await station.Rig.DispatchAsync(4));
        await Task.WhenAll(((string[])["inverted", "register", "multiple"]).Select(id => station.UntilConfirmedAsync(id, isOn: false)));

        var truth = await station.LookAsync();
        string[] expected =
        [
            "unit 1 function 5 at 3: 1", "unit 1 function 6 at 10: 0", "unit 1 function 6 at 10: 1151",
            "unit 2 function 16 at 11: 0", "unit 2 function 16 at 11: 1", "unit 2 function 5 at 4: 1",
        ];
        Assert.Equal(expected, truth.Writes.Distinct().Order(StringComparer.Ordinal));
        Assert.Equal(1, truth.Connections);
    }

    [Fact]
    public async Task A_power_is_read_in_its_stated_type_word_order_and_scale()
    {
        station.Add("u16", "1/0?power=input/0&type=u16&scale=0.1kW");
        station.Add("i16", "1/1?power=holding/0&type=i16&scale=-1W");
        station.Add("u32", "1/2?power=input/2&type=u32&words=high-first&scale=0.01W");
        station.Add("i32", "1/3?power=input/4&type=i32&words=low-first&scale=-0.01W");
        station.Add("f32", "1/4?power=input/6&type=f32&words=low-first&scale=1kW");
        await station.StartAsync();
        await station.Rig.DispatchAsync(20);

        // Each is 3.5 kW: 35, -3,500, 350,000, -350,000 and 3.5.
        await station.SetAsync("input", 0, 35, 0, 0x0005, 0x5730, 0xA8D0, 0xFFFA, 0x0000, 0x4060);
        await station.SetAsync("holding", 0, 0xF254);

        foreach (var id in (string[])["u16", "i16", "u32", "i32", "f32"])
        {
            await station.Rig.UntilAsync(id, device => Math.Abs(device.MeasuredPowerKw - 3.5) < 1e-9, "is measured");
        }
    }

    [Fact]
    public async Task Exceptions_and_time_outs_are_named_faults_and_the_rest_goes_on()
    {
        station.TimeoutMs = 1000;
        station.Add("no-address", "1/coil/500");
        station.Add("no-unit", "9/coil/0");
        station.Add("odd-value", "1/holding/5?on=7&off=3");
        station.Add("no-meter", "1/coil/1?power=input/900&type=u16&scale=1W");
        await station.StartAsync();

        await UntilNamedAsync("no-address", RelayFault.Offline, "reading coil 500 of unit 1 gave exception 2, illegal data address");
        await UntilNamedAsync("no-unit", RelayFault.Offline, "reading coil 0 of unit 9 gave no answer within 1 s");
        await UntilNamedAsync(
            "odd-value", RelayFault.Offline, "reading holding register 5 of unit 1 gave the value 0, which is neither");
        await UntilNamedAsync("no-meter", RelayFault.Unspecified, "reading input register 900 of unit 1 gave exception 2");
        Assert.Equal(["no-meter"], await station.Rig.DispatchAsync(16));
        await station.UntilConfirmedAsync("no-meter", isOn: true);
        Assert.Equal(["unit 1 function 5 at 1: 1"], (await station.LookAsync()).Writes.Distinct());
    }

    [Fact]
    public async Task A_restart_of_the_agent_writes_nothing()
    {
        await StartWithOneOfTwoOnAsync();
        var before = (await station.LookAsync()).Writes;

        await station.Rig.LeaveAsync("a");
        await station.StartAgentsAsync();
        await station.UntilConfirmedAsync("on", isOn: true);
        Assert.Equal(["on"], await station.Rig.DispatchAsync(4));

        Assert.Equal(before, (await station.LookAsync()).Writes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task After_a_restart_of_the_server_only_a_coil_that_it_lost_is_written(bool keepsCoils)
    {
        await StartWithOneOfTwoOnAsync();

        station.KillServer();
        await UntilNamedAsync("on", RelayFault.Offline, "no connection to 127.0.0.1:");
        await station.StartServerAsync(keptCoil: keepsCoils ? 0 : null);

        await station.UntilConfirmedAsync("on", isOn: true);
        await station.UntilConfirmedAsync("off", isOn: false);
        await AgentRig.UntilAsync(async () => (await station.LookAsync()).Value == 1, "the coil is on");
        Assert.Equal(keepsCoils ? [] : ["unit 1 function 5 at 0: 1"], (await station.LookAsync()).Writes.Distinct());
    }

    [Fact]
    public async Task Behind_a_fuse_off_is_written_before_on()
    {
        station.FuseKw = 5;
        station.Add("next", "1/0", powerKw: 3);
        station.Add("old", "1/1");
        await station.StartAsync();
        Assert.Equal(["old"], await station.Rig.DispatchAsync(4));
        await station.UntilConfirmedAsync("old", isOn: true);

        Assert.Equal(["next"], await station.Rig.DispatchAsync(3));

        await station.UntilConfirmedAsync("next", isOn: true);
        string[] expected = ["unit 1 function 5 at 1: 1", "unit 1 function 5 at 1: 0", "unit 1 function 5 at 0: 1"];
        Assert.Equal(expected, (await station.LookAsync()).Writes.Distinct());
    }

    private async Task StartWithOneOfTwoOnAsync()
    {
        station.Add("on", "1/0");
        station.Add("off", "1/1");
        await station.StartAsync();
        Assert.Equal(["on"], await station.Rig.DispatchAsync(4));
        await station.UntilConfirmedAsync("on", isOn: true);
    }

    private Task UntilNamedAsync(string id, RelayFault fault, string advice) => station.Rig.UntilAsync(
        id,
        device => device.RelayFault == fault && device.RelayAdvice.StartsWith(advice, StringComparison.Ordinal),
        $"says '{advice}'");
}
