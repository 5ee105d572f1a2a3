using Grpc.Core;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Testing;

/// <summary>All the parts of one dispatch's stream.</summary>
internal sealed record Dispatched(DispatchRecord Record, List<Stage> Stages, List<AgentShare> Shares)
{
    public string[] On => [.. Shares.SelectMany(share => share.On)];
}

/// <summary>The dispatcher's streaming calls, read to their end.</summary>
internal static class DispatchCalls
{
    public static Task<Dispatched> RunAsync(this DispatchService.DispatchServiceClient client, double targetKw, string requestId = "") =>
        client.RunAsync(new DispatchRequest { Settings = new DispatchSettings { TargetKw = targetKw }, RequestId = requestId });

    public static async Task<Dispatched> RunAsync(this DispatchService.DispatchServiceClient client, DispatchRequest request)
    {
        using var call = client.Dispatch(request);
        var parts = await call.ResponseStream.ReadAllAsync().ToListAsync();
        return new Dispatched(parts[^1].Result, [.. parts.Select(part => part.Stage).OfType<Stage>()], [.. parts.Select(part => part.Share).OfType<AgentShare>()]);
    }

    public static async Task<Dispatched> ReadAsync(this DispatchService.DispatchServiceClient client, string id)
    {
        using var call = client.GetDispatch(new GetDispatchRequest { Id = id });
        var parts = await call.ResponseStream.ReadAllAsync().ToListAsync();
        return new Dispatched(parts[^1].Record, [.. parts.Select(part => part.Stage).OfType<Stage>()], [.. parts.Select(part => part.Share).OfType<AgentShare>()]);
    }

    /// <summary>Sends one target of a signal, and waits for its record.</summary>
    public static async Task<DispatchRecord> StepAsync(this AsyncDuplexStreamingCall<TrackRequest, TrackResponse> track, DispatchSettings settings)
    {
        await track.RequestStream.WriteAsync(new TrackRequest { Settings = settings });
        return (await track.ResponseStream.ReadAllAsync().FirstAsync(reply => reply.Result is not null)).Result;
    }

    public static async Task<List<DispatchRecord>> ListAllAsync(this DispatchService.DispatchServiceClient client, int pageSize = 1000)
    {
        var (records, token) = (new List<DispatchRecord>(), "");
        do
        {
            var page = await client.ListDispatchesAsync(new ListDispatchesRequest { PageSize = pageSize, PageToken = token });
            records.AddRange(page.Dispatches);
            token = page.NextPageToken;
        }
        while (token.Length > 0);
        return records;
    }
}
