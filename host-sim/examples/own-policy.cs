using HarvestNode.Node.Policies;
using HarvestNode.Testing;

// The arguments are a scenario and, for real weather, a weather file.
var node = new SimulatedNode(args[0]) { Policy = () => new BestFirst(), WeatherFile = args.ElementAtOrDefault(1) };
foreach (Outcome outcome in node.Compare())
{
    Console.WriteLine(outcome);
}

// Each stream leaves in the store what the better streams will take in a night.
internal sealed class BestFirst : IPolicy
{
    private const double NightSeconds = 16 * 3600;

    public void SetRules(NodeView node)
    {
        foreach (StreamView stream in node.Streams)
        {
            double floor = node.ReserveJoules;
            foreach (StreamView other in node.Streams)
            {
                if (other.Worth / other.MessageJoules > stream.Worth / stream.MessageJoules)
                {
                    floor += NightSeconds / other.PeriodSeconds * (node.WakeJoules + other.MessageJoules);
                }
            }

            stream.SampleFloorJoules = stream.SendFloorJoules = floor;
            stream.HoldSeconds = stream.IsPeriodic ? stream.LifetimeSeconds : 0;
        }
    }
}
