using Grpc.Net.Client;
using NNNMesh.Cli.Deploying;
using NNNMesh.Client.Transport;

namespace NNNMesh.Testing;

/// <summary>An authority of its own, with certificates made on demand by the code of <c>nnnmesh certs</c>.</summary>
internal sealed class TestCertificates : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly CertificateFolder folder;

    public TestCertificates()
    {
        folder = new CertificateFolder(scratch.Root);
        Authority = CertificateAuthority.Create(DateTimeOffset.UtcNow.AddDays(-30), DateTimeOffset.UtcNow.AddDays(30));
        Directory.CreateDirectory(folder.AuthorityPath);
        File.WriteAllText(AuthorityFile, Authority.Certificate.ExportCertificatePem() + "\n");
    }

    public CertificateAuthority Authority { get; }

    public string AuthorityFile => Path.Combine(folder.AuthorityPath, CertificateSet.AuthorityFile);

    /// <summary>The holder's folder. The name defaults to the role's.</summary>
    public string For(Role role, string? name = null, bool renew = false)
    {
        var holder = new Identity(role, name ?? Identity.NameOf(role));
        lock (folder)
        {
            if (renew || !Directory.Exists(folder.PathOf(holder)))
            {
                folder.Update(Authority, holder, [], TimeSpan.FromDays(1), renew);
            }
        }

        return folder.PathOf(holder);
    }

    /// <summary>A folder that trusts this authority, with a certificate that may be from another or out of date.</summary>
    public string Custom(Role role, DateTimeOffset from, DateTimeOffset until, CertificateAuthority? issuer = null)
    {
        var folder = Directory.CreateDirectory(scratch.PathOf(Path.GetRandomFileName())).FullName;
        var (certificate, key) = (issuer ?? Authority).Issue(new Identity(role, Identity.NameOf(role)), [], from, until);
        File.Copy(AuthorityFile, Path.Combine(folder, CertificateSet.AuthorityFile));
        File.WriteAllText(Path.Combine(folder, CertificateSet.CertificateFile), certificate);
        File.WriteAllText(Path.Combine(folder, CertificateSet.KeyFile), key);
        return folder;
    }

    public string Expired(Role role) => Custom(role, DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(-1));

    public string Foreign(Role role)
    {
        using var other = new TestCertificates();
        return Custom(role, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), other.Authority);
    }

    public GrpcChannel Connect(Uri address, Role server, Role caller, string? callerName = null) =>
        new ChannelFactory(Credentials.Load(For(caller, callerName))).Create(address, server);

    /// <summary>A plain .NET client, which checks nothing of its own certificate and so can present a bad one, or none.</summary>
    public GrpcChannel ConnectUnchecked(Uri address, string? folder)
    {
        var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = Credentials.Load(For(Role.Viewer)).Current.TrustPolicy();
        handler.SslOptions.RemoteCertificateValidationCallback = (_, _, chain, _) => PeerVerdict.Of(chain).Identity is not null;
        if (folder is not null)
        {
            var certificate = CertificateSet.WithKey(folder, CertificateSet.Read(folder));
            handler.SslOptions.LocalCertificateSelectionCallback = (_, _, _, _, _) => certificate;
        }

        return GrpcChannel.ForAddress(address, new GrpcChannelOptions { HttpHandler = handler, DisposeHttpClient = true });
    }

    public void Dispose()
    {
        Authority.Dispose();
        scratch.Dispose();
    }
}
