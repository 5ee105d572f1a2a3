using System.Diagnostics;
using System.Text.Json;

namespace NNNMesh.Testing;

/// <summary>One of the scripts in tests/peers, which answers each line of JSON with another. Disposing of it kills it.</summary>
internal sealed class PeerProcess(string program, params string[] arguments) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly SemaphoreSlim turn = new(1);

    private readonly Process process = Process.Start(
        new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;

    public async Task<T> AskAsync<T>(object command)
    {
        await turn.WaitAsync();
        try
        {
            await process.StandardInput.WriteLineAsync(JsonSerializer.Serialize(command, JsonSerializerOptions.Web));
            var reply = await process.StandardOutput.ReadLineAsync().WaitAsync(Patience);
            return JsonSerializer.Deserialize<T>(reply ?? throw new IOException($"{program} has ended."), JsonSerializerOptions.Web)!;
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        turn.Dispose();
    }
}
