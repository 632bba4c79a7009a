using System.Diagnostics;
using System.Net;
using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Reports;

/// <summary>Headless Chromium or Chrome, from the CHROME_BIN setting or the PATH.</summary>
internal static class Browser
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome"];

    public static string? Program { get; } =
        Environment.GetEnvironmentVariable("CHROME_BIN") ?? Names.Select(Programs.Find).FirstOrDefault(path => path is not null);

    /// <summary>Lays out each page in a frame of this width, and returns what a script function makes of each document.</summary>
    public static JsonElement[] Inspect(IEnumerable<string> pages, int width, string function)
    {
        using var scratch = new Scratch();
        string frames = string.Concat(
            pages.Select(page => $"<iframe width=\"{width}\" srcdoc=\"{WebUtility.HtmlEncode(File.ReadAllText(page))}\"></iframe>"));
        string host = scratch.Write("host.html", $$"""
            <!DOCTYPE html><meta charset="utf-8"><body>{{frames}}<script>
            onload = () => document.body.textContent =
              JSON.stringify([...document.querySelectorAll("iframe")].map(f => ({{function}})(f.contentDocument)));
            </script>
            """);
        var start = new ProcessStartInfo(Program!,
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync", $"--user-data-dir={scratch.PathOf("profile")}", "--dump-dom",

            // Chromium refuses to start as root with its sandbox on.
            .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
            new Uri(host).AbsoluteUri,
        ])
        { RedirectStandardOutput = true, RedirectStandardError = true, StandardOutputEncoding = System.Text.Encoding.UTF8 };
        using Process browser = Process.Start(start)!;
        (Task<string> output, Task<string> error) = (browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync());
        if (!browser.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            browser.Kill(entireProcessTree: true);
        }

        Assert.True(output.Result.Contains("<body>[", StringComparison.Ordinal), $"the browser gave no result: {error.Result}");
        return [.. JsonElement.Parse(WebUtility.HtmlDecode(output.Result.Split("<body>")[1].Split("</body>")[0])).EnumerateArray()];
    }
}
