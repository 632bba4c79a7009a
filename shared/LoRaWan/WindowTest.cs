using HarvestNode.Node.Lines;

namespace HarvestNode.LoRaWan;

/// <summary>
/// Times LoRaWAN's receive windows as the radio opens them. It only listens, and so it takes the end of a wait for the end of an uplink.
/// </summary>
/// <remarks>
/// A delay runs from the moment meant for a window until the chip says that it listens. It is by the processor's clock, so that clock's
/// own error is not in it. So few trials may not meet a garbage collection, which is why the margin should be twice the worst.
/// </remarks>
internal static class WindowTest
{
    private const string Item = "window";
    private const int Trials = 8;
    private const int UplinkMicroseconds = 60_000;
    private const int DelayMicroseconds = 1_000_000;

    public static void Run(LoRaModem modem, IBusTimer timer, LoRaWanSettings settings, LineWriter lines)
    {
        var rules = new RegionalRules(settings);
        long total = 0, worst = 0;
        bool works = modem.Wake();
        for (int trial = 0; works && trial < Trials; trial++)
        {
            long due = timer.Microseconds + UplinkMicroseconds + DelayMicroseconds;
            modem.RehearseUplink(UplinkMicroseconds);
            long open = timer.Microseconds + DelayMicroseconds;
            modem.Tune(rules.UsualRx2Hz);
            modem.PrepareWindow(rules.DownlinkRung(rules.UsualRx2Rate));
            long late = modem.OpenWindow(open, open + settings.WindowMarginMicroseconds) - due;
            modem.CloseWindow();
            works = modem.Fault == RadioFault.None;
            total += late;
            worst = worst < late ? late : worst;
        }

        modem.Sleep();
        if (!works)
        {
            SelfTestLine.Begin(lines, Item, "missing").End();
            return;
        }

        SelfTestLine.Begin(lines, Item, worst <= settings.WindowMarginMicroseconds ? "ok" : "late")
            .AddReal("delay_s", total * 1e-6 / Trials)
            .AddReal("worst_s", worst * 1e-6)
            .AddReal("margin_s", settings.WindowMarginMicroseconds * 1e-6)
            .End();
    }
}
