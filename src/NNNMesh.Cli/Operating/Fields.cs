using System.Globalization;
using System.Text.Json;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Circuits;
using NNNMesh.Files.Output;

namespace NNNMesh.Cli.Operating;

/// <summary>Named values that print as a JSON object or as a row of CSV, so that the two always agree.</summary>
internal sealed class Fields : List<(string Name, object? Value)>
{
    public IEnumerable<string> CsvHeader => Cells.Select(entry => JsonNamingPolicy.SnakeCaseLower.ConvertName(entry.Name));

    /// <summary>A result's circuits do not fit in a row.</summary>
    private IEnumerable<(string Name, object? Value)> Cells => this.Where(entry => entry.Value is not CircuitUse[]);

    /// <param name="value">Null, text, a number, a bool, a time, other fields, or a list of any of them.</param>
    public void Add(string name, object? value) => Add((name, value));

    public void WriteTo(Utf8JsonWriter json)
    {
        foreach (var (name, value) in this)
        {
            if (value is CircuitUse[] circuits)
            {
                CircuitReport.WriteJson(json, circuits);
                continue;
            }

            json.WritePropertyName(name);
            Write(json, value);
        }
    }

    public void WriteTo(CsvWriter csv)
    {
        foreach (var (_, value) in Cells)
        {
            _ = value switch
            {
                double or int or long => csv.Number(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
                bool flag => csv.Text(flag ? "true" : "false"),
                DateTime time => csv.Text(Stamp(time)),
                _ => csv.Text((string?)value),
            };
        }

        csv.EndRow();
    }

    private static string Stamp(DateTime utc) => utc.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case string or DateTime:
                json.WriteStringValue(value as string ?? Stamp((DateTime)value));
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case double number:
                // JSON has no infinity, which is the bound of a search that has proved nothing yet.
                json.WriteNumberValue(Math.Clamp(number, double.MinValue, double.MaxValue));
                break;
            case Fields fields:
                json.WriteStartObject();
                fields.WriteTo(json);
                json.WriteEndObject();
                break;
            case IEnumerable<object> items:
                json.WriteStartArray();
                foreach (var item in items)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteNumberValue(Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
        }

        if (json.BytesPending > 1 << 16)
        {
            json.Flush();
        }
    }
}
