using System.Diagnostics;
using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Codec;

/// <summary>Calls a scenario's codec in a real engine: Node.js, or Duktape, whose syntax is ECMAScript 5.1.</summary>
internal static class CodecRun
{
    /// <param name="engine">The program's name. The test is skipped when it is missing.</param>
    /// <param name="inputs">As JavaScript.</param>
    public static JsonElement[] Call(string engine, string scenario, string function, IEnumerable<string> inputs)
    {
        string program = Programs.Require(engine);
        using var scratch = new Scratch();
        string script = scratch.PathOf("codec.js");
        Cli.Json("codec", scenario, "-o", script);

        // Duktape would print a surrogate pair as two characters, so all is escaped.
        File.AppendAllText(script, $$"""
            [{{string.Join(",\n", inputs)}}].forEach(function (input) {
              console.log(JSON.stringify({{function}}(input)).replace(/[^ -~]/g, function (letter) {
                return "\\u" + (0x10000 + letter.charCodeAt(0)).toString(16).slice(1);
              }));
            });
            """);
        using Process process =
            Process.Start(new ProcessStartInfo(program, [script]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, error.Result);
        return [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];
    }

    public static string Input(byte[] bytes, int port) => $"{{ fPort: {port}, bytes: [{string.Join(',', bytes)}] }}";

    /// <summary>The whole messages in decodeUplink's results.</summary>
    public static JsonElement[] Messages(IEnumerable<JsonElement> results) =>
        [.. results.SelectMany(result => result.At("data.messages").EnumerateArray())];

    /// <summary>All that the codec and the gateway both say of a message. A number is given to its last bit.</summary>
    public static string Facts(JsonElement message) =>
        $"{message.At("stream")} {message.At("number")} {message.At("taken")} " + string.Join(
            ' ',
            message.At("values").EnumerateObject().Select(one => $"{one.Name}={one.Value.ValueKind}:"
                + (one.Value.ValueKind == JsonValueKind.Number ? $"{one.Value.GetDouble():R}" : $"{one.Value}")));
}
