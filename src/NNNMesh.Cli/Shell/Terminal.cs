using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Shell;

/// <summary>Results go to standard output and all else to standard error. Control characters never reach either.</summary>
internal static class Terminal
{
    private static readonly Lock Gate = new();
    private static int liveLength;

    /// <summary>Whether a person is watching standard error.</summary>
    public static bool IsLive => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    // The classic Windows console prints colour codes as text; Windows Terminal announces itself.
    private static bool HasColour => IsLive
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && (!OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable("WT_SESSION") is not null);

    /// <summary>A user's text, such as an id, made fit to stand inside one line.</summary>
    public static string Safe(string text) => SafeText.ForTerminal(text);

    /// <summary>Prints a result on standard output.</summary>
    public static void Print(string text = "") => WriteLines(Console.Out, "", text);

    /// <summary>Prints rows with their columns aligned.</summary>
    public static void PrintTable(IReadOnlyList<string[]> rows)
    {
        var widths = new List<int>();
        foreach (var row in rows)
        {
            widths.AddRange(new int[Math.Max(0, row.Length - widths.Count)]);
            for (var i = 0; i < row.Length; i++)
            {
                widths[i] = Math.Max(widths[i], Safe(row[i]).Length);
            }
        }

        var line = new StringBuilder();
        foreach (var row in rows)
        {
            for (var i = 0; i < row.Length; i++)
            {
                line.Append(i == row.Length - 1 ? Safe(row[i]) : Safe(row[i]).PadRight(widths[i] + 2));
            }

            Print(line.ToString().TrimEnd());
            line.Clear();
        }
    }

    /// <summary>Prints one JSON object, whose fields the caller writes.</summary>
    public static void PrintJson(Action<Utf8JsonWriter> writeFields)
    {
        ShowLive("");
        using var output = Console.OpenStandardOutput();
        WriteJson(output, writeFields);
    }

    public static void WriteJson(Stream stream, Action<Utf8JsonWriter> writeFields)
    {
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static void Note(string text) => WriteLines(Console.Error, "", text);

    public static void Warn(string text) => WriteLines(Console.Error, HasColour ? "\e[33mwarning:\e[0m " : "warning: ", text);

    public static void Error(string text) =>
        WriteLines(Console.Error, HasColour ? "\e[31merror:\e[0m " : "error: ", Hosting.Settings.Secrets.Hidden(text));

    /// <summary>Replaces the line that progress is drawn on. Empty text clears it.</summary>
    public static void ShowLive(string text)
    {
        lock (Gate)
        {
            if (text.Length > 0 || liveLength > 0)
            {
                Console.Error.Write($"\r{text.PadRight(liveLength)}\r");
                liveLength = text.Length;
            }
        }
    }

    private static void WriteLines(TextWriter writer, string label, string text)
    {
        lock (Gate)
        {
            ShowLive("");
            foreach (var line in text.Split('\n'))
            {
                writer.WriteLine(label + Safe(line.TrimEnd('\r')));
                label = "";
            }
        }
    }
}
