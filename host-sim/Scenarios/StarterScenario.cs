using System.Text.RegularExpressions;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Scenarios;

/// <summary>Writes one of the examples as a new scenario, with the JSON Schema beside it.</summary>
public static partial class StarterScenario
{
    public const string SchemaFile = "scenario.schema.json";

    public static IEnumerable<string> Regions => Region.All.Select(region => region.Name);

    /// <param name="region">One of <see cref="Regions"/>, or null for Europe.</param>
    /// <returns>The region whose rules the node keeps, or null if it stays on a cable.</returns>
    public static string? Write(string file, string example, string? region = null)
    {
        if (Path.Exists(file) || Path.GetFileName(file) is "" or SchemaFile)
        {
            throw new InputException(file, "this name is taken, and init overwrites no scenario. Choose another");
        }

        string members = Embedded(example + ".json").TrimStart('{');
        if (SingleChipSection().IsMatch(members))
        {
            region ??= Region.Eu868.Name;
            members = SingleChipSection().Replace(members, section => InRegion(section.Value, region));
        }
        else if (region is not null)
        {
            throw new InputException("--region", $"{example} stays on a cabled bench, so no region applies. Leave this out");
        }

        string schema = Path.Combine(Path.GetDirectoryName(file)!, SchemaFile);
        OutputFile.Reserve(file);
        OutputFile.Reserve(schema);
        OutputFile.WriteText(schema, output => output.Write(Embedded(SchemaFile)));
        OutputFile.WriteText(file, output =>
            output.Write($"{{\n  \"$schema\": \"{SchemaFile}\",\n  \"version\": {Scenario.FormatVersion},{members}"));
        return region;
    }

    /// <summary>Why a starter does not run as it is, or null. A region's limits may put one of its receivers out of reach.</summary>
    public static string? Complaint(string file)
    {
        try
        {
            Scenario scenario = Scenario.Read(JsonPlace.Parse(file, File.ReadAllBytes(file)));
            _ = scenario.Radio?.Modes(scenario.Channel);
            return null;
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    /// <summary>An example that is already in the region keeps its own frequency. A LoRaWAN node has none to lose.</summary>
    private static string InRegion(string section, string region)
    {
        if (section.Contains($"\"{region}\"", StringComparison.Ordinal))
        {
            return section;
        }

        return section.Contains("\"lorawan\"", StringComparison.Ordinal)
            ? section.Replace(Region.Eu868.Name, region, StringComparison.Ordinal)
            : $$"""{ "kind": "single-chip", "output": "antenna", "region": "{{region}}" }""";
    }

    // The text is edited, and not the parsed JSON, to keep the example's layout.
    [GeneratedRegex("""\{ "kind": "single-chip"[^}]*\}""")]
    private static partial Regex SingleChipSection();

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(StarterScenario).Assembly.GetManifestResourceStream(name)!);

        // A checkout on Windows may have given the file other line ends.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
