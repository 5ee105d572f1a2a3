using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Importing;

internal sealed record MatrixRow(int Line, double[] Values);

/// <summary>The gen and gencost matrices of a MATPOWER case. The file is a MATLAB program; only its literal numbers are read, and nothing is run.</summary>
internal sealed class MatpowerMatrices
{
    private readonly FileErrors errors;
    private readonly List<double> values = [];
    private List<MatrixRow>? open;

    public MatpowerMatrices(TextFile text, FileErrors errors)
    {
        this.errors = errors;
        using var reader = text.OpenReader();
        var (lineNumber, commentDepth) = (0, 0);
        for (string? line; !errors.IsFull && (line = ReadLine(reader, lineNumber + 1)) is not null;)
        {
            lineNumber++;
            var trimmed = line.AsSpan().Trim();
            commentDepth = Math.Max(0, commentDepth + (trimmed is "%{" ? 1 : trimmed is "%}" ? -1 : 0));
            if (commentDepth == 0)
            {
                ReadCode(trimmed.IndexOf('%') is >= 0 and var comment ? trimmed[..comment] : trimmed, lineNumber);
            }
        }

        if (open is not null)
        {
            errors.Add(lineNumber, -1, "The file ends inside a matrix.");
        }
    }

    public List<MatrixRow> Generators { get; } = [];

    public List<MatrixRow> Costs { get; } = [];

    private static string? ReadLine(StreamReader reader, int lineNumber)
    {
        var line = new System.Text.StringBuilder();
        int letter;
        while ((letter = reader.Read()) is not (-1 or '\n' or '\r'))
        {
            _ = line.Length < FileLimits.MaxRowLength
                ? line.Append((char)letter)
                : throw new FileFault(lineNumber, -1, $"The line is longer than the limit of {FileLimits.MaxRowLength:N0} characters.");
        }

        if (letter == '\r' && reader.Peek() == '\n')
        {
            reader.Read();
        }

        return letter < 0 && line.Length == 0 ? null : line.ToString();
    }

    private void ReadCode(ReadOnlySpan<char> code, int line)
    {
        while (!code.IsEmpty)
        {
            var end = code.IndexOfAny(';', ']') is >= 0 and var found ? found : code.Length;
            var part = open is null ? Begin(code[..end].Trim(), line) : code[..end];
            if (open is not null)
            {
                ReadValues(part, line);
                open = end < code.Length && code[end] == ']' ? null : open;
            }

            code = code[Math.Min(end + 1, code.Length)..];
        }
    }

    /// <summary>Opens a matrix if the statement assigns one, and returns what follows the bracket.</summary>
    private ReadOnlySpan<char> Begin(ReadOnlySpan<char> statement, int line)
    {
        var equals = statement.IndexOf('=');
        var target = equals < 0 ? [] : statement[..equals].TrimEnd();
        var index = target.IndexOf('(');
        var name = index < 0 ? target : target[..index].TrimEnd();
        var matrix = name is "mpc.gen" or "gen" ? Generators : name is "mpc.gencost" or "gencost" ? Costs : null;
        if (matrix is null)
        {
            return [];
        }

        if (index >= 0 || matrix.Count > 0 || statement[(equals + 1)..].TrimStart() is not ['[', .. var rest])
        {
            errors.Add(line, -1, "This code changes the generators, and is not run. Load the case in MATPOWER and write it out with savecase.");
            return [];
        }

        open = matrix;
        return rest;
    }

    private void ReadValues(ReadOnlySpan<char> text, int line)
    {
        var continues = text.IndexOf("...");
        foreach (var word in (continues < 0 ? text : text[..continues]).ToString().Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries))
        {
            if (!double.TryParse(word.Replace("Inf", "Infinity", StringComparison.OrdinalIgnoreCase), NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            {
                errors.Add(line, values.Count, $"{SafeText.Quote(word)} is not a number.");
            }

            values.Add(values.Count < FileLimits.MaxColumns ? value : throw new FileFault(line, -1, $"The row has more than the limit of {FileLimits.MaxColumns:N0} columns."));
        }

        if (continues < 0 && values.Count > 0)
        {
            open!.Add(open.Count < Limits.MaxDevices ? new MatrixRow(line, [.. values]) : throw new FileFault(line, -1, $"The file has more than the limit of {Limits.MaxDevices:N0} devices."));
            values.Clear();
        }
    }
}
