using System.Text.RegularExpressions;

namespace HarvestNode.Weather.Guessing;

/// <summary>
/// The words by which loggers and services name what they measure. To teach the reader a name or a language, add it here.
/// The patterns see a name as lower-case words between single spaces: "SlrW_Avg" is "slr w avg", and "T2M" is "t 2 m".
/// </summary>
internal static partial class Vocabulary
{
    public static readonly string[] Latitude = ["latitude", "lat"];
    public static readonly string[] Longitude = ["longitude", "lon", "long", "lng"];
    public static readonly string[] ZoneColumn = ["time zone", "tz", "utc offset", "zeitzone"];

    /// <param name="name">A name, with any unit that stands beside it.</param>
    /// <param name="quantity">What that unit measures.</param>
    public static Role RoleOf(string name, Quantity? quantity)
    {
        string words = Words(name);
        Match light = LightWord().Match(words), subject = OtherSubject().Match(words);
        bool hasLightUnit = quantity is Quantity.Irradiance or Quantity.Illuminance;
        bool isLux = quantity == Quantity.Illuminance || Illuminance().IsMatch(words);
        bool isOtherRadiation = Invisible().IsMatch(words) || (!isLux && OtherRadiation().IsMatch(words));
        bool isAboutTheSun = !isLux && !hasLightUnit && AboutTheSun().IsMatch(words);

        // The last noun counts: a "soil sensor illuminance" is light, and a "pyranometer temperature" is not.
        bool isLight = light.Success && (hasLightUnit || !subject.Success || subject.Index < light.Index);
        bool isPower = !isLight && !hasLightUnit && (quantity == Quantity.Power || PowerWord().IsMatch(words));
        return words switch
        {
            _ when Statistic().IsMatch(words) => Role.Other,
            _ when isPower => Role.Power,
            _ when isOtherRadiation || isAboutTheSun => Role.Other,
            _ when isLight => KindOfLight(words) ?? Role.Light,
            _ when subject.Success || OtherUnit().IsMatch(words) => Surroundings(words),
            _ => KindOfLight(words) ?? (LooseLightWord().IsMatch(words) ? Role.Light : Role.Unknown),
        };
    }

    /// <summary>The name is of a rate, such as "ghi", which needs no unit to be in W/m².</summary>
    public static bool MeansIrradiance(string name) => Irradiance().IsMatch(Words(name));

    public static bool MeansIlluminance(string name) => Illuminance().IsMatch(Words(name));

    /// <summary>It has a word such as "pyranometer", and not just one such as "solar".</summary>
    public static bool HasFirmLightWord(string name) => LightWord().IsMatch(Words(name));

    /// <summary>A series is named after its device and then after what it measures, as "illuminance_sensor_battery" is.</summary>
    public static bool EndsInLight(string name) =>
        Words(name) is var words && (HasFirmLightWord(LastWord().Match(words).Value) || EndsInLightUnit().IsMatch(words));

    public static bool SaysLevel(string name) => Level().IsMatch(Words(name));

    /// <summary>Of a column that is known to be light, these words say that its sensor is fixed to the panels.</summary>
    public static bool SaysPanelPlane(string name) => PanelPlane().IsMatch(Words(name)) && !SaysLevel(name);

    /// <summary>The line or the name is about a unit, as "Units: kW/m2" is.</summary>
    public static bool SpeaksOfUnit(string text) => UnitWord().IsMatch(Words(text));

    /// <summary>The column tells the series of a table apart, as "entity_id" does.</summary>
    public static bool NamesSeries(string name) => SeriesKey().IsMatch(Words(name));

    /// <summary>Such a column names what is measured, as InfluxDB's "_field" does, and not where or by which sensor.</summary>
    public static bool NamesQuantity(string name) => Words(name) is "field" or "metric" or "variable" or "parameter" or "quantity";

    /// <summary>The column holds whatever its row's series measures, as "state" does.</summary>
    public static bool IsAnyValue(string name) => AnyValue().IsMatch(Words(name));

    public static bool IsTimeOfDay(string name) => TimeOfDay().IsMatch(Words(name));

    public static bool MentionsZone(string name) => Zone().IsMatch(Words(name));

    /// <summary>The time is that of a change, as Home Assistant's "last_changed" is.</summary>
    public static bool IsTimeOfChange(string name) => Change().IsMatch(Words(name));

    public static string Words(string name) => WordBreak().Replace(name, " ").Trim().ToLowerInvariant();

    /// <summary>A name up to its first bracket.</summary>
    public static string WithoutUnit(string name) => name.Split('(', '[')[0];

    private static Role? KindOfLight(string words) => words switch
    {
        _ when ClearSky().IsMatch(words) => Diffuse().IsMatch(words) || Part().IsMatch(words) ? Role.Part : Role.ClearSky,
        _ when DirectNormal().IsMatch(words) => Role.DirectNormal,
        _ when Diffuse().IsMatch(words) => Tilted().IsMatch(words) ? Role.Part : Role.Diffuse,
        _ when Part().IsMatch(words) => Role.Part,
        _ when Tilted().IsMatch(words) => Role.Tilted,
        _ when Global().IsMatch(words) => Role.Global,
        _ => null,
    };

    private static Role Surroundings(string words) => words switch
    {
        _ when SnowDepth().IsMatch(words) => Role.SnowDepth,
        _ when NotTheAir().IsMatch(words) => Role.Other,
        _ when AirTemperature().IsMatch(words) => Role.AirTemperature,
        _ when BareTemperature().IsMatch(words) => Role.Temperature,
        _ => Role.Other,
    };

    [GeneratedRegex(@"[^\p{L}0-9]+|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=[0-9])|(?<=[0-9])(?=\p{L})")]
    private static partial Regex WordBreak();

    [GeneratedRegex(
        @"flag|uncert|stdev|stddev|deviation|accum|cumul|kumul|minim|maxim|quality|qualit[äé]"
        + @"|\b(q[cnf]|source|std|sd|dev|(?<![0-9] )min|max|tm[nx]|peak|hi|today|status|index|record|error|unc)\b")]
    private static partial Regex Statistic();

    [GeneratedRegex(@"infra|ultraviol|\b(ir|uv[abi]?)\b")]
    private static partial Regex Invisible();

    // Much of this is in W/m² too, and none of it is the light on a panel. Beside lux, such a word names a place or a device.
    [GeneratedRegex(
        @"long ?wave|langwell|onda larga|thermal|photosynth|terrestrial|top of atm|albedo|pyrgeo|gegenstrahl|bilanz|balance"
        + @"|\bheat|heatflux|w(ä|ae)rme|chaleur|calor|latent|sensible|potential|\bnetto|(ground|soil) ?flux|duration|dauer"
        + @"|^hs?( avg| mean| [0-9]+)* w m\b|^g( [0-9]+){3}\b"
        + @"|\b(net(rad|solar|ir|t[oea]|a)?|nr|rn(et)?|lw[a-z]{0,4}|par|ppfd?|etrn?|toa|shf|hfp|le|kt|pot)\b")]
    private static partial Regex OtherRadiation();

    [GeneratedRegex("zenit|elevation|altitude|azimut|angle|sunshine|clearness")]
    private static partial Regex AboutTheSun();

    [GeneratedRegex(
        @"temp[eé]?rat|dry ?bulb|humid|feucht|volt|spannung|batt|current|press|druck|wind(?!ow)|rain|precip"
        + @"|snow|schnee|soil|boden|suelo|moist"
        + @"|\b(temp|ta|tair|tamb|t (air|amb|2 m)|air tc?|air tf|rh|co 2|rssi|snr|lqi|linkquality)\b",
        RegexOptions.RightToLeft)]
    private static partial Regex OtherSubject();

    [GeneratedRegex(@"\b(m ?v|m ?a|v|deg|degrees|hours|(air|ambient|outside|outdoor) [cf])$")]
    private static partial Regex OtherUnit();

    [GeneratedRegex(
        @"irradi|radia[tczç]|illum|ilumin|insola|p[yi]rano|short ?wave|strahlung|straling|str[åa]ln?ing|beleuchtung|rayonnement"
        + @"|[eé]clairement|irraggia|solarad|\b(k?lux|lx|[gd]hi[dm]?|[db]ni|gti|gii|gpoa|srad|slrk?)\b",
        RegexOptions.RightToLeft)]
    private static partial Regex LightWord();

    // Home Assistant numbers the names that it already has.
    [GeneratedRegex(@"\p{L}+(?=( [0-9]+)*$)")]
    private static partial Regex LastWord();

    [GeneratedRegex(@"\b([kmuµμ]?(wh?|j) ?c?m( 2)?|fc)$")]
    private static partial Regex EndsInLightUnit();

    [GeneratedRegex(
        @"sol[ae]r|solaire|light|licht|hellig|bright|lumi|intensi|sonne|\b(sun|soleil|luz|luce|lum|pyr|irr|irrad|rad|rs|rg|sr|sw)\b")]
    private static partial Regex LooseLightWord();

    [GeneratedRegex("power|leistung|puissance|potencia|potenza|vermogen|output|pvout")]
    private static partial Regex PowerWord();

    [GeneratedRegex(@"clear ?sky|clrsky|\b(clear|cs)\b")]
    private static partial Regex ClearSky();

    [GeneratedRegex(@"(dire[ck]t|beam).*norm|\b([db]ni|gb n)\b")]
    private static partial Regex DirectNormal();

    [GeneratedRegex(@"diff?us|\b(dhi|diff?|gd)\b")]
    private static partial Regex Diffuse();

    [GeneratedRegex(@"dire[ckt]t|beam|refle[ckxj]|upwell|upward|outgoing|\b([db]ni|bhi|dir|g[br]|sw ?(out|up?)|rs out|uw solar)\b")]
    private static partial Regex Part();

    [GeneratedRegex(
        @"tilt|inclin|geneigt|modulebene|plane of array|in plane|vertical|global norm"
        + @"|\b([gi]?poa|gti[dm]?|gii|g i|glob (inc|eff)|at [1-9][0-9]? deg(rees)?)\b")]
    private static partial Regex Tilted();

    [GeneratedRegex(@"modul|array|panel|collector|kollektor|tracker|slope|\b(g ?t|g ?mod|plane)\b")]
    private static partial Regex PanelPlane();

    [GeneratedRegex(@"horiz|\b(ghi[dm]?|g h|hor)\b")]
    private static partial Regex Level();

    [GeneratedRegex(@"glob(?!.*illum)|\b(ghi[dm]?|g h|sw ?(in|d|dwn|down)|dw solar|ssrd|rsds)\b")]
    private static partial Regex Global();

    [GeneratedRegex(
        @"irradiance|(shortwave|direct|diffuse) radiation|bestrahlungsst"
        + @"|\b([gd]hi|dni|dif|g?poa|gti|gii|sw in|glob (hor|inc)|g[bdr]? [hin])\b")]
    private static partial Regex Irradiance();

    [GeneratedRegex("illuminance|beleuchtungsst|iluminancia")]
    private static partial Regex Illuminance();

    [GeneratedRegex(@"dry ?bulb|ambient|outdoor|outside|luftt|au(ß|ss)en|temp.* 2 m\b|\b(air|aire|tair|tamb|t amb|t 2 m)\b")]
    private static partial Regex AirTemperature();

    [GeneratedRegex(@"^(ch [0-9]+ )?temp\w*( (avg|mean|in|0 1|deg|degrees|graden|celsius|fahrenheit|[cfk]))*( lgr .*)?$")]
    private static partial Regex BareTemperature();

    [GeneratedRegex("dew|wet|soil|cell|module|panel|apparent|humid|feucht|press|druck|wind|speed|type")]
    private static partial Regex NotTheAir();

    [GeneratedRegex(@"snow ?depth|schneeh(ö|oe)he")]
    private static partial Regex SnowDepth();

    [GeneratedRegex(
        @"^((entity|statistic|metadata|sensor|device|dev|station|stations|node|site|series|channel|item|friendly|variable|parameter)"
        + @" ?(id|name|eui|code|no|nr|number)?|table|field|measurement|metric|topic|tags?"
        + @"|name|id|host|location|room|stn|wbanno|quantity|element"
        + @"|units?( of measurement)?|einheit|ger[äa]t|capteur)$")]
    private static partial Regex SeriesKey();

    [GeneratedRegex(@"^(state|value|val|mean|reading|data|payload|(mess)?wert|valeur|valor|valore|waarde)$")]
    private static partial Regex AnyValue();

    [GeneratedRegex(
        @"\b(units?|einheit(en)?|unit[eé]s?|unidad(es)?|(values|data|irradiance|radiation)( are| is)?( given)? in)\b")]
    private static partial Regex UnitWord();

    [GeneratedRegex(@"time|hhmm|hr ?mn|zeit|\b(hour|hora|heure|ora|tijd|uhr)\b")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"\b(gmt|utc|[a-z]{1,2}[sd]t [a-z]{1,2}[sd]t|cet cest)\b")]
    private static partial Regex Zone();

    [GeneratedRegex(@"\blast (changed|updated|reported)\b")]
    private static partial Regex Change();
}
