using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace NNNMesh.Files.Formats;

/// <summary>How much of a file is well-formed UTF-8.</summary>
internal sealed class Utf8Census
{
    private int badRun;

    public Utf8Census(Stream file)
    {
        var block = new byte[1 << 16];
        var (line, kept) = (1, 0);
        file.Position = 0;
        for (var isLast = false; !isLast;)
        {
            var count = kept + file.ReadAtLeast(block.AsSpan(kept), block.Length - kept, throwOnEndOfStream: false);
            isLast = count < block.Length;
            var bytes = block.AsSpan(0, count);
            var used = Ascii.IsValid(bytes) ? count : Inspect(bytes, isLast, line);
            line += Lines(bytes[..used]);
            bytes[used..].CopyTo(block);
            kept = count - used;
        }
    }

    public int FirstBadLine { get; private set; }

    public bool HasSequences { get; private set; }

    /// <summary>Western words seldom have three accented letters in a row; Cyrillic and Chinese ones do.</summary>
    public bool HasLongBadRun { get; private set; }

    private static int Lines(ReadOnlySpan<byte> bytes) => Math.Max(bytes.Count((byte)'\n'), bytes.Count((byte)'\r'));

    private int Inspect(ReadOnlySpan<byte> bytes, bool isLast, int firstLine)
    {
        if (Utf8.IsValid(bytes))
        {
            HasSequences = true;
            return bytes.Length;
        }

        for (var i = 0; i < bytes.Length;)
        {
            var status = Rune.DecodeFromUtf8(bytes[i..], out _, out var length);
            if (status == OperationStatus.NeedMoreData && !isLast)
            {
                return i;
            }

            badRun = status == OperationStatus.Done ? 0 : badRun + length;
            HasSequences |= badRun == 0 && length > 1;
            HasLongBadRun |= badRun >= 3;
            FirstBadLine = FirstBadLine == 0 && badRun > 0 ? firstLine + Lines(bytes[..i]) : FirstBadLine;
            i += length;
        }

        return bytes.Length;
    }
}
