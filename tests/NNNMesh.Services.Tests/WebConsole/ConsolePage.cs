using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace NNNMesh.Services.Tests.WebConsole;

/// <summary>The console in a browser, with every error that the browser has logged.</summary>
internal sealed class ConsolePage : IAsyncDisposable
{
    private const float PatienceMs = 60_000;

    public ConsolePage(IPage page)
    {
        Page = page;
        page.SetDefaultTimeout(PatienceMs);
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type is "error" or "warning")
            {
                Errors.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Errors { get; } = new();

    public ILocator Dialog => Page.GetByRole(AriaRole.Dialog);

    public ILocator Target => Page.GetByRole(AriaRole.Textbox, new() { Name = "Target" });

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Row(string deviceId) =>
        this["#devices tbody tr"].Filter(new() { Has = Page.GetByRole(AriaRole.Rowheader, new() { Name = deviceId, Exact = true }) });

    /// <summary>Waits until the part of the page holds the text.</summary>
    public Task ShowsAsync(string selector, string text) => Assertions.Expect(this[selector]).ToContainTextAsync(text);

    /// <summary>The chart and the mesh follow a change of size a frame later.</summary>
    public Task FitsWidthAsync(int width) => Page.WaitForFunctionAsync("width => document.documentElement.scrollWidth === width", width);

    public async Task DispatchAsync(string target)
    {
        await Target.FillAsync(target);
        await Button("Dispatch…").ClickAsync();
        await ConfirmAsync("Dispatch");
    }

    public async Task ConfirmAsync(string verb)
    {
        await Button(verb).ClickAsync();
        await Assertions.Expect(Dialog).ToHaveCountAsync(0);
    }

    public async ValueTask DisposeAsync() => await Page.Context.CloseAsync();
}
