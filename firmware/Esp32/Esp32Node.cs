using System;
using HarvestNode.Esp32.Buses;
using HarvestNode.Esp32.Ports;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Policies;

namespace HarvestNode.Esp32;

/// <summary>The node on an ESP32, with the plan that is in its flash. An application's <c>Main</c> is one call of this.</summary>
public static class Esp32Node
{
    /// <summary>A quarter of an hour, after an exception that has escaped the loop.</summary>
    private const long FallbackSleepMicroseconds = 900_000_000;

    /// <summary>
    /// Runs one boot, and ends in deep sleep whatever goes wrong: a board whose <c>Main</c> returns or throws stays awake until its
    /// store is flat. The data is the firmware's own, as the plan chooses it.
    /// </summary>
    public static void Run() => Boot(new Sources());

    /// <summary>Runs one boot with the application's messages, for a plan with streams.</summary>
    /// <param name="source">Makes the messages. The node calls it when a sample is due or an event has come.</param>
    public static void Run(IMessageSource source) => Boot(new Sources { Messages = source });

    /// <summary>Runs one boot with the application's policy in place of the plan's.</summary>
    /// <param name="source">Makes the messages. With null the node sends test messages.</param>
    /// <param name="policy">Sets the rules at each wake. The plan must have streams.</param>
    public static void Run(IMessageSource? source, IPolicy policy) =>
        Boot(new Sources { Messages = source }, plan => new PolicyPlanner(plan, policy));

    /// <summary>Runs one boot with the application's bulk data, for a plan whose <c>traffic.source</c> is <c>application</c>.</summary>
    /// <param name="source">Makes the data, once in each sample period.</param>
    public static void Run(IPayloadSource source) => Boot(new Sources { Payloads = source });

    private static void Boot(Sources sources, PlannerFactory? planners = null)
    {
        try
        {
            ColdStart.Prepare();
            using Esp32Buses buses = new();
            new NodeLoop(new Esp32Board(buses), planners ?? Planners.Create, sources).Run();
        }
        catch (Exception error)
        {
            Console.WriteLine(error.ToString());
        }
        finally
        {
            new Esp32Sleep().Deep(FallbackSleepMicroseconds);
        }
    }
}
