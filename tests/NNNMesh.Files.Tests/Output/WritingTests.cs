using nietras.SeparatedValues;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Output;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Output;

public sealed class WritingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Ids_are_no_formulas_to_another_reader_and_read_back_unchanged()
    {
        const string Letters = "=+-@'\"\t\r\n ,;|#a1é";
        var random = new SeededRandom(1);
        var ids = Enumerable.Range(0, 3000).Select(_ => string.Concat(Enumerable.Range(0, 1 + random.Next(5)).Select(_ => Letters[random.Next(Letters.Length)])));
        Device[] fleet = [.. ids.Where(id => !string.IsNullOrWhiteSpace(id)).Distinct().Select(id => new Device(id, random.Normal(0, 1e3), Math.Round(random.Uniform(1, 9), 3)))];
        var path = folder.PathOf("fleet.csv");

        FleetWriter.Write(path, fleet);

        Assert.Equal(fleet, FleetFile.Read(path).Devices);
        using var other = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        var firstLetters = other.Enumerate(row => row["id"].Span[0]).ToList();
        Assert.Equal(fleet.Length, firstLetters.Count);
        Assert.DoesNotContain(firstLetters, "=+-@\t\r".Contains);
    }

    [Theory]
    [InlineData("fleet.csv")]
    [InlineData("fleet.json")]
    public void Every_column_reads_back(string name)
    {
        Device[] fleet =
        [
            new("=a", 1.234, 1e-20) { BaseCost = -1, IsOn = true, Mode = DeviceMode.Off, Fallback = Fallback.On, MinOnSeconds = 1, MinOffSeconds = 2, SwitchCost = 3 },
            new("007", -1e25, 0) { Host = "-h", Driver = "zigbee2mqtt:l1", Topic = "a/b", UseListedPower = true },
            new("008", 1, 0) { Driver = "custom", Topic = "a/b" },
        ];

        FleetWriter.Write(folder.PathOf(name), fleet);

        Assert.Equal(fleet, FleetFile.Read(folder.PathOf(name)).Devices);
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        var path = folder.Write("out.csv", "old");

        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write(new byte[1 << 20]);
            throw new IOException("The disk is full.");
        }));

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Fact]
    public void A_rewrite_keeps_the_link_and_the_permissions()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no Unix permissions.");
            return;
        }

        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var target = folder.Write("target.csv", "old");
        File.SetUnixFileMode(target, OwnerOnly);

        AtomicFile.WriteText(File.CreateSymbolicLink(folder.PathOf("link.csv"), target).FullName, "new");

        Assert.Equal(("new", OwnerOnly), (File.ReadAllText(target), File.GetUnixFileMode(target)));
    }
}
