namespace NNNMesh.Testing;

/// <summary>A charger as it truly is.</summary>
/// <param name="Limit">That of its profile, or null without one.</param>
/// <param name="Switches">Each change in whether power flows.</param>
/// <param name="Refusal">The HTTP status with which it was last turned away.</param>
internal sealed record ChargerTruth(
    string Status,
    bool IsConnected,
    bool IsDrawing,
    double? Limit,
    string? Unit,
    List<bool> Switches,
    List<string> Calls,
    int Boots,
    string? Refusal,
    int? TransactionId);

/// <param name="Violations">What the schemas have refused, in either direction.</param>
internal sealed record GarageTruth(double Watts, double PeakWatts, string[] Violations);

/// <summary>Chargers that are built on npm's ocpp-rpc in strict mode, in one Node.js process.</summary>
internal sealed class ScriptedChargers(string script) : IDisposable
{
    public const string HowToBuild = "npm ci --prefix tests/peers && npm run build --prefix tests/peers";

    private readonly PeerProcess process = new("node", script);

    /// <summary>Null until it is built.</summary>
    public static string? Locate(string checkout) =>
        Path.Combine(checkout, "tests", "peers", "build", "chargers.js") is var path && File.Exists(path) ? path : null;

    /// <param name="authority">The PEM certificate to trust.</param>
    public Task AddAsync(
        string identity, string url, double watts, string? password = null, string? authority = null, string[]? quirks = null) =>
        process.AskAsync<ChargerTruth>(new { action = "add", identity, url, watts, password, authority, quirks = quirks ?? [] });

    /// <param name="action">plug, fill, unplug, fault, mend, reconnect, reboot, send or look.</param>
    public Task<ChargerTruth> DoAsync(string identity, string action = "look", string? text = null) =>
        process.AskAsync<ChargerTruth>(new { action, identity, text });

    public Task<GarageTruth> TotalAsync() => process.AskAsync<GarageTruth>(new { action = "total" });

    public void Dispose() => process.Dispose();
}
