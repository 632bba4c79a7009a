namespace HarvestNode.Simulation.Network;

/// <summary>
/// Adaptive data rate, after ChirpStack's default. Each 3 dB by which the best recent SNR exceeds the margin buys a faster rate, and
/// then less power. A shortfall raises the power, and gaps in the counter raise NbTrans. Only the device's own back-off lowers the rate.
/// </summary>
internal sealed class RateControl(GatewayPlan plan, DeviceRecord device)
{
    private const int History = 20;
    private const double StepDb = 3;
    private const int MostTransmissions = 3;

    /// <summary>The Things Stack's. ChirpStack's is 10 dB.</summary>
    private const double MarginDb = 15;

    /// <summary>As a rate or a power in a LinkADRReq: leave it as it is.</summary>
    private const int Keep = 15;

    private readonly Queue<(long Counter, double SnrDb)> heard = [];
    private Setting known = new(-1, 0, 1);

    /// <summary>Takes a heard uplink, and returns the LinkADRReq that it calls for, if any.</summary>
    public MacRequest? After(OpenedUplink uplink, ServerRate rate, double snrDb)
    {
        if (rate.Number != known.Rate)
        {
            // The device has backed off, which starts with full power.
            Settle(known with { Rate = rate.Number, PowerIndex = 0 });
        }

        heard.Enqueue((uplink.Counter, snrDb));
        if (heard.Count > History)
        {
            heard.Dequeue();
        }

        if (!uplink.Control.HasFlag(ControlBits.Adr))
        {
            return device.HasMask ? null : Request(new Setting(Keep, Keep, 1));
        }

        Setting wanted = Wanted(rate, uplink.Counter);
        return wanted == known && device.HasMask ? null : Request(wanted);
    }

    // Good news counts at once, and bad news only when the history is full.
    private Setting Wanted(ServerRate rate, long counter)
    {
        bool isFull = heard.Count == History;
        int steps = (int)((heard.Max(each => each.SnrDb) - rate.FloorDb - MarginDb) / StepDb);
        steps = isFull ? steps : Math.Max(0, steps);
        int number = Math.Min(known.Rate + Math.Max(0, steps), plan.FastestAdrRate);
        int powerIndex = Math.Clamp(known.PowerIndex + steps - Math.Max(0, number - known.Rate), 0, plan.LastPowerIndex);

        int transmissions = known.Transmissions + (isFull ? MoreTransmissions(counter) : 0);
        return new Setting(number, powerIndex, Math.Clamp(transmissions, 1, MostTransmissions));
    }

    // The gaps in the counters of a full history show how many uplinks were lost.
    private int MoreTransmissions(long counter)
    {
        double lostPerHeard = (counter - heard.Peek().Counter + 1.0 - History) / History;
        return lostPerHeard switch { < 0.05 => -1, < 0.1 => 0, < 0.3 => 1, _ => MostTransmissions };
    }

    private MacRequest Request(Setting setting)
    {
        byte[] Command((int Control, int Mask) part) =>
        [
            (byte)Cid.LinkAdr, (byte)((setting.Rate << 4) | setting.PowerIndex), .. Wire.Bytes(part.Mask, 2),
            (byte)((part.Control << 4) | setting.Transmissions),
        ];
        return new MacRequest([.. plan.Masks(device).SelectMany(Command)], () =>
        {
            device.HasMask = true;
            Settle(setting);
        });
    }

    private void Settle(Setting setting)
    {
        known = setting;
        heard.Clear();
    }

    private readonly record struct Setting(int Rate, int PowerIndex, int Transmissions);
}
