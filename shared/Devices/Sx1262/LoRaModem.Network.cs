using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

// What a LoRaWAN end device needs beyond the direct link. It has no fields, so the direct link pays no heap for it.
internal sealed partial class LoRaModem
{
    private const int PublicSyncWord = 0x3444;
    private const int PolarityRegister = 0x0736;
    private const int HeaderValid = 1 << 4;
    private const int HeaderError = 1 << 5;
    private const int WindowInterrupts = Interrupts | HeaderValid | HeaderError;
    private const int RtcControlRegister = 0x0902;
    private const int RtcEventRegister = 0x0944;
    private const int ClearTimeOutEvent = 1 << 1;
    private const int NoCrcInvertedIq = 0x0001;

    public bool Tune(long frequencyHz)
    {
        Chip.SetFrequency(frequencyHz);
        port.Send(Opcode.WriteRegister, 4, (Sx1262.SyncWordRegister << 16) | PublicSyncWord);
        return SetPolarity(isInverted: false);
    }

    public int AwaitWindow(int rung, byte[] packet, long openMicroseconds, long closeMicroseconds)
    {
        PrepareWindow(rung);
        long closes = OpenWindow(openMicroseconds, closeMicroseconds) + closeMicroseconds - openMicroseconds;
        int raised = 0;
        for (bool isLate = false; (raised & ~HeaderValid) == 0 && port.Works && !isLate; timer.Wait(PollMicroseconds))
        {
            // Noise can pass for a preamble and stop the chip's timer. Then the window ends when a header would have come.
            isLate = timer.Microseconds > closes + LoRaRung.AirMicroseconds(rung, raised == 0 ? 0 : MaxPacketBytes);
            raised |= TakeInterrupts();
        }

        if ((raised & ~WindowInterrupts) != 0)
        {
            port.Fail(RadioFault.NoAcknowledge);
        }

        int count = (raised & RxDone) != 0 ? Fetch(packet, raised) : -1;
        CloseWindow();
        return CrcHolds ? count : -1;
    }

    /// <summary>For the self-test: waits and asks as <see cref="Transmit"/> does, with nothing on the air.</summary>
    public void RehearseUplink(int airMicroseconds)
    {
        timer.Wait(airMicroseconds);
        port.Send(Opcode.ClearIrqStatus, 2, port.Ask(Opcode.GetIrqStatus, 2));
    }

    /// <summary>All that can be done before the window's time: an explicit header, no CRC, and I and Q inverted.</summary>
    public void PrepareWindow(int rung)
    {
        SetRung(rung);
        port.Send(Opcode.SetPacketParams, 6, ((long)LoRaRung.PreambleSymbols(rung) << 32) | (MaxPacketBytes << 16) | NoCrcInvertedIq);
        SetPolarity(isInverted: true);
        port.WriteRegister(RxGainRegister, BoostedGain);
        port.Send(Opcode.StopTimerOnPreamble, 1, 1);
        RaiseOnDio1(WindowInterrupts);
    }

    /// <summary>Returns the time by which the chip was listening. A window that opens late keeps its length.</summary>
    public long OpenWindow(long openMicroseconds, long closeMicroseconds)
    {
        WaitUntil(openMicroseconds);

        // One step is added, since zero would turn the chip's timer off.
        port.Send(Opcode.SetRx, 3, 1 + (closeMicroseconds - openMicroseconds) * Sx1262.TimerStepsPerMillisecond / 1000);
        port.AwaitReady();
        return timer.Microseconds;
    }

    public void CloseWindow()
    {
        Chip.Standby();

        // As Semtech's driver does for erratum 15.3: the timer may run on after a packet, and end what the chip does next.
        port.WriteRegister(RtcControlRegister, 0);
        port.WriteRegister(RtcEventRegister, port.ReadRegister(RtcEventRegister, 1) | ClearTimeOutEvent);
        TakeInterrupts();
    }

    // Erratum 15.4: bit 2 must be clear with inverted I and Q, and set otherwise.
    private bool SetPolarity(bool isInverted) => SetErratumBit(PolarityRegister, isSet: !isInverted);
}
