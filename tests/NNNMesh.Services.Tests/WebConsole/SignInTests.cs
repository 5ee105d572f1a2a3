using System.Buffers.Text;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.WebConsole;

/// <summary>The console under TLS. Each test has a mesh of its own, since failed tries are counted.</summary>
public sealed class SignInTests : IAsyncLifetime
{
    private static readonly string[] Readings = ["api/live", "api/devices", "api/dispatches", "api/dispatch?id=1", "api/target?text=1"];

    private static readonly (string Route, object Body)[] Orders =
    [
        ("api/dispatches", new { targetKw = 15 }),
        ("api/overrides", new { id = "fan", mode = "On" }),
        ("api/cleared-faults", new { id = "fan" }),
        ("api/release", new { }),
    ];

    private ConsoleMesh rig = null!;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four, hosts: 1, secured: true);

    public ValueTask DisposeAsync() => rig.DisposeAsync();

    [Fact]
    public async Task Without_a_sign_in_only_the_empty_page_is_served()
    {
        Assert.Equal(HttpStatusCode.OK, await GetAsync("", cookie: null));
        await Assert.AllAsync(Readings, async route => Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync(route, cookie: null)));
        await AssertOrdersGetAsync(HttpStatusCode.Unauthorized, cookie: null);
        Assert.Empty(await rig.OnAsync());
    }

    [Fact]
    public async Task The_tool_prints_a_link_whose_code_signs_an_operator_in_once()
    {
        var certificates = rig.CertificatesOf(new Identity(Role.Operator, "night-shift"));
        var printed = (await ToolRun.Of("console", "--server", rig.Mesh.Address.ToString(), "--certs", certificates, "--json")).Json;
        var code = printed.GetProperty("code").GetString()!;
        Assert.Equal($"{rig.Url}#code={code}", printed.GetProperty("url").GetString());

        var cookie = (await SignInAsync(code)).Headers.GetValues("Set-Cookie").Single().Split("; ");
        Assert.Superset(new HashSet<string> { "secure", "httponly", "samesite=strict", "max-age=46800" }, cookie.ToHashSet());
        await AssertOrdersGetAsync(HttpStatusCode.OK, cookie[0]);
        Assert.Equal(HttpStatusCode.Unauthorized, (await SignInAsync(code)).StatusCode);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_viewer_reads_but_gives_no_order_and_cannot_edit_the_cookie(bool isOperatorsWallDisplay)
    {
        var cookie = await CookieAsync(isOperatorsWallDisplay ? Role.Operator : Role.Viewer, viewOnly: isOperatorsWallDisplay);
        Assert.Equal(HttpStatusCode.OK, await GetAsync("api/live", cookie));
        await AssertOrdersGetAsync(HttpStatusCode.Forbidden, cookie);

        var payload = cookie.Split('=', '.')[1];
        var promoted = Encoding.UTF8.GetString(Base64Url.DecodeFromChars(payload)).Replace("viewer:", "operator:", StringComparison.Ordinal);
        await AssertOrdersGetAsync(HttpStatusCode.Unauthorized, cookie.Replace(payload, Base64Url.EncodeToString(Encoding.UTF8.GetBytes(promoted)), StringComparison.Ordinal));
        Assert.Empty(await rig.OnAsync());
    }

    [Fact]
    public async Task An_agent_gets_no_code() =>
        Assert.Equal(StatusCode.PermissionDenied, (await Assert.ThrowsAsync<RpcException>(() => rig.CodeAsync(Role.Agent))).StatusCode);

    [Fact]
    public async Task After_five_wrong_codes_even_a_right_one_must_wait_but_those_signed_in_carry_on()
    {
        var (cookie, code) = (await CookieAsync(Role.Operator), await rig.CodeAsync(Role.Operator));
        var wrong = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => SignInAsync("0000-0000-0000")));
        var right = await SignInAsync(code);

        Assert.Equal(5, wrong.Count(response => response.StatusCode == HttpStatusCode.Unauthorized));
        Assert.Equal(HttpStatusCode.TooManyRequests, right.StatusCode);
        Assert.InRange(right.Headers.RetryAfter!.Delta!.Value.TotalSeconds, 1, 60);
        Assert.Equal(HttpStatusCode.OK, await GetAsync("api/live", cookie));
    }

    [Fact]
    public async Task Signing_out_ends_a_copy_of_the_cookie_and_a_new_key_ends_them_all()
    {
        var (leaving, staying) = (await CookieAsync(Role.Operator), await CookieAsync(Role.Operator));
        using var client = rig.NewClient(leaving);
        await client.SendAsync(new HttpRequestMessage(HttpMethod.Delete, "api/session") { Content = JsonContent.Create(new { }) }, Cancellation);
        Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync("api/live", leaving));
        Assert.Equal(HttpStatusCode.OK, await GetAsync("api/live", staying));

        await rig.Mesh.StopDispatcherAsync();
        rig.CertificatesOf(new Identity(Role.Dispatcher, "dispatcher"), renew: true);
        await rig.Mesh.StartDispatcherAsync(Cancellation);
        Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync("api/live", staying));
    }

    [Theory]
    [InlineData(ConsoleMesh.CertifiedName, HttpStatusCode.OK)]
    [InlineData("other.example.test", HttpStatusCode.Forbidden)]
    public async Task It_answers_to_the_names_in_its_certificate_and_no_other(string host, HttpStatusCode expected)
    {
        using var client = rig.NewClient(checksName: false);
        client.DefaultRequestHeaders.Host = host;

        Assert.Equal(expected, (await client.GetAsync("", Cancellation)).StatusCode);
    }

    private async Task<HttpResponseMessage> SignInAsync(string code)
    {
        using var client = rig.NewClient();
        return await client.PostAsJsonAsync("api/session", new { code }, Cancellation);
    }

    private async Task<string> CookieAsync(Role role, bool viewOnly = false) =>
        (await SignInAsync(await rig.CodeAsync(role, viewOnly))).Headers.GetValues("Set-Cookie").Single().Split(';')[0];

    private async Task<HttpStatusCode> GetAsync(string route, string? cookie)
    {
        using var client = rig.NewClient(cookie);
        return (await client.GetAsync(route, Cancellation)).StatusCode;
    }

    private async Task AssertOrdersGetAsync(HttpStatusCode expected, string? cookie)
    {
        using var client = rig.NewClient(cookie);
        foreach (var (route, body) in Orders)
        {
            Assert.Equal(expected, (await client.PostAsJsonAsync(route, body, Cancellation)).StatusCode);
        }
    }
}
