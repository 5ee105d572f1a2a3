using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;

namespace NNNMesh.Benchmarks.Harness;

/// <summary>One absolute time of a run. A rate counts as the time of one.</summary>
internal sealed partial record MeasuredTime(string What, double Seconds)
{
    /// <summary>The times in a results.csv, which is all that builds of different commits have in common.</summary>
    public static List<MeasuredTime> Read(string path)
    {
        using var csv = new TextFieldParser(path) { Delimiters = [","] };
        var header = csv.ReadFields()!;
        var times = new List<MeasuredTime>();
        while (csv.ReadFields() is { } row)
        {
            var what = CountsOfOneRun().Replace(row[Array.IndexOf(header, "what")], "");
            var ours = row[Array.IndexOf(header, "ours")];
            var unit = row[Array.IndexOf(header, "unit")];
            if (unit == Figure.Seconds)
            {
                times.Add(new MeasuredTime(what, double.Parse(ours, CultureInfo.InvariantCulture)));
            }
            else if (unit.EndsWith("/s", StringComparison.Ordinal))
            {
                times.Add(new MeasuredTime($"{what}, each", 1 / double.Parse(ours, CultureInfo.InvariantCulture)));
            }
        }

        return times;
    }

    /// <summary>Some labels hold counts, which may differ between the runs that are compared.</summary>
    [GeneratedRegex(@" \(\d+ rounds, \d+ sweeps\)| of \d+ delays")]
    private static partial Regex CountsOfOneRun();
}
