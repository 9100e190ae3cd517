use std::fmt;

use betaline_core::reliability::{Caveat, Index, Method, ProblemError};
use betaline_core::updating::Doubt;
use serde::{Serialize, Serializer};

use super::measurements::shown;
use super::{Diagnostic, Explained, Place, caveat_text, explained, keys, method_title};
use crate::number::{self, fixed, list, percent, plain, significant, with_unit, years_with_unit};
use crate::units::USUAL_BINDER_CONTENT;

explained! {
    /// What a reader must know before relying on a result. It displays and serialises as its text and its hint.
    pub enum Warning {
        NotUnicode { encoding: &'static str } =>
            ("The project file is not in UTF-8 and was read as {encoding}."),
            ("If names look wrong, save it as UTF-8.");
        ReadingsAfterDate => ("Some readings are later than the plan's `date`; check it."), ("");
        NotInherited { names: Vec<String> } =>
            ("It does not inherit {}, which would not fit what it changes.", keys(names, "and")), ("");
        Inherited { names: Vec<String> } =>
            ("As a variant, it inherits {}.", keys(names, "and")), ("State its own where that is not meant.");
        MoistureClass { class: String } =>
            ("The class {class} is left out: Betaline has no model for the alkali-silica reaction."), ("");
        CountryMark { country: String } =>
            ("The mark ({country}) of its exposure is left out: national limits need a `national_annex`."),
            ("");
        ExposureWithoutModel { classes: Vec<&'static str>, wears: bool } =>
            ("Exposure {} is not checked: Betaline has no model for frost, chemical attack or abrasion{}.",
             list(classes, "and"),
             if *wears { ", and β counts on the cover that may wear off" } else { "" }),
            ("");
        ExposureWithoutCheck { classes: Vec<&'static str> } =>
            ("Exposure {} is not checked: a component with a [[component.check]] gets no further checks \
              from its exposure.", list(classes, "and")),
            ("");
        ZoneWithoutChloride { zone: &'static str } =>
            ("The {zone} zone is not used, since no check has an XD or XS class."), ("");
        ZoneIsWorse { zone: &'static str, classes: Vec<&'static str> } =>
            ("The {zone} zone is worse than {}, and takes its place.", list(classes, "and")), ("Check both.");
        ZoneDoesNotFit { zone: &'static str, classes: Vec<&'static str> } =>
            ("The {zone} zone does not fit {}, so it is not used.", list(classes, "and")), ("Check both.");
        ClimateNotUsed => ("Its `climate` is not used: it is for the presets of XC3, XC4, XD and XS."), ("");
        TargetNotUsed =>
            ("Its `target_beta` is not used: it is for carbonation and chloride checks without a target of \
              their own."),
            ("");
        LeftOutOfGrade { words: Vec<String> } =>
            ("In its grade, {} is left out, since it says nothing of the strength.", list(words, "and")),
            ("");
        TwoStrengths { f_ck: f64, class: String } =>
            ("Its `f_ck` of {} does not fit {class}, so the lower one counts.", with_unit(*f_ck, 3, "MPa")),
            ("");
        LeftOutOfCement { words: Vec<String> } =>
            ("In the cement's name, {} is left out, since it says nothing that the presets know.",
             list(words, "and")),
            ("");
        OpenShare { constituent: &'static str, least: f64, most: f64 } =>
            ("The cement's name leaves its share of {constituent} open, so the less favourable of {} and \
              {} is taken for each attack.",
             with_unit(*least, 2, "%"),
             with_unit(*most, 2, "%")),
            ("Give it in the name.");
        AddedOnTop { constituent: &'static str, share: f64 } =>
            ("The {constituent} that is added comes on top of that in the cement, which makes {} of the \
              binder.", with_unit(*share, 2, "%")),
            ("The cement's own share goes in brackets, as in \"CEM III/B (70% slag)\".");
        ShareOutsideClass { share: f64, least: f64, most: f64 } =>
            ("The cement's name states {} of additions, but its class has {} to {}. The stated share is used.",
             with_unit(*share, 2, "%"),
             plain(*least),
             with_unit(*most, 2, "%")),
            ("");
        RichMix { content: f64 } =>
            ("The binder content of {} is unusually high.", with_unit(*content, 3, "kg/m³")),
            ("If it is in lb/yd³, give the unit.");
        UsualBinderContent { input: Option<String> } =>
            ("{} converted to % of binder with {USUAL_BINDER_CONTENT}\u{a0}kg/m³ of binder.",
             input.as_ref().map_or("The contents were".into(), |input| format!("{input} was"))),
            ("Give `binder_content`, since less makes it worse.");
        BreaksMixLimits { clauses: Vec<String> } => ("The mix breaks EN 206: {}.", clauses.join("; ")), ("");
        MayBreakMixLimits { clauses: Vec<String>, has_additions: bool } =>
            ("The mix may break EN 206: {}.", clauses.join("; ")),
            ("{}",
             if *has_additions { "They do where the combination is shown to perform alike." } else { "" });
        ReductionLeftOut { key: &'static str, reason: String } =>
            ("The reduction `{key}` of its cover is left out, since {reason}."), ("");
        StainlessWithoutGrade { class: u8 } =>
            ("The stainless steel has no grade, so it counts as 1.4301, of class SSRC{class}."),
            ("Give its number.");
        TendonsWithPropagation =>
            ("Prestressing steel can break with little corrosion, so it should be checked without \
              `propagation`."),
            ("");
        SteelOverridden { steel: String } =>
            ("The {steel} change nothing, since the file gives the inputs that they would."), ("");
        SteelWithoutPropagation { steel: String } =>
            ("The {steel} change nothing here, since these checks end where corrosion starts."),
            ("With propagation = true, their slower corrosion counts.");
        RatioGetsNoCredit { input: String, w_c: f64, valid: (f64, f64) } =>
            ("{} The drier mix gets no credit; a test result can earn it.", outside(input, *w_c, *valid)),
            ("");
        RatioExtrapolated { input: String, w_c: f64, valid: (f64, f64) } =>
            ("{} The preset is extrapolated to the safe side, with a wider scatter; confirm it by a test.",
             outside(input, *w_c, *valid)),
            ("");
        BinderOutside { input: String, cement: String } =>
            ("The evidence for {input} does not cover {cement}. The preset is derived from its \
              constituents, on the safe side and with a wider scatter; confirm it by a test."),
            ("");
        SubmergedWithoutZone { input: String, measured: f64, unit: String } =>
            ("Under the sea, surface contents of about {} are measured, more than the preset for {input} has.",
             with_unit(*measured, 2, unit)),
            ("Set zone = \"submerged\" to use them.");
        LostScatter { input: String, sd: f64, unit: String } =>
            ("{input} is a bare number, so it has lost the scatter of its preset (sd {}), and β is likely \
              to be too high.", with_unit(*sd, 2, unit)),
            ("Write {input} = {{ mean = … }} to keep it, or add sd = 0 if it is exact.");
        FarBetterThanMix { input: String, times: f64, unit: String } =>
            ("{input} is {} times lower than is usual for this mix.", significant(*times, 2)),
            ("Check its unit: without one, it is in {unit}.");
        NoScatterToKeep { input: String } =>
            ("{input} has only a mean, and no preset to take a scatter from, so it is a constant."), ("");
        CuringNotCredited { days: f64, most: f64 } =>
            ("Curing for {} days counts as {}, since measured depths show no gain from more.",
             plain(*days),
             plain(*most)),
            ("Give `b_c` from your own tests to have it count.");
        ImpossibleValues { input: String, share: f64 } =>
            ("{} of the values of {input} are physically impossible, and were set to the nearest possible one.",
             percent(*share)),
            ("A bounded or truncated distribution avoids that.");
        ThinCover { mean: f64 } =>
            ("The cover is only {}.", with_unit(*mean, 3, "mm")), ("If it was meant in cm, give the unit.");
        UnusedInputs { inputs: Vec<String> } =>
            ("The limit state does not use {}.", list(inputs, "and")), ("");
        UnitsNotConverted { inputs: Vec<String> } =>
            ("A custom limit state takes numbers as they are typed. No unit was converted for {}.",
             list(inputs, "and")),
            ("");
        OfReadings { source: String, warning: Box<Warning> } =>
            ("{source}: {}", warning.text()), ("{}", warning.hint());
        WordsForReadings { lines: String } =>
            ("{lines}. They are left out; a bound such as > 80 would count."), ("");
        PercentOfWhat =>
            ("The file does not say what the percentages are of, so they were taken as % of binder."),
            ("If they are of concrete, which is 6 to 8 times worse, set `unit` to \"% of concrete\".");
        HiddenRowsLeftOut { count: usize, span: String } =>
            ("Rows that are hidden or filtered out are left out, with {count} of the readings ({span})."),
            ("Set `hidden_rows` to use them.");
        FormatsNotSeen =>
            ("The number formats, formulas and hidden rows of an xlsb file cannot be seen."),
            ("Save it as xlsx.");
        KeyBeatsFile { key: &'static str, given: String, stated: String } =>
            ("`{key}` is given as {given}, but the file says {stated}. The key is followed."),
            ("Check which is right.");
        OtherTestAges { used: f64, others: Vec<f64> } =>
            ("The strengths are of several ages. Those at {} days are used, and those at {} are left out.",
             plain(*used),
             list(others.iter().map(|&days| plain(days)), "and")),
            ("");
        NotAt28Days { days: f64 } =>
            ("The strengths are at {} days, and not at the 28 of a strength class.", plain(*days)), ("");
        WeakEchoes { least: f64, lines: String } =>
            ("Echoes with a quality under {} % are among the readings: {lines}.", plain(*least)),
            ("Check them in the scan, and delete those that are no bars.");
        CellsBeatUnit { given: String, stated: String } =>
            ("`unit` is given as {given}, but cells show {stated}. A cell's own unit is followed."),
            ("Check which is right.");
        FileHasDepths => ("The file gives the depth of each reading, so `depth` is not used."), ("");
        FileHasDates => ("The file says when each reading was taken, so `age` or `date` is not used."), ("");
        ThinCoverReadings { median: f64, unit: String } =>
            ("The cover readings are only around {}.", shown(*median, unit)),
            ("If they are in cm, set `unit`.");
        WeatherLacks { key: &'static str, lack: &'static str } =>
            ("Its `{key}` {lack}, so that part of the climate is not taken from it."), ("");
        WeatherOfSomeMonths { key: &'static str, months: usize } =>
            ("It has `{key}` for only {months} of the twelve months, so its mean may not be the year's."),
            ("");
        WeatherRowsLeftOut { key: &'static str, count: usize } =>
            ("Rows without a date or a possible `{key}` are left out: {count}."), ("");
        ElectrodeAssumed =>
            ("The potentials are taken as against copper sulphate."),
            ("Set `electrode`; against calomel or silver chloride they would show more corrosion.");
        TwoGroups { count: usize, of: usize, near: String, others_near: String, places: Vec<String> } =>
            ("The readings fall into two groups: {count} of {of} are near {near}, and the others near \
              {others_near}.{}",
             if places.is_empty() { String::new() } else { format!(" They are at {}.", list(places, "and")) }),
            ("The forecast is for both together. If the first group is one area, make it a component of its own.");
        MostlyLowerBounds { count: usize, of: usize, age: Option<f64> } =>
            ("Of the {of} readings{}, {count} only say that a value was passed. So the mean and the scatter that are shown \
              are extrapolated, and may be far off.",
             age.map(|age| format!(" at an age of {age:.1} years")).unwrap_or_default()),
            ("Read the values themselves at some of those places.");
        LocationsDiffer { places: Vec<String>, mean: String } =>
            ("The locations differ by more than chance. Against a mean of {mean}, look at {}.", list(places, "and")),
            ("The forecast is for all together; make a bad location a component of its own.");
        ResistivityNotUsed =>
            ("The resistivities change nothing, since its checks end where corrosion starts."),
            ("With propagation = true, or corroding bars, they update the corrosion rate.");
        MoreCorrosionThanForecast { quantity: String, share: f64, forecast: f64 } =>
            ("The readings of `{quantity}` show that about {} of the surface has depassivated, where {} was \
              forecast.", percent(*share), percent(*forecast)),
            ("Open up some bars, and survey the cover and the front there.");
        DamageOutweighsResistivity { share: f64 } =>
            ("The resistivity suggests slower corrosion than was assumed, but {} of the surface is damaged already. \
              So that gets little credit, or none.", percent(*share)),
            ("Dry concrete reads high. Measure again in the wet season, where the damage is.");
        PotentialsUndecided { share: f64 } =>
            ("{} of the potentials lie between −200 and −350 mV against copper sulphate, where they tell nothing.",
             percent(*share)),
            ("The forecast does not show that the steel there is passive. Open up some bars at the lowest of them.");
        PotentialsUnderWater =>
            ("The potentials are left out. Under water they are low for lack of oxygen, whether the steel corrodes or not."),
            ("Take chloride profiles, or open up some bars.");
        StrayPotentials =>
            ("Up to one in a hundred of the potentials show corrosion. So few are taken as local, and do not move the forecast."),
            ("Look at those places, and open up the bars there.");
        CorrelationsWeakened =>
            ("The readings leave distributions that cannot be correlated as was given, so the correlations \
              were weakened."),
            ("");
        InDoubt { doubt: Doubt } =>
            ("The forecast cannot show that the target is met, since {doubt}."), ("{}", for_doubt(*doubt));
        OverReinforced =>
            ("The concrete would crush before this much steel yields, so the model overrates the section."),
            ("Deepen the section, or take a stronger concrete.");
        DipsUnderTarget { age: f64 } =>
            ("The index dips under its target at an age of {age:.1} years, and recovers by the end of the design life."), ("");
        NothingSurvived =>
            ("`has_survived` changes nothing, since the structure is not known to be a year old."),
            ("Give `built` and `date` under [project].");
        LoadIsNoSpot =>
            ("A load changes from year to year, so these readings count as a survey of years or events, and a spot's \
              errors are not used."),
            ("");
        SpotAlone => ("The verdict is for the measured spot alone."), ("");
        FrontLeftOut { quantity: String, reason: String } =>
            ("Its `{quantity}` is left out, since {reason}. So it cannot be shown to meet its targets."), ("");
        CoverReadingsNotUsed =>
            ("The cover readings are NOT used: give the component a nominal `cover` of at most `d_1`, so \
              that they can be turned into bar positions."),
            ("");
        ReadingsInConvectionZone { depth: f64 } =>
            ("Single chloride readings within the convection zone of {} say nothing of the front, and count \
              only as a least surface content.", with_unit(*depth, 2, "mm")),
            ("A profile of four or more depths uses them in full.");
        ContentsMayBeOfMix { content: f64 } =>
            ("Single contents of up to {} were taken as chloride that has come in. They may be the mix's own, and \
              the forecast is then far too short.", with_unit(*content, 2, "% of binder")),
            ("Take whole profiles, or give the content of the mix as `c_0`.");
        ReadingsContradictInput { input: String, is: String, was: String } =>
            ("The readings contradict what was assumed for {input}: it is {is}, not {was}."),
            ("The forecast follows the readings, so check them and their unit.");
        InspectionsDiffer { input: String, is: String, others: String } =>
            ("One inspection found {is} for {input}, and the others {others}. The model takes that input as constant, \
              so this inspection counts alone."),
            ("If they were of different areas, make each a component of its own.");
        LossTakenAsFinal { is_dated: bool } =>
            ("Steel was found to be lost. The index counts that loss, but not its growth."),
            ("{} at the same places, so that its pace is known.",
             if *is_dated { "Measure again" } else { "Give the readings their `age` or `date`, and repeat them" });
        LoneReading { input: String, value: String } =>
            ("One reading for {input}, {value}, lies far from all others, and the forecast takes it as rare."),
            ("Measure around that place. If it is not alone, assess that area as a component of its own.");
        ReadingsContradictModel { attack: String } =>
            ("The {attack} readings contradict the model and its inputs."),
            ("The forecast follows the readings, but its growth with age is less certain: check their unit \
              and age, and survey again in a few years.");
        Doubtful { caveat: Caveat, first: f64, last: f64 } =>
            ("{}, {}.", when(*caveat, *first, *last), caveat_text(*caveat)), ("");
        MethodMisleads { age: f64, method: Method, chosen: Index<f64>, default: Index<f64> } =>
            ("At {}, β by {} is {}, but by the default method it is {}.",
             years_with_unit(*age),
             method_title(*method),
             number::index(*chosen),
             number::index(*default)),
            ("Trust the latter, and remove `method`.");
        CornellFlatters { index: Index<f64> } =>
            ("The Cornell index meets the target, but the index from the failure probability, {}, does not.",
             number::index(*index)),
            ("");
        CloseCall { beta: f64, target: f64 } =>
            ("At the design life the index is {}, within its numerical error of the target {}, so the \
              verdict could go either way.", fixed(*beta, 3), fixed(*target, 3)),
            ("");
        NothingScatters =>
            ("No input scatters, so failure is either certain or impossible and β says nothing."),
            ("Give the inputs distributions.");
        LifeNotResolved =>
            ("The deciding index could not be resolved near the target, so the service life is not known."),
            ("");
        NoSobolIndices =>
            ("Sobol's indices could not be computed, since the safety margin has no finite variance."), ("");
        NoSobolIndicesAtSpot =>
            ("Sobol's indices are not defined here, since readings at a spot correlate the inputs."), ("");
        OfSystem { kind: &'static str, warning: Box<Warning> } =>
            ("For its {kind} checks together: {}", warning.text()), ("{}", warning.hint());
        NamesakesInSystem { kind: &'static str, inputs: Vec<String> } =>
            ("Its {kind} checks have different distributions for {}, which their joint index takes as \
              independent variables.", list(inputs, "and")),
            ("");
        NoSystem { kind: &'static str, error: ProblemError } =>
            ("Its {kind} checks could not be combined: {error}."), ("");
        TimeStepReduced { given: f64, used: f64 } =>
            ("The section's time step of {} days would be unstable, and was reduced to {}.",
             plain(*given),
             significant(*used, 3)),
            ("");
        NoNode { component: String, model: &'static str } =>
            ("There is no node for {component}, since nodes do not serve `{model}`."), ("");
        NodeWithoutTarget { target: f64 } =>
            ("This check has no target, so its node watches depassivation against {target:.2}."), ("");
        NodeWithoutCornell =>
            ("A node decides by the index from the failure probability, not by the Cornell index."), ("");
        NotForNode { quantity: String } =>
            ("A node cannot take these readings of {quantity}, so they are left out."), ("");
        InNodeConfiguration { quantity: String } =>
            ("A node cannot take readings of {quantity}, so its configuration starts from what they show."),
            ("Further ones need a new configuration, with which it forgets its own readings.");
        NodeTargetRaised { to: f64 } =>
            ("Readings that a node cannot take make the result worse than its own index shows. Its target is raised to \
              {to:.2}, so that its level follows them."),
            ("Take the index from `report assess`.");
        NodeMayMissDoubt =>
            ("Some readings are worse than the forecast, which a node may not notice: it keeps only fitted profiles \
              and sums."),
            ("Take the verdict from `report assess`, even where the node says `normal`.");
        RepeatedReadings { file: String, quantity: String } =>
            ("The same readings of {quantity} from {file} are given twice, and count once."), ("Remove one of the sets.");
        OfCaller { text: String } => ("{text}"), ("");
    }
}

impl Warning {
    /// One of the calling program's own.
    pub fn new(text: impl Into<String>) -> Self {
        Self::OfCaller { text: text.into() }
    }

    /// For a stock's row. It keeps the verdicts of its component from being "met".
    #[doc(hidden)]
    pub fn front_left_out(quantity: &str, reason: String) -> Self {
        Self::FrontLeftOut { quantity: quantity.to_owned(), reason }
    }

    /// Whether a verdict hangs on it, so that a plan must show it on its first page.
    pub fn is_grave(&self) -> bool {
        match self {
            Self::OfReadings { warning, .. } => warning.is_grave(),
            _ => matches!(
                self,
                Self::OverReinforced
                    | Self::CoverReadingsNotUsed
                    | Self::DipsUnderTarget { .. }
                    | Self::PercentOfWhat
                    | Self::HiddenRowsLeftOut { .. }
            ),
        }
    }

    pub(crate) fn of_readings(&self, source: &str) -> Self {
        Self::OfReadings { source: source.to_owned(), warning: self.clone().into() }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str([self.text(), self.hint()].join(" ").trim_end())
    }
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Diagnostic<Warning> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Place::Component { component, check: Some(check) } => {
                write!(formatter, "{component}, {check}: ")?
            }
            Place::Component { component, check: None } => write!(formatter, "{component}: ")?,
            _ => {}
        }
        self.cause.fmt(formatter)
    }
}

fn outside(input: &str, w_c: f64, (least, most): (f64, f64)) -> String {
    format!(
        "The evidence for {input} covers w/c {} to {}, not {}.",
        fixed(least, 2),
        fixed(most, 2),
        plain(w_c)
    )
}

fn when(caveat: Caveat, first: f64, last: f64) -> String {
    match caveat {
        Caveat::Conflict => "At every age".to_owned(),
        _ if first == last => format!("In year {}", plain(first)),
        _ => format!("Between years {} and {}", plain(first), plain(last)),
    }
}

impl From<Doubt> for Warning {
    fn from(doubt: Doubt) -> Self {
        Self::InDoubt { doubt }
    }
}

fn for_doubt(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::NotGivenBack => {
            "Check the readings' unit, depth and age. If they are right, the model does not fit this concrete."
        }
        Doubt::ReadingsDisagree => {
            "Nothing that the model allows fits them all. Of surveys of different ages, the deepest counts alone. Check the readings and their ages, and measure again."
        }
        Doubt::LatestSurvey => "It is worse than the earlier surveys foretold. Repeat it at more places.",
        Doubt::Deterioration => {
            "Find its cause and stop it. Once it has stopped, give the state that is left as an input, in place of the readings."
        }
        Doubt::OneSpot => "Survey the component at many places.",
        _ => "The forecast follows them. Check the sensor, and the unit and the age of its readings.",
    }
}
