using System.Diagnostics;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests;

/// <summary>Programs from outside the project.</summary>
internal static class Programs
{
    /// <summary>Skips the test when the program is not on the path.</summary>
    public static ProcessStartInfo StartInfo(string program, params string[] args)
    {
        var folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        Assert.SkipUnless(folders.Any(folder => File.Exists(Path.Combine(folder, program))), $"{program} is not installed; .ci/run installs it.");
        return new ProcessStartInfo(program, args) { WorkingDirectory = Repository.Root };
    }

    /// <summary>Runs the program to a successful end, and returns its output.</summary>
    public static async Task<string> RunAsync(string program, params string[] args) => (await ToolRun.Of(StartInfo(program, args))).Succeeded().Output;
}
