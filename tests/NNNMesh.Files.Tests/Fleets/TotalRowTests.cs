namespace NNNMesh.Files.Tests.Fleets;

public sealed class TotalRowTests
{
    [Theory]
    [InlineData("a,1,2\nb,3,4\nTotal,4,6")]
    [InlineData("a,1,2\nb,3,4\nGRAND TOTAL:,99,")]
    [InlineData("a,1,2\nb,3,4\nSumme (2 Geräte),4,6\nAverage,2,3")]
    [InlineData("a,1,2\nb,3,4\n,4,6")]
    [InlineData("a,1,2\nb,3,4\n,4,Total")]
    [InlineData("Total,4,6\na,1,2\nb,3,4")]
    [InlineData("a,1,2\nNorth Total,1,2\nb,3,4\nSouth Total,3,4\nTotal of both sites,4,6")]
    public void A_total_is_left_out_with_a_warning(string rows)
    {
        var fleet = Reading.Fleet($"id,power_kw,cost\n{rows}\n");

        Assert.Equal(["a", "b"], fleet.Devices.Select(device => device.Id));
        Assert.Contains("is a total", fleet.Warnings[0]);
    }

    [Theory]
    [InlineData("a,1,1\nb,2,2\nc,3,3")]
    [InlineData("d1,1,1\nd2,2,2\nd3,3,3\nd4,6,6")]
    [InlineData("Sump pump,1,1\nSummit,1,1\nTotalEnergies 4,7,2")]
    [InlineData("Total Energies A,5,1\nTotal Energies B,5,1")]
    public void A_device_that_only_resembles_one_is_kept(string rows) =>
        Assert.Equal(rows.Split('\n').Length, Reading.Fleet($"id,power_kw,cost\n{rows}\n").Devices.Count);
}
