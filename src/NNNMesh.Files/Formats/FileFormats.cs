using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Formats;

/// <summary>Opens a file, and tells its format from its content. A name's ending is often wrong.</summary>
internal static class FileFormats
{
    /// <summary>A stream that can be read many times, even when the path is a pipe.</summary>
    public static Stream Open(string path)
    {
        if (path.Length == 0 || path.Contains('\0') || Directory.Exists(path))
        {
            throw new FileFault(Directory.Exists(path) ? "This is a folder, not a file." : "This is no file's name.");
        }

        // A spreadsheet program may still have the file open.
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (file.CanSeek && file.Length is > 0 and <= FileLimits.MaxFileBytes)
        {
            return file;
        }

        using (file)
        {
            return file.CanSeek && file.Length > 0 ? throw TooLarge() : Spool(file);
        }
    }

    public static List<TableSource> Sources(Stream file, TableOptions options)
    {
        if (IsWorkbook(file))
        {
            return Workbook.Sheets(file, options.Sheet);
        }

        var text = new TextFile(file, options);
        return IsJson(text.Head) ? JsonTables.Find(text) : DelimitedText.Readings(text, options.Separators);
    }

    /// <summary>Also refuses, by name, the binary formats that are often given by mistake.</summary>
    public static bool IsWorkbook(Stream file)
    {
        var head = new byte[4];
        file.Position = 0;
        file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head switch
        {
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6] => true,
            [0xD0, 0xCF, 0x11, 0xE0] => throw new FileFault("This is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV."),
            [0x1F, 0x8B, ..] => throw new FileFault("The file is compressed. Unpack it first."),
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F'] => throw new FileFault("This is a PDF, not a table. Save the table as CSV, TSV, xlsx or JSON."),
            _ => false,
        };
    }

    /// <summary>Looks past comments and a code fence. A title such as "[Site 4]" is no JSON.</summary>
    public static bool IsJson(ReadOnlySpan<char> head)
    {
        for (head = head.TrimStart(); head is ['/', '/' or '*', ..] or ['`', '`', '`', ..]; head = head.TrimStart())
        {
            var end = head[1] == '*' ? head.IndexOf("*/") + 1 : head.IndexOfAny('\r', '\n');
            head = end > 0 ? head[(end + 1)..] : [];
        }

        return head is ['{' or '[', .. var rest] && rest.TrimStart() is [] or ['{' or '[' or '"' or '\'' or ']' or '}' or '-' or '/' or (>= '0' and <= '9'), ..];
    }

    private static FileFault TooLarge() => new($"The file is larger than the limit of {FileLimits.MaxFileBytes >> 20} MiB.");

    private static Stream Spool(Stream pipe)
    {
        const int MostBytesInMemory = 16 << 20;
        Stream copy = new MemoryStream();
        var block = new byte[1 << 16];
        for (int count; (count = pipe.Read(block)) > 0;)
        {
            if (copy is MemoryStream { Length: > MostBytesInMemory } memory)
            {
                copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, block.Length, FileOptions.DeleteOnClose);
                memory.WriteTo(copy);
            }

            copy.Write(block, 0, count);
            if (copy.Position > FileLimits.MaxFileBytes)
            {
                copy.Dispose();
                throw TooLarge();
            }
        }

        return copy;
    }
}
