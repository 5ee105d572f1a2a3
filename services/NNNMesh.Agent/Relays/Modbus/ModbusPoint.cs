using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Modbus;

namespace NNNMesh.Agent.Relays.Modbus;

/// <summary>One device's coil or register, and what to make of its replies. Only its gateway's task calls the methods.</summary>
/// <param name="tell">Passes news on to the device's agent.</param>
internal sealed class ModbusPoint(ModbusAddress address, Func<RelayNews, ValueTask> tell)
{
    /// <summary>Why the last write failed, until the device is in the state that it asked for.</summary>
    private (bool IsOn, string Text)? refusal;

    public ModbusAddress Address => address;

    /// <summary>Its last reading failed. It then waits behind the others, whom its time-outs would hold up.</summary>
    public bool IsFailing { get; private set; }

    public ValueTask TellAsync(RelayNews news) => tell(news);

    public async Task WriteAsync(bool isOn, Func<ModbusRequest, Task<ModbusReply>> ask)
    {
        var reply = await ask(ModbusRequest.ToSwitch(address, isOn));
        refusal = reply.Fault is null ? null : (isOn, Failure("writing", address.Table, address.Address, reply));
    }

    /// <summary>Returns the reply for the state.</summary>
    public async Task<ModbusReply> ReadAsync(Func<ModbusRequest, Task<ModbusReply>> ask)
    {
        // Serial buses lose a frame now and then, which is no reason to dispatch round a device.
        var request = ModbusRequest.ToRead(address.Unit, address.Table, address.Address, count: 1);
        var reply = await ask(request);
        reply = reply.Fault is null || IsFailing ? reply : await ask(request);
        if (reply.Words is not [var value])
        {
            await FailAsync(reply);
        }
        else if (value != address.OnValue && value != address.OffValue)
        {
            await FailAsync(new ModbusReply([], $"the value {value}, which is neither that for on nor that for off"));
        }
        else
        {
            var isOn = value == address.OnValue;
            IsFailing = false;
            refusal = refusal?.IsOn == isOn ? null : refusal;
            await tell(await WithPowerAsync(new RelayNews(isOn) { Complaint = refusal?.Text }, ask));
        }

        return reply;
    }

    public ValueTask FailAsync(ModbusReply reply)
    {
        IsFailing = true;
        return tell(new RelayNews(IsOnline: false) { Complaint = Failure("reading", address.Table, address.Address, reply) });
    }

    private async Task<RelayNews> WithPowerAsync(RelayNews news, Func<ModbusRequest, Task<ModbusReply>> ask)
    {
        if (address.Power is not { } register)
        {
            return news;
        }

        var reply = await ask(ModbusRequest.ToRead(address.Unit, register.Table, register.Address, register.WordCount));
        if (reply.Fault is null && ModbusFrames.PowerKwOf(reply.Words, register) is var powerKw)
        {
            if (Math.Abs(powerKw) <= Limits.MaxReadingKw)
            {
                return news with { PowerKw = powerKw };
            }

            reply = new ModbusReply([], "no plausible power: check its type, word order and scale");
        }

        return news with { Complaint = news.Complaint ?? Failure("reading", register.Table, register.Address, reply) };
    }

    private string Failure(string doing, ModbusTable table, ushort number, ModbusReply reply)
    {
        var name = table == ModbusTable.Coil ? "coil" : $"{table.ToString().ToLowerInvariant()} register";
        return $"{doing} {name} {number} of unit {address.Unit} gave {reply.Fault}";
    }
}
