using System.Diagnostics;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>Stoplight's proxy in front of a test server. It refuses whatever breaks the OpenADR Alliance's own schema.</summary>
internal sealed class Prism(ServiceProcess process, string url) : IAsyncDisposable
{
    public string Url => url;

    public string Log => process.Output;

    /// <summary>Its log lines about a request or an answer that it refused or warned of.</summary>
    public IEnumerable<string> Violations => Log.Split('\n').Where(line =>
        line.Contains("errors#", StringComparison.Ordinal) || line.Contains("Violation", StringComparison.Ordinal));

    public static async Task<Prism> StartAsync(string version, TestVtn upstream)
    {
        var schema = Repository.SharedFile($"data/openadr/{(version == "3.0" ? "3.0.1" : "3.1.0")}/openadr3.yaml");
        var script = Path.Combine(Repository.Root, "tests", "peers", "node_modules", "@stoplight", "prism-cli", "dist", "index.js");
        Assert.SkipUnless(File.Exists(script), "Prism is not installed: npm ci --prefix tests/peers");
        var port = ServiceProcess.FreePort();
        var start =
            new ProcessStartInfo("node", [script, "proxy", schema, upstream.Url, "--errors", "-h", "127.0.0.1", "-p", $"{port}"]);
        var process = ServiceProcess.Start(start);
        await process.WaitForAsync("Prism is listening");
        return new Prism(process, upstream.PublicUrl = $"http://127.0.0.1:{port}");
    }

    public ValueTask DisposeAsync() => process.DisposeAsync();
}
