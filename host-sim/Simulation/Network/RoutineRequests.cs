using HarvestNode.Weather;

namespace HarvestNode.Simulation.Network;

/// <summary>
/// The requests that a network makes beside adaptive data rate. It adds the missing channels at once. Then it makes one request a day,
/// until each command has been used, and after that it asks for the device's status once a week.
/// </summary>
internal sealed class RoutineRequests
{
    private const double StatusSeconds = 7 * Harvest.DaySeconds;

    /// <summary>The device is held to 2⁻⁶ of the time for a day.</summary>
    private const int DutyExponent = 6;

    private const int LongestDelaySeconds = 15;

    private readonly List<MacRequest> channels = [];
    private readonly Queue<MacRequest> daily = [];
    private readonly MacRequest status;
    private double nextSeconds;
    private double nowSeconds;

    public RoutineRequests(GatewayPlan plan, DeviceRecord device, double startSeconds)
    {
        nextSeconds = startSeconds + Harvest.DaySeconds;
        status = new MacRequest([(byte)Cid.DevStatus], () => nextSeconds = nowSeconds + StatusSeconds);
        if (plan.TransmitLimits is { } limits)
        {
            AddDaily([(byte)Cid.TxParamSetup, limits]);
        }

        int secondRate = plan.SecondWindowRate.Later;
        AddDaily(
            [(byte)Cid.RxParamSetup, (byte)((1 << 4) | secondRate), .. Wire.Frequency(plan.SecondWindowHz)],
            () => (device.FirstWindowOffset, device.SecondWindowRate) = (1, secondRate));

        // A longer delay and a duty limit cost the node something, so each is taken back the next day.
        int usualDelay = device.DelaySeconds, longerDelay = Math.Min(usualDelay + 1, LongestDelaySeconds);
        AddDaily([(byte)Cid.RxTimingSetup, (byte)longerDelay], () => device.DelaySeconds = longerDelay);
        AddDaily([(byte)Cid.RxTimingSetup, (byte)usualDelay], () => device.DelaySeconds = usualDelay);
        AddDaily([(byte)Cid.DutyCycle, DutyExponent], () => device.Duty = 1.0 / (1 << DutyExponent));
        AddDaily([(byte)Cid.DutyCycle, 0], sent: () => device.Duty = 1);
        if (plan is ListedPlan)
        {
            (long fromHz, long toHz) = (plan.ChannelsHz[1], plan.ChannelsHz[^1]);
            AddDaily([(byte)Cid.DlChannel, 1, .. Wire.Frequency(toHz)], () => device.MovedWindowsHz[fromHz] = toHz);
            channels.AddRange(Enumerable.Range(0, plan.ChannelsHz.Length)
                .Where(index => (device.KnownChannels >> index & 1) == 0)
                .Select(index => NewChannel(plan, device, index)));
        }
    }

    /// <summary>What to ask for after this uplink. A request comes again until it has been answered.</summary>
    public IEnumerable<MacRequest> Due(OpenedUplink uplink)
    {
        nowSeconds = uplink.Frame.EndSeconds;
        if (channels.Count > 0)
        {
            return channels;
        }

        // While the device repeats an old answer, that could be taken for the answer to a new request.
        if (nowSeconds < nextSeconds || uplink.Commands.Any(command => command.IsSticky))
        {
            return [];
        }

        return [daily.Count > 0 ? daily.Peek() : status];
    }

    private MacRequest NewChannel(GatewayPlan plan, DeviceRecord device, int index)
    {
        byte[] bytes = [(byte)Cid.NewChannel, (byte)index, .. Wire.Frequency(plan.ChannelsHz[index]), (byte)(plan.FastestAdrRate << 4)];
        return new MacRequest(bytes, () =>
        {
            device.KnownChannels |= 1 << index;
            channels.RemoveAll(request => request.Bytes == bytes);
        })
        {
            Sent = () => device.ToldChannels |= 1 << index,
        };
    }

    private void AddDaily(byte[] bytes, Action? granted = null, Action? sent = null) => daily.Enqueue(new MacRequest(bytes, () =>
    {
        granted?.Invoke();
        daily.Dequeue();
        nextSeconds = nowSeconds + Harvest.DaySeconds;
    })
    {
        Sent = sent,
    });
}
