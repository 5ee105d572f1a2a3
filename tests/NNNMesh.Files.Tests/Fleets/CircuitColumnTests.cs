using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Fleets;

public sealed class CircuitColumnTests : IDisposable
{
    private const string Fleet = "id,power_kw,cost,Circuit\na,1,1,\nb,1,1,007";

    private static readonly CircuitTree Tree = CircuitTree.Of([new Circuit("007", 5), new Circuit("=b", 5)]);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void With_circuits_the_column_is_read()
    {
        var file = Read(Fleet, Tree);

        Assert.Equal([null, "007"], file.Devices.Select(device => device.Circuit));
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData(Fleet, "", true)]
    [InlineData("id,power_kw,cost,circuit,circuit\na,1,1,#REF!,x", "", true)]
    [InlineData("id,power_kw,cost,circuit\na,1,1,", "", false)]
    [InlineData(Fleet, "ignore-columns=circuit", false)]
    public void Without_circuits_the_column_changes_nothing(string text, string flags, bool warns)
    {
        var file = Reading.Fleet(text, flags);

        Assert.All(file.Devices, device => Assert.Null(device.Circuit));
        Assert.Equal(warns, file.Warnings.Any(warning => warning.Contains("without --circuits", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(Fleet + "\nc,1,1,7", "line 4, column 4 (Circuit): The circuit '7' is not in the circuits file")]
    [InlineData("id,power_kw,cost,circiut\na,1,1,007", "line 1: Circuits are given, but the header has no column circuit")]
    public void A_device_is_never_left_off_its_circuit_silently(string text, string message) =>
        Reading.Refused(() => Read(text, Tree), message);

    [Fact]
    public void A_circuits_file_that_has_lost_its_rows_does_not_free_the_devices() =>
        Reading.Refused(() => Read(Fleet, CircuitTree.Empty), "line 3", "'007' is not in");

    [Theory]
    [InlineData("fleet.csv")]
    [InlineData("fleet.json")]
    public void The_column_is_written(string name)
    {
        Device[] fleet = [new("a", 1, 2), new("b", 3, 4) { Circuit = "=b" }];

        FleetWriter.Write(folder.PathOf(name), fleet);

        Assert.Equal(fleet, FleetFile.Read(folder.PathOf(name), FleetReadOptions.None.WithCircuits(Tree)).Devices);
    }

    private FleetFile Read(string text, CircuitTree circuits) =>
        FleetFile.Read(folder.Write("fleet.csv", text), FleetReadOptions.None.WithCircuits(circuits));
}
