using System.Text;
using System.Text.Json;
using HarvestNode.Field.Gateway.Readings;

namespace HarvestNode.Field.Gateway.Outputs;

/// <summary>Readings as JSON Lines and as CSV, in UTF-8.</summary>
internal static class ReadingText
{
    private static readonly string[] Columns = ["id", "node", "stream", "number", "taken", "field", "value", "unit"];

    /// <summary>A line for each message.</summary>
    public static byte[] JsonLines(IEnumerable<NodeReading> readings)
    {
        using var bytes = new MemoryStream();
        using var json = new Utf8JsonWriter(bytes);
        foreach (NodeReading reading in readings)
        {
            json.WriteStartObject();
            json.WriteString("id", reading.Id);
            json.WriteString("node", reading.Node.Name);
            json.WriteString("stream", reading.StreamName);
            json.WriteNumber("number", reading.Message.Number);
            json.WriteString("taken", reading.Taken);
            json.WriteStartObject("values");
            foreach ((string name, object? value, _) in reading.Values)
            {
                json.WritePropertyName(name);
                JsonSerializer.Serialize(json, value);
            }

            json.WriteEndObject();
            json.WriteEndObject();
            json.Flush();
            json.Reset();
            bytes.WriteByte((byte)'\n');
        }

        return bytes.ToArray();
    }

    /// <summary>A row for each value, so that streams with different fields share one table.</summary>
    public static byte[] Csv(IEnumerable<NodeReading> readings, bool hasHeader)
    {
        using var writer = new StringWriter { NewLine = "\n" };
        CsvOutput.Write(writer, Columns, readings.SelectMany(reading => reading.Values.Select(value => new[]
        {
            reading.Id, reading.Node.Name, reading.StreamName, reading.Message.Number, reading.Taken,
            value.Name, value.Value switch { true => "true", false => "false", var other => other }, value.Unit,
        })));
        string text = writer.ToString();
        return Encoding.UTF8.GetBytes(hasHeader ? text : text[(text.IndexOf('\n', StringComparison.Ordinal) + 1)..]);
    }
}
