using NNNMesh.Core.Input;

namespace NNNMesh.Hosting;

/// <summary>
/// A certificate folder that follows renewals. It is read again on use, at most once a second: file
/// watchers miss the link swaps by which Kubernetes updates a volume.
/// </summary>
internal sealed class Credentials
{
    private const long RereadMilliseconds = 1000;

    private readonly Lock _gate = new();
    private readonly string _folder;
    private CertificateSet _current;
    private long _readAt = Environment.TickCount64;
    private string? _lastFault;

    private Credentials(string folder, Role? role)
    {
        _folder = folder;
        _current = new CertificateSet(folder, CertificateSet.Read(folder), role);
    }

    public event Action<CertificateSet>? Renewed;

    /// <summary>The folder changed for the worse. The certificates read before stay in use.</summary>
    public event Action<string>? RenewalFailed;

    public Identity Identity => _current.Identity;

    public CertificateSet Current
    {
        get
        {
            lock (_gate)
            {
                if (Environment.TickCount64 - _readAt >= RereadMilliseconds)
                {
                    _readAt = Environment.TickCount64;
                    Reread();
                }

                return _current;
            }
        }
    }

    /// <summary>Throws <see cref="InputException"/> when the certificate is missing, expired, foreign or not of the role.</summary>
    public static Credentials Load(string folder, Role? role = null) => new(folder, role);

    private void Reread()
    {
        try
        {
            var texts = CertificateSet.Read(_folder);
            if (texts != _current.Source)
            {
                var renewed = new CertificateSet(_folder, texts, Identity.Role);
                _current = renewed.Identity == Identity
                    ? renewed
                    : throw new InputException($"The certificate in {_folder} has the wrong name: it belongs to {renewed.Identity}, not to {Identity}.");
                Renewed?.Invoke(renewed);
            }

            _lastFault = null;
        }
        catch (InputException error)
        {
            if (error.Message != _lastFault)
            {
                _lastFault = error.Message;
                RenewalFailed?.Invoke(error.Message);
            }
        }
    }
}
