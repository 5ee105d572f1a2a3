using NNNMesh.Core.Input;
using NNNMesh.Files.Modbus;

namespace NNNMesh.Files.Tests.Modbus;

public sealed class ModbusTopicTests
{
    [Theory]
    [InlineData("10.0.0.7/3/coil/12", "10.0.0.7", 502, 3, 12)]
    [InlineData("plc.example.com:5020/255/0x10", "plc.example.com", 5020, 255, 16)]
    [InlineData("7", null, null, 1, 7)]
    public void A_coil_is_found(string topic, string? host, int? port, int unit, int coil)
    {
        var address = ModbusTopic.Parse(topic);

        Assert.Equal((host, port), (address.Server?.Host, address.Server?.Port));
        Assert.Equal((unit, ModbusTable.Coil, coil), (address.Unit, address.Table, address.Address));
    }

    [Fact]
    public void A_register_has_its_values_and_its_meter()
    {
        var address = ModbusTopic.Parse("h/1/holding/100?on=2&off=1&write=16&power=input/30&type=f32&words=low-first&scale=10W");

        Assert.Equal((2, 1, true), (address.OnValue, address.OffValue, address.WritesMultiple));
        Assert.Equal(new PowerRegister(ModbusTable.Input, 30, RegisterType.F32, IsLowWordFirst: true, 0.01), address.Power);
    }

    [Theory]
    [InlineData("h/1/input/0", "cannot be written")]
    [InlineData("h/256/coil/0", "the unit")]
    [InlineData("h/1/coil/65536", "the address")]
    [InlineData("h/coil/0", "no Modbus address")]
    [InlineData("h/1/coil/0?on=0", "same value")]
    [InlineData("h/1/coil/0?colour=red", "has the option")]
    [InlineData("h/1/coil/0?power=input/3&scale=1W", "type")]
    [InlineData("h/1/coil/0?power=input/3&type=u32&scale=1W", "word order")]
    [InlineData("h/1/coil/0?power=input/3&type=u16&scale=10", "with a unit")]
    public void Nothing_is_guessed(string topic, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => ModbusTopic.Parse(topic)).Message);
}
