using System.Text.Json;
using System.Text.Json.Serialization;
using HarvestNode.Scenarios;

namespace HarvestNode.Field.Gateway.Mqtt;

/// <summary>The messages of Home Assistant's MQTT discovery. A node is a device, and each field is one of its entities.</summary>
/// <remarks>They follow the discovery section of the page on Home Assistant's mqtt integration.</remarks>
internal static class HomeAssistant
{
    private static readonly JsonSerializerOptions Style =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>One for the time of the stream's last message, and one for each field that is not raw bytes.</summary>
    /// <param name="prefix">The first levels of the discovery topics.</param>
    /// <param name="stateTopic">Where the stream's readings are published.</param>
    public static IEnumerable<(string Topic, string Payload)> Discovery(
        string prefix, GatewayNode node, string streamName, string stateTopic)
    {
        foreach ((int index, StreamSettings stream) in node.Scenario.Messages.Index().Where(one => one.Item.Planned.Name == streamName))
        {
            string device = $"harvestnode_{node.Name}", streamId = $"{device}_{index + 1}";
            yield return Entity("sensor", streamId, "taken", "{{ value_json['taken'] }}", "timestamp", null);
            foreach (MessageField field in stream.Fields.Where(field => field.Type != "hex"))
            {
                // In a template, value_json.values would be the dictionary's method of that name.
                string value = $"value_json['values']['{field.Name}']", id = $"{streamId}_{field.Name}";
                yield return field.Type == "bool"
                    ? Entity("binary_sensor", id, field.Name, $"{{{{ 'ON' if {value} else 'OFF' }}}}", field.DeviceClass, null)
                    : Entity("sensor", id, field.Name, $"{{{{ {value} }}}}", field.DeviceClass, field.Unit);
            }

            (string, string) Entity(string component, string id, string name, string template, string? deviceClass, string? unit) => (
                $"{prefix}/{component}/{id}/config",
                JsonSerializer.Serialize(
                    new
                    {
                        Name = $"{streamName} {name}",
                        UniqueId = id,
                        StateTopic = stateTopic,
                        ValueTemplate = template,
                        DeviceClass = deviceClass,
                        UnitOfMeasurement = unit,
                        Device = new { Identifiers = new[] { device }, Name = $"HarvestNode {node.Name}", Model = node.Scenario.Name },
                    },
                    Style));
        }
    }
}
