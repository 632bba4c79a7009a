using HarvestNode.Node.Ports;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Air;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Network;

namespace HarvestNode.Tests.Simulation.Network;

/// <summary>Frames made here show that the simulated network can fail a run, and that a window must be right to hear it.</summary>
public class BreachTests
{
    private const long ChannelHz = 868_100_000;
    private const int Sf7 = 5;

    private static readonly byte[] Key = Convert.FromHexString("2B7E151628AED2A6ABF7158809CF4F3C");

    private readonly ServerKey key = new(Key);
    private double seconds;

    [Theory]
    [InlineData("", "BB1D6929")]
    [InlineData("6BC1BEE22E409F96E93D7E117393172A", "070A16B4")]
    [InlineData("6BC1BEE22E409F96E93D7E117393172AAE2D8A571E03AC9C9EB76FAC45AF8E5130C81C46A35CE411", "DFA66747")]
    public void TheCheckIsThatOfRfc4493(string message, string check) =>
        Assert.Equal(check, Convert.ToHexString(key.Mic(Convert.FromHexString(message))));

    [Fact]
    public void AWrongFrameEndsTheRun()
    {
        AssertBreach("wrong MIC", Uplink(0) with { Bytes = [.. Uplink(0).Bytes[..^4], 0, 0, 0, 0] });
        AssertBreach("old counter", Uplink(5), Uplink(4));
        AssertBreach("counter of another frame", Uplink(5), Uplink(5, dataBytes: 2));
        AssertBreach("more often than NbTrans", Uplink(5), Uplink(5));
        AssertBreach("too long", Uplink(0, dataBytes: 52) with { Rung = 0 });
        AssertBreach("data rate", Uplink(0) with { Rung = 6 });
        AssertBreach("never given", Uplink(0) with { FrequencyHz = 867_100_000 });
        AssertBreach("more power", Uplink(0) with { Dbm = 17 });
        AssertBreach("did not ask", Uplink(0, control: 0x20));
        AssertBreach("never reached it", Uplink(0, options: [6, 255, 0]));
        AssertBreach("unknown command", Uplink(0, options: [99]));
        AssertBreach("inside a command", Uplink(0, options: [3]));
        AssertBreach("fixed keys", Join(0));
    }

    [Fact]
    public void TheNodesLoopCannotHideABreach()
    {
        var options = new RunOptions { Days = 1, Radio = (board, _) => new Babbler(board.Network!) };

        Assert.Throws<BreachException>(() => Simulator.Run(Examples.Read(new NetworkNode().Json), options));
    }

    [Fact]
    public void AJoinNonceMustRise()
    {
        SimulatedNetwork network = NewNetwork(joins: true);
        network.Hear(Join(7), isWhole: true);

        Assert.Contains("DevNonce", Assert.Throws<BreachException>(() => network.Hear(Join(7), true)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ADownlinkIsHeardOnlyInItsWindowAndMustThenBeAnswered()
    {
        SimulatedNetwork network = NewNetwork();
        AirFrame uplink = Uplink(0);
        network.Hear(uplink, isWhole: true);
        bool Hears(long frequencyHz, int rung, double fromSeconds, double untilSeconds) =>
            network.Answer(frequencyHz, rung, uplink.EndSeconds + fromSeconds, uplink.EndSeconds + untilSeconds) is not null;

        Assert.False(Hears(ChannelHz + 200_000, Sf7, 0.9, 1.1));
        Assert.False(Hears(ChannelHz, Sf7 - 1, 0.9, 1.1));
        Assert.False(Hears(ChannelHz, Sf7, 0.9, 1.002));
        Assert.False(Hears(ChannelHz, Sf7, 1.006, 1.1));
        Assert.True(Hears(ChannelHz, Sf7, 0.9, 1.1));
        BreachException breach = Assert.Throws<BreachException>(() => network.Hear(Uplink(1), isWhole: true));
        Assert.Contains("does not answer", breach.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheGatewayKeepsItsOwnDuty()
    {
        var gateway = new NetworkGateway(ListedPlan.Eu868, 2.15, new(1));
        AirFrame? Send(int minute) => gateway.TrySend(new(60 * minute, ChannelHz, ListedPlan.Eu868.DownlinkRate(0)), new byte[60]);

        Assert.InRange(Enumerable.Range(0, 60).Sum(minute => Send(minute)?.AirSeconds ?? 0), 33, 36);
        Assert.NotNull(Send(61));
    }

    private static SimulatedNetwork NewNetwork(bool joins = false)
    {
        var world = new World(Examples.Read(new NetworkNode { LossDb = 100 }.Json), new RunOptions());
        var registration = new Registration(ListedPlan.Eu868, joins ? new JoinServer(1, 0, Key) : null, joins ? null : new(1, Key, Key));
        return new SimulatedNetwork(registration, new Ether(world.Channel, new Supply(world), 0, null), () => 0, (_, _, _) => { });
    }

    private static void AssertBreach(string cause, params AirFrame[] frames)
    {
        SimulatedNetwork network = NewNetwork();
        Array.ForEach(frames[..^1], frame => network.Hear(frame, isWhole: true));
        Assert.Contains(cause, Assert.Throws<BreachException>(() => network.Hear(frames[^1], true)).Message, StringComparison.Ordinal);
    }

    private AirFrame Uplink(byte counter, int dataBytes = 1, int control = 0, params byte[] options)
    {
        byte[] body = [0x40, 1, 0, 0, 0, (byte)(control | options.Length), counter, 0, .. options, 1, .. new byte[dataBytes]];
        return OnAir([.. body, .. key.Mic([0x49, 0, 0, 0, 0, 0, 1, 0, 0, 0, counter, 0, 0, 0, 0, (byte)body.Length, .. body])]);
    }

    private AirFrame Join(byte nonce)
    {
        byte[] body = [0, .. new byte[8], 1, .. new byte[7], nonce, 0];
        return OnAir([.. body, .. key.Mic(body)]);
    }

    private AirFrame OnAir(byte[] bytes) => new(seconds += 100, Sf7, 13, bytes) { FrequencyHz = ChannelHz };

    private sealed class Babbler(SimulatedNetwork network) : IRadio
    {
        public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result) =>
            network.Hear(new AirFrame(setPoint.StartSeconds, Sf7, 13, [1, 2, 3]) { FrequencyHz = ChannelHz }, isWhole: true);

        public void PowerDown()
        {
            // It has no chip.
        }
    }
}
