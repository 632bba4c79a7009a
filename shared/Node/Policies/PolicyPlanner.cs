using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Policies;

/// <summary>The threshold planner, with floors and holds that an application's policy sets anew at each wake.</summary>
internal sealed class PolicyPlanner : ThresholdPlanner
{
    private readonly IPolicy policy;
    private readonly NodeView node;

    public PolicyPlanner(Plan plan, IPolicy policy)
        : base(plan)
    {
        if (!plan.HasMessages)
        {
            throw new PlanException("this firmware's policy needs a plan with streams of messages");
        }

        this.policy = policy;
        node = new NodeView(plan, Costs);
        for (int stream = 0; stream < node.Streams.Length; stream++)
        {
            node.Streams[stream] = new StreamView(node, plan, stream, Rules.Streams[stream], SetPoints);
        }
    }

    public override void Remember(ByteWriter notes) => notes.Doubles(node.Memory);

    public override void Recall(ByteReader notes) => notes.Fill(node.Memory);

    public override void Observe(Situation now)
    {
        base.Observe(now);
        if (now.FollowsBurst)
        {
            return;
        }

        ResetRules();
        node.Now = now;
        try
        {
            policy.SetRules(node);
        }
        catch (PlanException)
        {
            // The forecast has gone bad in flash, which is not the policy's fault.
            throw;
        }
        catch (Exception exception)
        {
            // It may have set only some of its rules.
            ResetRules();
            now.PolicyFailure = exception;
        }
    }

    private void ResetRules()
    {
        foreach (StreamView stream in node.Streams)
        {
            stream.ResetRules();
        }
    }
}
