using Grpc.Net.Client;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Solver.V1;

namespace NNNMesh.Client;

/// <summary>A connection to a dispatcher or a solver service. Keep one and share it: it is thread-safe, and reconnects by itself.</summary>
public sealed class MeshConnection : IDisposable
{
    private readonly GrpcChannel dispatcherChannel;
    private readonly GrpcChannel solverChannel;

    /// <summary>Connects on the first call, which fails with the status Unavailable when the server cannot be reached.</summary>
    /// <param name="address">Such as http://127.0.0.1:7400, or https://dispatch.example.com:7400 with certificates.</param>
    /// <param name="certificateFolder">For mutual TLS: a folder with ca.crt, tls.crt and tls.key, as <c>nnnmesh certs</c> makes. Renewed files are picked up.</param>
    /// <exception cref="InputException">The address is not http or https, or the certificates are missing, expired or do not go with it.</exception>
    public MeshConnection(Uri address, string? certificateFolder = null)
        : this([address ?? throw new ArgumentNullException(nameof(address))], certificateFolder)
    {
    }

    private MeshConnection(Uri[] addresses, string? certificateFolder)
    {
        Array.ForEach(addresses, address => Check(address, certificateFolder));

        // A dispatcher passes solves on, but a solver's certificate must not pass for a dispatcher's.
        Role[] solvers = [Role.Dispatcher, Role.Solver];
        var channels = new ChannelFactory(certificateFolder is null ? null : Credentials.Load(certificateFolder));
        var watch = addresses.Length > 1 ? channels.Watch(addresses, [Role.Dispatcher]) : null;
        dispatcherChannel = watch is null ? channels.Create(addresses[0], Role.Dispatcher) : channels.Create(watch, [Role.Dispatcher], ownsWatch: true);
        solverChannel = watch is null ? channels.Create(addresses[0], solvers) : channels.Create(watch, solvers);
        Dispatcher = new DispatchService.DispatchServiceClient(dispatcherChannel);
        Solver = new SolverService.SolverServiceClient(solverChannel);
    }

    /// <summary>Dispatches, tracks and inspects a running mesh.</summary>
    public DispatchService.DispatchServiceClient Dispatcher { get; }

    /// <summary>Solves a fleet that the caller sends, on a solver service or on the one behind a dispatcher.</summary>
    public SolverService.SolverServiceClient Solver { get; }

    /// <summary>
    /// Connects to whichever of several dispatchers on one database leads, and follows each change. A call that is under way
    /// at a change fails with the status Unavailable; a dispatch with a request id is safe to repeat.
    /// </summary>
    /// <param name="addresses">Those of the dispatchers, in any order.</param>
    /// <param name="certificateFolder">As for the constructor.</param>
    /// <exception cref="InputException">There is no address, or one that the constructor would refuse.</exception>
    public static MeshConnection ToLeader(IEnumerable<Uri> addresses, string? certificateFolder = null)
    {
        ArgumentNullException.ThrowIfNull(addresses);
        Uri[] distinct = [.. addresses.Distinct()];
        return distinct.Length > 0 ? new MeshConnection(distinct, certificateFolder) : throw new InputException("Give at least one address.");
    }

    /// <summary>Closes the connection, and cancels the calls that are under way.</summary>
    public void Dispose()
    {
        dispatcherChannel.Dispose();
        solverChannel.Dispose();
    }

    private static void Check(Uri address, string? certificateFolder)
    {
        ArgumentNullException.ThrowIfNull(address);
        if (!address.IsAbsoluteUri || address.Scheme is not ("http" or "https"))
        {
            throw new InputException($"The address must begin with http:// or https://, but is '{address.OriginalString}'.");
        }

        if (address.Scheme == "https" && certificateFolder is null)
        {
            throw new InputException($"{address} needs a client certificate: give the certificate folder.");
        }
    }
}
