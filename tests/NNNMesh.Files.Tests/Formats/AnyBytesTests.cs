using System.Text;
using NNNMesh.Core.Input;
using NNNMesh.Core.Randomness;
using NNNMesh.Files.Importing;
using NNNMesh.Files.Tests.Importing;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Formats;

/// <summary>Any bytes give a sound result or a located error. Each case is noise, or a good file damaged in a few places.</summary>
public sealed class AnyBytesTests
{
    private static readonly int Cases = int.TryParse(Environment.GetEnvironmentVariable("NNNMESH_FUZZ_CASES"), out var cases) ? cases : 4000;

    private static readonly string[] Places = [", line ", " is on no line"];

    private static readonly string[] Splices =
    [
        ",", ";", "\t", "\"", "\n", "\r", "\0", " ", "-", ".", ":", "#", "%", "(", ")", "[", "]", "{", "}", "0", "9", "e308", "1e999", "NaN", "1,500", "1.500", "MW", "€/MWh", "Total",
        "\\ud800", "null", "sep=", "\uFEFF", "\u001b[2J", "é", "24:00", "+02:00", "99999999999999999999", "id", "cost", "```", "<c r='B9'/>", "</row>", "...",
    ];

    [Fact]
    public void A_fleet_or_a_located_error()
    {
        string[] samples =
        [
            "id,power_kw,cost,state,mode,min_on_s,driver,topic\na,1.5,2,on,auto,60,tasmota:1,t\n\"b,c\",-3,4,off,on,0:02:00,,\nTotal,-1.5,6\n",
            "sep=;\r\nSite\r\nName;Power;Unit;Price\r\n;;;€/MWh\r\nx;1.200,5;W;3,5\r\ny;2;kW;(4)\r\n",
            """{"unit":"kW","devices":[{"id":"a","power":1,"cost":2,"more":[{}]},{"id":7,"power":"1 MW","cost":-1e3}]}""",
            """{"a":{"power_kw":1,"cost":2},"b":{"power_kw":3,"cost":4}}""",
            Xlsx.Sheet(["id", "power", "cost"], ["a", Xlsx.Styled(1, Xlsx.Megawatts), 2], [Xlsx.Styled(7, Xlsx.ThreeDigits), 3, 4]),
        ];

        Check(samples, bytes =>
        {
            var devices = Reading.Fleet(bytes).Devices;
            Assert.NotEmpty(devices);
            Assert.Distinct(devices.Select(device => device.Id));
            Assert.All(devices, device => Assert.True(device is { Id.Length: > 0, MinOnSeconds: >= 0 } && (Limits.PowerFault(device.PowerKw) ?? Limits.FigureFault(device.Cost)) is null));
        });
    }

    [Fact]
    public void A_signal_or_a_located_error()
    {
        string[] samples =
        [
            ",a\n23:59:58,-1\n0:00:00,0.5\n0:00:02,1\n", "time;signal\n2024-10-27T02:59:58+02:00;0,5\n2024-10-27T02:00:00+01:00;50%\n",
            "date,time,value\n1/2/2024,4:00 PM,1\n1/2/2024,4:01 PM,0\n", "0,1\n2,0.5\n4,0\n", """[{"t":0,"value":1},{"t":2,"value":0}]""",
        ];

        Check(samples, bytes =>
        {
            var signal = Reading.Signal(bytes, new(StepSeconds: bytes.Length % 3 == 0 ? 2 : null));
            Assert.True(signal.TimesSeconds[0] == 0 && signal.StepSeconds > 0 && signal.Values.All(double.IsFinite) && signal.TimesSeconds.All(double.IsFinite));
            Assert.All(signal.TimesSeconds.Zip(signal.TimesSeconds.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        });
    }

    [Fact]
    public void A_graph_or_a_located_error() => Check(
        ["from,to\na,b\nb,c\nc,a\n", "a b {}\nb c {}\n", """{"links":[{"source":"a","target":"b"},{"source":"b","target":"c"}]}""", """[["a","b"],["b","c"]]"""],
        bytes => Assert.All(Reading.Graph(bytes, bytes.Length % 2 == 0 ? ["a", "b", "c"] : []).Edges, edge => Assert.NotEqual(edge.From, edge.To)));

    [Fact]
    public void An_import_or_a_located_error()
    {
        using var folder = new ScratchFolder();
        Check([ImportTests.Pglib, ImportTests.Matpower, ImportTests.Pypsa], bytes => Assert.All(
            FleetImport.Read(folder.Write("f", bytes), dropRules: false, Reading.Options("")).Devices,
            device => Assert.Null(Limits.PowerFault(device.PowerKw) ?? Limits.FigureFault(device.Cost))));
    }

    private static void Check(string[] samples, Action<byte[]> read)
    {
        var accepted = 0;
        for (var seed = 0; seed < Cases; seed++)
        {
            var bytes = Damage(samples[seed % samples.Length], new SeededRandom((ulong)seed));
            var error = Record.Exception(() => read(bytes));
            accepted += error is null ? 1 : 0;
            var isWorkbook = bytes is [(byte)'P', (byte)'K', ..];
            var isLocated = error is InputException && (isWorkbook || Array.Exists(Places, error.Message.Contains)) && !error.Message.Contains('\u001b');
            Assert.True(error is null || isLocated, $"Seed {seed}: {error}\n{Encoding.UTF8.GetString(bytes)}");
        }

        // Both outcomes must be common, or the damage tests nothing.
        Assert.InRange(accepted, Math.Max(1, Cases / 20), Cases - (Cases / 20));
    }

    private static byte[] Damage(string sample, SeededRandom random)
    {
        if (random.Next(20) == 0)
        {
            return [.. Enumerable.Range(0, random.Next(200)).Select(_ => (byte)random.Next(256))];
        }

        var text = sample;
        for (var edits = 1 + random.Next(3); edits > 0; edits--)
        {
            var at = random.Next(text.Length + 1);
            text = text[..at] + (random.Next(4) == 0 ? "" : Splices[random.Next(Splices.Length)]) + text[Math.Min(text.Length, at + (random.Next(3) * random.Next(6)))..];
        }

        var bytes = sample.StartsWith('<') ? Xlsx.Of(text) : (random.Next(10) == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
        if (random.Next(5) == 0 && bytes.Length > 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return random.Next(20) == 0 ? bytes[..random.Next(bytes.Length + 1)] : bytes;
    }
}
