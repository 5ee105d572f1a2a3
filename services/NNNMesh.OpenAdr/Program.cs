using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Serving;
using NNNMesh.OpenAdr;

return await ServiceProgram.RunAsync(
    args,
    Role.Operator,
    "The NNNMesh OpenADR client: it follows a programme's events with a running mesh, and sends their reports.",
    [.. VenSettings.All, VenSettings.ServerSetting],
    values => (Ven: VenSettings.Read(values), Servers: values.Addresses(VenSettings.ServerSetting)),
    (host, settings) => VenHost.Build(host, settings.Ven, settings.Servers),
    name: "OpenAdr");
