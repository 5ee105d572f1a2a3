using NNNMesh.Files.Importing;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Importing;

public sealed class PartialImportTests : IDisposable
{
    private const string Solved = "name,p_nom,marginal_cost,p_nom_opt\nsolar,0,0,80\ndiesel,0,90,5";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_solved_networks_sizes_are_named_and_can_be_chosen()
    {
        Assert.Collection(
            Import(Solved).Warnings,
            sizes => Assert.Contains("--power-column p_nom_opt", sizes),
            power => Assert.Contains("No unit has any power", power));

        var chosen = Import(Solved, "power-column=p_nom_opt");
        Assert.Equal([(80_000, 0), (5000, 450)], chosen.Devices.Select(device => (device.PowerKw, device.Cost)));
        Assert.Empty(chosen.Warnings);
    }

    [Theory]
    [InlineData("name,p_nom,marginal_cost\nslack,inf,1\ngood,7,2", "'slack'")]
    [InlineData("name,p_nom,marginal_cost\nnew,,1\ngood,7,2", "'new'")]
    [InlineData("mpc.gen = [1 0 0 0 0 1 100 1 NaN 0; 2 0 0 0 0 1 100 1 7 0];\nmpc.gencost = [2 0 0 1 1; 2 0 0 1 1];", "'gen1_bus1'")]
    [InlineData("mpc.gen = [1 0 0 0 0 1 100 1 3 0; 2 0 0 0 0 1 100 1 7 0];\nmpc.gencost = [9 0 0 1 1; 2 0 0 1 1];", "'gen1_bus1'")]
    [InlineData("""{"thermal_generators": {"bare": {}, "good": {"power_output_maximum": 7, "piecewise_production": [{"cost": 1}]}}}""", "'bare'")]
    public void One_unit_that_cannot_be_used_does_not_stop_the_rest(string text, string unit)
    {
        var import = Import(text);

        Assert.Equal(7000, Assert.Single(import.Devices).PowerKw);
        Assert.Contains(unit, Assert.Single(import.Warnings));
        Assert.Contains("1 unit that cannot be used", import.LeftOut);
    }

    [Fact]
    public void With_no_other_unit_its_cause_is_the_error() =>
        Reading.Refused(() => Import("name,p_nom,marginal_cost\nslack,inf,1"), "line 2", "'inf'");

    private FleetImport Import(string text, string flags = "") =>
        FleetImport.Read(folder.Write("model", text), dropRules: false, Reading.Options(flags));
}
