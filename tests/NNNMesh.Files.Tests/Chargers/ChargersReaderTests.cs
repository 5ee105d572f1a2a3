using NNNMesh.Core.Input;
using NNNMesh.Files.Chargers;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Chargers;

public sealed class ChargersReaderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_column_is_read_and_an_empty_cell_leaves_the_default()
    {
        var chargers = Read("Identity;Password;Energy (kWh);Departure;Amps;Quirks\n007;s3cret;12,5;06:30;16;watts relative\nB;;;;;");

        var first = chargers["007"];
        Assert.Equal(("s3cret", 12.5, 23_400_000, 16), (first.Password, first.EnergyKwh, first.DepartureMs, first.Amps));
        Assert.Equal(ChargerQuirks.Watts | ChargerQuirks.Relative, first.Quirks);
        Assert.Equivalent(ChargerEntry.Plain, chargers["B"], strict: true);
    }

    [Theory]
    [InlineData("identity,pasword\nA,s3cret", "unknown or repeated")]
    [InlineData("identity,energy_wh\nA,30000", "unknown or repeated")]
    [InlineData("A,s3cret\nB,s3cret", "no column identity")]
    [InlineData("identity,password\nA,s3cret\nA,s3cret", "repeated")]
    [InlineData("identity,password,Notes\nA,s3cret,north\nTotal,,", "a total")]
    [InlineData("identity,amps\nA,s3cret", "from 6 to")]
    [InlineData("identity,departure\nA,s3cret", "a time of day")]
    [InlineData("identity,quirks\nA,s3cret", "remote-start")]
    [InlineData("identity;energy_kwh\nA;1,250", "a number of kWh")]
    public void An_error_names_its_cause_and_quotes_no_cell(string text, string cause)
    {
        var message = Assert.ThrowsAny<InputException>(() => Read(text)).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("s3cret", message);
    }

    private Dictionary<string, ChargerEntry> Read(string text) => ChargersReader.Read(folder.Write("chargers.csv", text));
}
