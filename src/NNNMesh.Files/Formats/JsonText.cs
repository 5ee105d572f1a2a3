using System.Text.Json;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Formats;

/// <summary>A JSON file in memory, which can say on what line a byte stands.</summary>
internal sealed class JsonText
{
    private long countedTo;
    private int countedLine = 1;

    public JsonText(TextFile file)
    {
        Bytes = file.ToUtf8();
        EncodingName = file.EncodingName;
        if (!Bytes.Contains((byte)'\n'))
        {
            Bytes.AsSpan().Replace((byte)'\r', (byte)'\n');
        }

        BlankCodeFence(Bytes);
    }

    public static JsonReaderOptions Options { get; } = new()
    {
        AllowTrailingCommas = true,
        AllowMultipleValues = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = FileLimits.MaxNesting,
    };

    public byte[] Bytes { get; }

    public string EncodingName { get; }

    public static FileFault Fault(JsonException error)
    {
        var cause = error.Message.Split(" LineNumber:")[0];
        return new FileFault((int)(error.LineNumber ?? 0) + 1, (int)(error.BytePositionInLine ?? -1), cause.Contains("depth of", StringComparison.Ordinal)
            ? $"The JSON is nested deeper than the limit of {FileLimits.MaxNesting} levels."
            : $"The JSON is broken, or holds something that is not a finite number. {Text.SafeText.ForTerminal(cause[..Math.Min(cause.Length, 160)])}");
    }

    /// <summary>Quick when the offsets mostly rise.</summary>
    public int LineAt(long offset)
    {
        var between = Bytes.AsSpan((int)Math.Min(offset, countedTo), (int)Math.Abs(offset - countedTo));
        countedLine += Math.Sign(offset - countedTo) * between.Count((byte)'\n');
        countedTo = offset;
        return countedLine;
    }

    /// <summary>The string or key at the reader, which began reading at <paramref name="start"/>.</summary>
    public string StringAt(ref Utf8JsonReader reader, long start)
    {
        const int LongestEscape = 6;
        try
        {
            return reader.ValueSpan.Length <= LongestEscape * FileLimits.MaxCellLength
                ? reader.GetString()!
                : throw new FileFault(LineAt(start + reader.TokenStartIndex), -1, $"A text is longer than the limit of {FileLimits.MaxCellLength:N0} characters.");
        }
        catch (InvalidOperationException)
        {
            throw new FileFault(LineAt(start + reader.TokenStartIndex), -1, "A text holds an escape that is no character.");
        }
    }

    // Spaces keep the lines where they were.
    private static void BlankCodeFence(Span<byte> bytes)
    {
        var text = bytes.Trim(" \t\r\n"u8);
        if (text.StartsWith("```"u8) && text.EndsWith("```"u8) && text.IndexOf((byte)'\n') is > 0 and var firstLineEnd)
        {
            text[..firstLineEnd].Fill((byte)' ');
            text[^3..].Fill((byte)' ');
        }
    }
}
