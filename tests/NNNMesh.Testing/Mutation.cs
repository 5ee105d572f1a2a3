namespace NNNMesh.Testing;

/// <summary>Damages a sound message in a few small ways, for a seeded fuzz test.</summary>
internal static class Mutation
{
    private static readonly byte[][] Pieces =
    [
        .. new[] { "null", "-1", "1e999", "99999999999", "[", "]", "{}", "\"", ",", "\\ud800", "0", "9999", "-", "\"NaN\"", "true" }
            .Select(System.Text.Encoding.UTF8.GetBytes),
        [0x00],
        [0xFF],
    ];

    public static byte[] Of(byte[] sound, Random random)
    {
        var bytes = sound;
        for (var changes = random.Next(4); changes > 0; changes--)
        {
            var start = random.Next(bytes.Length + 1);
            var end = Math.Min(bytes.Length, start + random.Next(random.Next(8) == 0 ? 40 : 3));
            var piece = random.Next(3) switch
            {
                0 => Pieces[random.Next(Pieces.Length)],
                1 => [(byte)random.Next(256)],
                _ => [],
            };
            bytes = [.. bytes[..start], .. piece, .. bytes[end..]];
        }

        return bytes;
    }
}
