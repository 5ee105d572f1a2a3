using NNNMesh.Agent;
using NNNMesh.Agent.Running;
using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Serving;

return await ServiceProgram.RunAsync(
    args,
    Role.Agent,
    "An NNNMesh agent. It owns some devices, decides their states with its neighbours, and switches their relays.",
    AgentSettings.All,
    AgentSettings.Read,
    (host, settings) =>
    {
        var options = settings.Load(host);
        Rehearsal.StartFor(options);
        return AgentHost.Build(host, options);
    });
