using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>The user's answers to what a signal file leaves open.</summary>
internal sealed record SignalReadOptions(string? Column = null, double? StepSeconds = null, string? TimeColumn = null, string? Decimal = null, string? Sheet = null);

/// <summary>When a signal's first value is, as its file says.</summary>
/// <param name="Kind">Null for a plain count of seconds.</param>
/// <param name="Seconds">From midnight for a clock time, and from 1970 for a date.</param>
internal readonly record struct SignalBegin(StampKind? Kind, double Seconds);

/// <summary>A regulation signal. Each value holds until the next one's time, so a gap holds the last value.</summary>
/// <param name="TimesSeconds">Strictly rising, from 0.</param>
/// <param name="StepSeconds">The usual time between two values.</param>
/// <param name="Warnings">The gaps, and what was assumed.</param>
internal sealed record SignalFile(double[] TimesSeconds, double[] Values, double StepSeconds, string Summary, IReadOnlyList<string> Warnings)
{
    public SignalBegin Begin { get; init; }

    /// <summary>Reads at least one value, or throws an InputException that lists the file's errors with their places.</summary>
    public static SignalFile Read(string path, SignalReadOptions? options = null) => FileErrors.Gather(path, errors =>
    {
        using var file = FileFormats.Open(path);
        return SignalReader.Read(file, options ?? new SignalReadOptions(), errors);
    });
}
