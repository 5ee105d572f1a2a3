using System.Text;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Formats;

/// <summary>A file of text in the encoding that its mark, its bytes or the user says.</summary>
internal sealed class TextFile
{
    private const int HeadLength = 1 << 15;

    private readonly Stream file;
    private readonly Encoding encoding;
    private readonly int markLength;

    public TextFile(Stream file, TableOptions options)
    {
        this.file = file;
        var head = new byte[4096];
        file.Position = 0;
        var start = head.AsSpan(0, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        (var marked, markLength) = FromMark(start);
        var stated = marked is UTF8Encoding or null && options.Encoding is { } name ? Named(name) : marked ?? FromZeros(start);
        encoding = stated is null or UTF8Encoding ? Utf8OrWestern(mustBeUtf8: stated is not null, options.EncodingFlag) : stated;
        using var reader = OpenReader();
        var letters = new char[HeadLength];
        Head = new string(letters, 0, reader.ReadBlock(letters));
    }

    /// <summary>The first part of the text.</summary>
    public string Head { get; }

    public long ByteCount => file.Length;

    public string EncodingName => encoding is UTF8Encoding ? "UTF-8" : encoding.WebName.ToUpperInvariant().Replace("WINDOWS", "Windows", StringComparison.Ordinal);

    public string? Caveat { get; private set; }

    /// <summary>Reads from the start. Only one reader may be in use at a time.</summary>
    public StreamReader OpenReader()
    {
        file.Position = markLength;
        return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, 1 << 15, leaveOpen: true);
    }

    public byte[] ToUtf8()
    {
        var bytes = new byte[file.Length - markLength];
        file.Position = markLength;
        file.ReadExactly(bytes);
        return encoding is UTF8Encoding ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes);
    }

    private static (Encoding?, int) FromMark(ReadOnlySpan<byte> start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ => (null, 0),
    };

    /// <summary>In UTF-16 without a mark, every other byte of digits and separators is zero.</summary>
    private static Encoding? FromZeros(ReadOnlySpan<byte> start)
    {
        int even = 0, odd = 0, controls = 0;
        for (var i = 0; i < start.Length; i++)
        {
            (i % 2 == 0 ? ref even : ref odd) += start[i] == 0 ? 1 : 0;
            controls += start[i] is (> 0 and < 9) or (> 13 and < 26) ? 1 : 0;
        }

        return odd > start.Length / 5 && even <= odd / 8 ? Encoding.Unicode
            : even > start.Length / 5 && odd <= even / 8 ? Encoding.BigEndianUnicode
            : controls > 8 && controls > start.Length / 20 ? throw new FileFault(1, -1, "The file is not text. Save the table as CSV, TSV, xlsx or JSON.")
            : null;
    }

    private static Encoding Named(string name)
    {
        try
        {
            var key = name.Trim().ToLowerInvariant();
            return (int.TryParse(key.StartsWith("cp", StringComparison.Ordinal) ? key[2..] : key, out var page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(key)) ?? Encoding.GetEncoding(key == "utf8" ? "utf-8" : key);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"{SafeText.Quote(name)} is no known encoding. Some are utf-8, utf-16, windows-1252, windows-1251, gbk and shift_jis.");
        }
    }

    private Encoding Utf8OrWestern(bool mustBeUtf8, string? flag)
    {
        var census = new Utf8Census(file);
        if (census.FirstBadLine == 0)
        {
            return Encoding.UTF8;
        }

        var advice = flag is null ? "Save the file as UTF-8." : $"Save the file as UTF-8, or name its encoding with {flag}.";
        if (mustBeUtf8 || census.HasSequences)
        {
            throw new FileFault(census.FirstBadLine, -1, $"The line is not UTF-8, though other text in the file is, so the encoding is unclear. {advice}");
        }

        Caveat = census.HasLongBadRun ? $"The text is not UTF-8. It was read as Windows-1252, but looks like another encoding, so names may be garbled. {advice}" : null;
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
