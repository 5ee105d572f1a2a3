using System.Diagnostics;
using System.Text.Json;
using Xunit;

namespace NNNMesh.Testing;

/// <summary>One finished run of the nnnmesh tool, or of another program, as a process of its own.</summary>
internal sealed record ToolRun(int ExitCode, string Output, string Error)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>The JSON object that a successful run printed.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Succeeded().Output);

    /// <summary>Runs the tool under test.</summary>
    public static Task<ToolRun> Of(params string[] args) => Of(StartInfo(args));

    public static ProcessStartInfo StartInfo(params string[] args)
    {
        var start = ServiceProcess.StartInfo("nnnmesh", args);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        return start;
    }

    public static async Task<ToolRun> Of(ProcessStartInfo start, string input = "")
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        try
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
            await Task.WhenAll(output, error, process.WaitForExitAsync()).WaitAsync(Patience);
            return new ToolRun(process.ExitCode, await output, await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    public ToolRun Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}.\n{Error}\n{Output}");
        return this;
    }
}
