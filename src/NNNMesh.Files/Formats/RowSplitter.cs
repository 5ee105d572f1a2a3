using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Formats;

/// <summary>
/// Splits text into rows by RFC 4180, with the latitude that spreadsheets allow: any line end, spaces around quotes, and a quote
/// inside a bare cell, as in 5" pump. Sep takes that quote as the start of a quoted run, and would join two devices.
/// </summary>
internal sealed class RowSplitter(TextReader reader, char separator)
{
    private const int End = -1;

    private readonly char[] buffer = new char[1 << 14];
    private int position;
    private int count;
    private int line = 1;

    public bool Read(Row row)
    {
        row.Begin(line);
        if (Peek() == End)
        {
            return false;
        }

        while (true)
        {
            ReadCell(row);
            var stop = Take();
            if (stop != separator)
            {
                position += stop == '\r' && Peek() == '\n' ? 1 : 0;
                line++;
                return true;
            }
        }
    }

    private void ReadCell(Row row)
    {
        while (Peek() is ' ' || (Peek() is '\t' && separator != '\t'))
        {
            position++;
        }

        var firstLine = line;
        var isQuoted = Peek() == '"';
        if (isQuoted)
        {
            position++;
            try
            {
                ReadQuoted(row, firstLine);
            }
            catch (FileFault) when (line > firstLine && Peek() != End)
            {
                throw new FileFault(firstLine, row.Count, $"The quote that opens this cell is not closed within the limit of {FileLimits.MaxCellLength:N0} characters.");
            }

            while (Peek() is ' ' && separator != ' ' && line > firstLine)
            {
                position++;
            }
        }

        var quotedLength = row.Open.Length;
        AppendUntil(row, separator);
        if (isQuoted && row.Open.Length > quotedLength)
        {
            // Text after the closing quote: on one line it is a name such as "Big" pump; across lines a quote has gone astray.
            isQuoted = line == firstLine ? false : throw Unclosed(row, firstLine);
            RestoreQuotes(row, quotedLength);
        }

        row.EndCell(isQuoted ? CellKind.Quoted : CellKind.Text, firstLine);
    }

    private static void RestoreQuotes(Row row, int quotedLength)
    {
        if (!row.Open[quotedLength..].IsWhiteSpace())
        {
            var whole = $"\"{row.Open[..quotedLength]}\"{row.Open[quotedLength..]}";
            row.ClearOpen();
            row.Append(whole);
        }
    }

    private static FileFault Unclosed(Row row, int line) => new(line, row.Count, "The quote that opens this cell is never closed.");

    private void ReadQuoted(Row row, int firstLine)
    {
        while (true)
        {
            AppendUntil(row, '"');
            var stop = Take();
            if (stop == End)
            {
                throw Unclosed(row, firstLine);
            }

            if (stop == '"' && Peek() != '"')
            {
                return;
            }

            position += stop == '"' ? 1 : 0;
            line += stop == '\n' || (stop == '\r' && Peek() != '\n') ? 1 : 0;
            row.Append([(char)stop]);
        }
    }

    private void AppendUntil(Row row, char stop)
    {
        while (Peek() != End)
        {
            var rest = buffer.AsSpan(position, count - position);
            var found = rest.IndexOfAny(stop, '\r', '\n');
            row.Append(found < 0 ? rest : rest[..found]);
            position += found < 0 ? rest.Length : found;
            if (found >= 0)
            {
                return;
            }
        }
    }

    private int Take() => Peek() == End ? End : buffer[position++];

    private int Peek()
    {
        if (position == count)
        {
            (position, count) = (0, reader.Read(buffer));
        }

        return position < count ? buffer[position] : End;
    }
}
