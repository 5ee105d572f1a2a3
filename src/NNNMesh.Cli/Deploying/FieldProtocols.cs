using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Modbus;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Settings;
using NNNMesh.OpenAdr;

namespace NNNMesh.Cli.Deploying;

/// <summary>The programme that a deployment follows.</summary>
internal sealed record DeployedVen(Uri Vtn, string Program)
{
    /// <summary>Null when neither is given.</summary>
    public static DeployedVen? Of(string? vtn, string? program) => (vtn, program) switch
    {
        (null, null) => null,
        (null, _) or (_, null or "") => throw new InputException("--vtn and --program go together."),
        _ when program.Any(char.IsControl) => throw new InputException("--program must hold no control characters."),
        _ when Uri.TryCreate(vtn, UriKind.Absolute, out var url) && url is { Scheme: "https", UserInfo: "", Query: "" } =>
            new(url, program),
        _ => throw new InputException("--vtn must be an address such as https://vtn.example.com/openadr3."),
    };

    public IEnumerable<(string Variable, string Value)> Variables(string servers) =>
    [
        (VenSettings.VtnSetting.Variable, Vtn.AbsoluteUri),
        (VenSettings.ProgramSetting.Variable, Program),
        (VenSettings.ServerSetting.Variable, servers),
    ];
}

/// <summary>What a fleet's chargers and Modbus devices need of a deployment.</summary>
/// <param name="ChargerAgents">The names of the agents that chargers connect to.</param>
internal sealed record FieldProtocols(IReadOnlyList<string> ChargerAgents, IReadOnlyList<int> ModbusPorts)
{
    /// <summary>Compose publishes an agent's port for chargers at this, plus the agent's number.</summary>
    public const int FirstChargerPort = Ports.Dispatcher + 100;

    public static FieldProtocols Of(IReadOnlyList<DeployedAgent> agents)
    {
        var chargers = agents
            .SelectMany(agent =>
                agent.Devices.Where(device => Keywords.IsOcpp(device.Driver)), (agent, device) => (agent.Name, device.Topic))
            .Distinct()
            .ToList();
        if (chargers.CountBy(charger => charger.Topic!).FirstOrDefault(count => count.Value > 1).Key is { } split)
        {
            throw new InputException($"The connectors of the charger {SafeText.Quote(split)} must have the same host.");
        }

        var ports = agents.SelectMany(agent => agent.Devices).Where(device => device.Driver == Keywords.Modbus).Select(PortOf);
        return new FieldProtocols([.. chargers.Select(charger => charger.Name).Distinct()], [.. ports.Distinct().Order()]);
    }

    private static int PortOf(Device device) => ModbusTopic.Parse(device.Topic!).Server?.Port ?? throw new InputException(
        $"The topic of device {SafeText.Quote(device.Id)} must name its Modbus server for a deployment, as in 10.0.0.7/1/coil/0.");
}
