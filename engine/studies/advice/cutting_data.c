// The handbook's order of choice: depth, feed per tooth, speed, power, the machine's steps, time. In its
// formulas t is the radial width of the cut, B its axial depth, z the teeth and l the cutting length.
#include "studies/advice/advice.h"

#include "forces/force.h"

#include <string.h>

enum { PASS_RINGS = 96 };

double advice_state(Advice *advice, AdviceLine line) {
    advice->lines[advice->line_count++] = line;
    return line.value;
}

double advice_need(Advice *advice, double value, const char *option, const char *question) {
    bool asked = false;
    for (size_t i = 0; i < advice->question_count; i++)
        asked |= strcmp(advice->questions[i].option, option) == 0;
    if (isnan(value) && !asked)
        advice->questions[advice->question_count++] = (Question){option, question};
    return value;
}

typedef struct {
    Task *task;
    const Enquiry *enquiry;
    Advice *advice;
    double diameter, flutes, depth, width;
    double feed_per_tooth, rpm;
    double lowest_limit;
} Choice;

static void choose_cut(Choice *choice) {
    const Enquiry *enquiry = choice->enquiry;
    Advice *advice = choice->advice;
    bool given = !isnan(enquiry->depth);
    double deepest =
        enquiry->allowance / ceil(enquiry->allowance / min(enquiry->flute_length, enquiry->allowance));
    choice->flutes = advice_need(advice, enquiry->flutes, "flutes", "How many teeth has the cutter?");
    choice->depth = advice_need(advice, given ? enquiry->depth : deepest, "depth",
                                "How deep is the cut along the axis, or what is the --allowance?");
    choice->width = advice_need(advice, enquiry->width, "width", "How wide is the cut across the axis?");
    advice_state(advice,
                 (AdviceLine){"depth_mm", "Depth of cut", "mm", choice->depth,
                              given ? "as given" : "the deepest that the allowance and the flutes permit"});
}

// ---- The feed per tooth

// As the handbook prints them; those for strength and power are unconfirmed.
typedef struct {
    double roughness, deflection, strength, power, kappa;
} Constants;

static Constants constants_of(const Choice *choice) {
    const Material *material = choice->enquiry->material;
    advice_need(choice->advice, material ? 0 : NAN, "material", "What is the material, such as steel-p20?");
    if (material && material->alloy == ALLOY_LIGHT)
        return (Constants){0.024, 4.65e4, 0.90e-12, 1.2e6, 0.6};
    if (material && material->alloy == ALLOY_STEEL)
        return (Constants){0.008, 0.70e4, 0.14e-12, 0.2e6, 0.8};
    if (material)
        task_warn(choice->task, NOWHERE,
                  "the handbook limits the feed only for steels and light alloys; give --feed-per-tooth for "
                  "this material");
    return (Constants){NAN, NAN, NAN, NAN, NAN};
}

// B z, where z counts the teeth in contact and is at least one.
static double edge_in_contact(const Choice *choice) {
    double teeth = choice->flutes * acos(1 - 2 * choice->width / choice->diameter) / (2 * PI);
    return choice->depth * max(1, teeth);
}

static void state_limit(Choice *choice, const char *name, AdviceLine line) {
    if (advice_state(choice->advice, line) < choice->lowest_limit) {
        choice->lowest_limit = line.value;
        choice->advice->binding = name;
    }
}

static void limit_by_cutter(Choice *choice, Constants c) {
    const Enquiry *enquiry = choice->enquiry;
    Advice *advice = choice->advice;
    double d = choice->diameter, t = choice->width, b = choice->depth, core = FLUTED_STIFFNESS * d;
    double l = advice_need(advice, enquiry->flute_length, "flute-length", "How long are the flutes?");
    double bend =
        advice_need(advice, enquiry->deflection_um, "deflection-um", "How far may the cutter deflect?") /
        UM_PER_MM;
    double stress = advice_need(advice, enquiry->stress_mpa, "stress-mpa",
                                "What bending stress may the cutter bear, in MPa?") *
                    1e6;
    double edge = edge_in_contact(choice), narrowness = pow(d / t, 1.16);
    state_limit(choice, "roughness",
                (AdviceLine){"limit_roughness_mm", "Feed limit: roughness", "mm/tooth",
                             c.roughness * d / sqrt(t) * pow(b, -0.2), "C1 D t^-0.5 B^-0.2"});
    state_limit(choice, "deflection",
                (AdviceLine){"limit_deflection_mm", "Feed limit: deflection", "mm/tooth",
                             c.deflection *
                                 pow(bend * pow(core, 4) / (edge * (4 * l + b) * square(2 * l + b)), 1.35) *
                                 narrowness,
                             "C2 (Δ D1^4 / (B z (4l + B)(2l + B)²))^1.35 (D/t)^1.16"});
    state_limit(
        choice, "strength",
        (AdviceLine){"limit_strength_mm", "Feed limit: strength", "mm/tooth",
                     c.strength * pow(stress * pow(core, 3) / (edge * hypot(2 * c.kappa * l, d)), 1.35) *
                         narrowness,
                     "C3 (s D1³ / (B z √(4κ²l² + D²)))^1.35 (D/t)^1.16; C3 unconfirmed"});
}

static double available_kw(const Choice *choice) {
    const Enquiry *enquiry = choice->enquiry;
    return advice_need(choice->advice, enquiry->power_kw, "power-kw",
                       "What is the spindle motor's power, in kW?") *
           advice_need(choice->advice, enquiry->efficiency, "efficiency",
                       "What share of that power reaches the cutter?");
}

static double speed_for(const Choice *choice, double feed_per_tooth) {
    const Enquiry *enquiry = choice->enquiry;
    const double *law = enquiry->speed_law;
    if (isnan(law[0]))
        return advice_need(choice->advice, enquiry->speed, "speed",
                           "What cutting speed does the tool's maker give, or what is the --speed-law?");
    double life = advice_need(choice->advice, enquiry->tool_life_min, "tool-life-min",
                              "How many minutes should the cutter last?");
    return law[0] * pow(choice->diameter, law[1]) /
           (pow(life, law[2]) * pow(choice->width, law[3]) * pow(feed_per_tooth, law[4]) *
            pow(choice->depth, law[5]) * pow(choice->flutes, law[6]));
}

static double feed_so_far(const Choice *choice) {
    return isnan(choice->enquiry->feed_per_tooth) && choice->advice->binding
               ? choice->lowest_limit
               : choice->enquiry->feed_per_tooth;
}

// The limit by power needs the speed, which may in turn need the feed; the other three give it that.
static void choose_feed_and_speed(Choice *choice) {
    const Enquiry *enquiry = choice->enquiry;
    Advice *advice = choice->advice;
    Constants c = constants_of(choice);
    limit_by_cutter(choice, c);
    double speed = speed_for(choice, feed_so_far(choice));
    choice->rpm = 1000 * speed / (PI * choice->diameter);
    state_limit(
        choice, "power",
        (AdviceLine){"limit_power_mm", "Feed limit: power", "mm/tooth",
                     c.power * pow(available_kw(choice) / (edge_in_contact(choice) * choice->rpm), 1.35) *
                         pow(choice->diameter, -0.19) * pow(choice->width, -1.16),
                     "C4 (N η / (B z n))^1.35 D^-0.19 t^-1.16; C4 unconfirmed"});
    choice->feed_per_tooth = advice_need(advice, feed_so_far(choice), "feed-per-tooth",
                                         "What feed per tooth does the tool's maker give?");
    if (choice->feed_per_tooth > choice->lowest_limit)
        task_warn(
            choice->task, NOWHERE,
            "the feed per tooth is above the handbook's limit of %.3g mm for %s; lower it, or leave it out",
            choice->lowest_limit, advice->binding);
    advice_state(
        advice,
        (AdviceLine){"chosen_feed_per_tooth_mm", "Feed per tooth, chosen", "mm", choice->feed_per_tooth,
                     isnan(enquiry->feed_per_tooth) ? "the least of the limits that are known" : "as given"});
    advice_state(advice, (AdviceLine){"chosen_speed_m_min", "Speed, chosen", "m/min", speed,
                                      isnan(enquiry->speed_law[0]) ? "as given"
                                                                   : "V = Cv D^q / (T^m t^x fz^y B^u z^p)"});
}

// ---- Force and power

// A level climb pass beside an earlier one.
static void engage_pass(const Cutter *cutter, double depth, double width, Engagement *engagement) {
    double rounded = cutter->corner > 0 ? acos(max(1 - depth / cutter->corner, 0)) : 0;
    double arc = rounded * cutter->corner, strip = (arc + max(depth - cutter->corner, 0)) / PASS_RINGS;
    for (engagement->count = 0; engagement->count < PASS_RINGS; engagement->count++) {
        double s = (engagement->count + 0.5) * strip, out = s < arc ? sin(s / cutter->corner) : 1,
               down = sqrt(1 - square(out));
        CutterRing ring = {cutter->flat + cutter->corner * out, cutter->corner * (1 - down) + max(s - arc, 0),
                           out, down};
        engagement->arcs[engagement->count] =
            (EngagedArc){ring, strip, {-PI / 2, asin(min(width / ring.radius - 1, 1))}};
    }
}

typedef struct {
    double force_n, power_kw;
} Effort;

static Effort effort_of(const Choice *choice, double feed_per_tooth, double rpm) {
    const Enquiry *enquiry = choice->enquiry;
    const double *law = enquiry->force_law;
    if (!isnan(law[0])) {
        double force = law[0] * pow(choice->width, law[1]) * pow(feed_per_tooth, law[2]) * choice->depth *
                       choice->flutes * pow(choice->diameter, -law[3]);
        return (Effort){force, force * (PI * choice->diameter * rpm / 1000) / 60000};
    }
    if (!enquiry->material || isnan(choice->depth + choice->width + choice->flutes + feed_per_tooth))
        return (Effort){NAN, NAN};
    Tool tool = enquiry->tool;
    tool.flutes = (int)choice->flutes;
    tool.helix = isnan(enquiry->helix) ? 0 : enquiry->helix;
    Engagement engagement;
    engage_pass(&tool.cutter, choice->depth, choice->width, &engagement);
    CutterPose pose = cutter_pose((Vec3){0, 0, 0}, VEC3_UP, (Vec3){1, 0, 0});
    Forces forces =
        forces_of(&(CuttingConditions){&tool, enquiry->material, feed_per_tooth, false}, &pose, &engagement);
    return (Effort){forces.peak_n, forces.torque_nm * rpm * (2 * PI / 60000)};
}

// ---- The machine

static double snapped(const Choice *choice, const Steps *steps, double wanted, const char *what) {
    double step = steps->count && !isnan(wanted) ? steps_at_most(steps, wanted) : wanted;
    if (step > wanted)
        task_warn(choice->task, NOWHERE,
                  "the machine's lowest %s is above the %.4g that this cut allows; take a lighter cut or "
                  "another cutter",
                  what, wanted);
    return step;
}

static void choose_rpm(Choice *choice) {
    const Enquiry *enquiry = choice->enquiry;
    double share = available_kw(choice) / effort_of(choice, choice->feed_per_tooth, choice->rpm).power_kw;
    const char *rule = "n = 1000 V / (π D)";
    if (share < 1) {
        choice->rpm *= share;
        rule = "n = 1000 V / (π D), times the power available over that needed";
    }
    if (choice->rpm > enquiry->max_rpm) {
        choice->rpm = enquiry->max_rpm;
        rule = "the machine's fastest";
    }
    choice->rpm = snapped(choice, &enquiry->spindle_steps, choice->rpm, "spindle speed");
    advice_state(choice->advice, (AdviceLine){"power_scale", "Scale for power", "", min(1, share),
                                              "the power available over that needed, at most 1"});
    advice_state(choice->advice,
                 (AdviceLine){"rpm", "Spindle speed", "rpm", choice->rpm,
                              enquiry->spindle_steps.count ? "the machine's nearest step below" : rule});
    advice_state(choice->advice,
                 (AdviceLine){"speed_m_min", "Cutting speed", "m/min",
                              PI * choice->diameter * choice->rpm / 1000, "V = π D n / 1000"});
}

// Returns the feed.
static double state_results(const Choice *choice) {
    const Enquiry *enquiry = choice->enquiry;
    Advice *advice = choice->advice;
    double wanted = choice->feed_per_tooth * choice->flutes * choice->rpm;
    double feed = snapped(choice, &enquiry->feed_steps, min(enquiry->max_feed, wanted), "feed");
    double feed_per_tooth = feed / (choice->flutes * choice->rpm);
    Effort effort = effort_of(choice, feed_per_tooth, choice->rpm);
    bool by_law = !isnan(enquiry->force_law[0]);
    advice_state(advice, (AdviceLine){"feed_mm_min", "Feed", "mm/min", feed,
                                      enquiry->feed_steps.count ? "the machine's nearest step below fz z n"
                                      : feed < wanted           ? "the machine's fastest"
                                                                : "fz z n"});
    advice_state(advice,
                 (AdviceLine){"feed_per_tooth_mm", "Feed per tooth", "mm", feed_per_tooth, "feed / (z n)"});
    advice_state(advice, (AdviceLine){"removal_rate_mm3_min", "Removal rate", "mm³/min",
                                      feed * choice->width * choice->depth, "Q = feed t B"});
    advice_state(advice,
                 (AdviceLine){"force_n", "Force", "N", effort.force_n,
                              by_law ? "P = Cp t^x fz^y B z D^-q"
                              : isnan(enquiry->helix)
                                  ? "the peak within a turn by the material's model, for straight flutes"
                                  : "the peak within a turn by the material's model"});
    advice_state(advice,
                 (AdviceLine){"power_kw", "Power", "kW", effort.power_kw,
                              by_law ? "P V / 60000" : "the mean over a turn by the material's model"});
    return feed;
}

bool advise(Task *task, const Enquiry *enquiry, Advice *advice) {
    Advice about_cutter = {0};
    double zigzag = NAN;
    if (!advise_on_cutter(task, enquiry, &about_cutter, &zigzag))
        return false;
    *advice = (Advice){0};
    Choice choice = {task, enquiry, advice, enquiry->tool.diameter, .lowest_limit = INFINITY};
    choose_cut(&choice);
    choose_feed_and_speed(&choice);
    choose_rpm(&choice);
    double feed = state_results(&choice);
    double length = advice_need(advice, isnan(enquiry->length) ? zigzag : enquiry->length, "length",
                                "How long is the path?");
    advice_state(advice,
                 (AdviceLine){"time_min", "Time", "min", length / feed,
                              isnan(enquiry->length) ? "the zigzag's length / feed" : "length / feed"});
    for (size_t i = 0; i < about_cutter.line_count; i++)
        advice_state(advice, about_cutter.lines[i]);
    for (size_t i = 0; i < about_cutter.question_count; i++)
        advice_need(advice, NAN, about_cutter.questions[i].option, about_cutter.questions[i].question);
    return true;
}
