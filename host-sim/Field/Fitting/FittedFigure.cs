namespace HarvestNode.Field.Fitting;

/// <summary>How well a log determines a figure.</summary>
public enum Certainty
{
    Well,
    Roughly,
    Not,
}

/// <summary>A figure as the plan had it and as the log shows it.</summary>
/// <param name="Fitted">Null when the log holds nothing on it.</param>
/// <param name="Margin">Half the width of its 95% interval.</param>
/// <param name="Advice">What would determine it better, when it is not determined well.</param>
public sealed record FittedFigure(double? Planned, double? Fitted, double? Margin, Certainty Determined, string? Advice)
{
    private const double SigmasInMargin = 1.96;

    /// <summary>The margin, as a share of the figure, below which it is determined well, and roughly.</summary>
    private const double WellShare = 0.1, RoughlyShare = 0.3;

    internal double? Sigma => Margin / SigmasInMargin;

    /// <summary>The value for the next plan, if the log is good enough to change it.</summary>
    internal double? Usable => Determined == Certainty.Not ? null : Fitted;

    /// <summary>The factor on the plan's figure, or 1.</summary>
    internal double Factor => Planned > 0 ? Usable / Planned ?? 1 : 1;

    /// <summary>That factor if the plan's figure lies outside the margin, or else 1.</summary>
    internal double SignificantFactor => Math.Abs(Fitted - Planned ?? 0) > Margin ? Factor : 1;

    public static FittedFigure Unknown(double? planned, string advice) => new(planned, null, null, Certainty.Not, advice);

    /// <param name="sigmas">Independent standard errors, in the figure's unit.</param>
    public static FittedFigure Of(double planned, double fitted, string advice, params double[] sigmas)
    {
        double margin = SigmasInMargin * Math.Sqrt(sigmas.Sum(sigma => sigma * sigma));
        Certainty certainty = margin switch
        {
            _ when margin < WellShare * fitted => Certainty.Well,
            _ when margin < RoughlyShare * fitted => Certainty.Roughly,
            _ => Certainty.Not,
        };
        return double.IsFinite(fitted + margin)
            ? new FittedFigure(planned, fitted, margin, certainty, certainty == Certainty.Well ? null : advice)
            : Unknown(planned, advice);
    }
}
