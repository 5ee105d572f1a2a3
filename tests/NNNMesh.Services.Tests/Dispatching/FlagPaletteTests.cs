using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Dispatcher.History.Tables;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class FlagPaletteTests
{
    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(1001, 2, 1)]
    [InlineData(1001, 5, 3)]
    [InlineData(50_000, 600, 10)]
    public void Flags_come_back_without_those_of_needs_in_few_bits_each(int count, int kinds, int bits)
    {
        var random = new Random(count);
        DeviceFlags[] flags = [.. Enumerable.Range(0, count).Select(_ => (DeviceFlags)(97 * random.Next(kinds)))];
        using var stream = new MemoryStream();

        FlagPalette.Write(new BinaryWriter(stream), [.. flags.Select(each => each | DeviceFlags.HasNeed)]);

        Assert.InRange(stream.Length, 1, (1.1 * count * bits / 8) + (2 * kinds) + 12);
        stream.Position = 0;
        Assert.Equal(flags, FlagPalette.Read(new BinaryReader(stream)));
    }
}
