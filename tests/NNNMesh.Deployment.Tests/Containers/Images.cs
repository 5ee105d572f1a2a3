using NNNMesh.Client.Transport;


namespace NNNMesh.Deployment.Tests.Containers;

/// <summary>The images of docker/Dockerfile, built once for all tests. Its collection runs those tests one at a time.</summary>
[CollectionDefinition]
public sealed class Images
{
    public const int User = 1654;

    private static readonly Lazy<Task> Built = new(BuildAsync);

    public static string Of(string program) => $"nnnmesh-{program}:{Telemetry.Version}";

    /// <summary>Skips the test unless an engine is named, so that a plain test run never touches the machine's own.</summary>
    public static Task RequireAsync()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && Environment.GetEnvironmentVariable("DOCKER_HOST") is { Length: > 0 },
            "This needs root and a local Docker engine in DOCKER_HOST. Run `.ci/with-docker dotnet test`.");
        return Built.Value;
    }

    private static async Task BuildAsync()
    {
        foreach (var program in (string[])["agent", "dispatcher", "solver", "openadr", "tool"])
        {
            await Programs.RunAsync("docker", "build", "--file", "docker/Dockerfile", "--target", program, "--tag", Of(program), ".");
        }
    }
}
