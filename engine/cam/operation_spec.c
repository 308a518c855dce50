// The keys of an operation, and which strategies take which.
#include "cam/operation_spec.h"

#include "cam/tolerances.h"

#include <string.h>

const char *const strategy_names[] = {
    "zigzag",    "one-way",       "offset", "spiral", "radial", "constant-scallop",
    "waterline", "steep-shallow", "pencil", "rough",  NULL};
static const char *const shallow_names[] = {"zigzag", "one-way",          "offset", "spiral",
                                            "radial", "constant-scallop", NULL};
static const char *const direction_names[] = {"climb", "conventional", "clockwise", "anticlockwise", NULL};
static const char *const order_names[] = {"outside-in", "inside-out", NULL};
static const char *const boundary_pass_names[] = {"none", "before", "after", NULL};
static const char *const entry_names[] = {"plunge", "ramp", "helix", "arc", NULL};

const OperationSpec operation_defaults = {
    .strategy = STRATEGY_NONE,
    .shallow = STRATEGY_NONE,
    .tolerance = 0.002,
    .steep_slope = NAN,
    .overlap = NAN,
    .rest = NAN,
    .spacing = {NAN, NAN, NAN},
    .pattern = {0, DIRECTION_UNSTATED, ORDER_UNSTATED, {NAN, NAN}},
    .boundary = BOUNDARY_DEFAULTS,
    .feeds = {.rpm = 10000, .feed = 1000, .plunge_feed = NAN},
    .linking = {ENTRY_PLUNGE, .ramp_angle = NAN, .stay_down = NAN, .clearance = 2},
    .lean.axis = {NAN, NAN, NAN}};

#define KEY(name, type) .key = #name, .kind = (type), .offset = offsetof(OperationSpec, name)
// NOLINTNEXTLINE(bugprone-macro-parentheses): a member of offsetof cannot be in parentheses
#define IN(group, name, type) .key = #name, .kind = (type), .offset = offsetof(OperationSpec, group.name)
#define SPACING_RANGE .least = 0.0001, .most = 2000
#define FEED_RANGE .least = 0.01, .most = 1e7

static const Field operation_fields[] = {
    {KEY(name, FIELD_TEXT), .help = "For the report, and for `--set operations.NAME.KEY`"},
    {KEY(tool, FIELD_TEXT), .help = "One of `tools`; with a program, it serves every tool change"},
    {KEY(program, FIELD_FILE), .help = "A CNC program to read in place of a strategy"},
    {KEY(strategy, FIELD_CHOICE), .help = "Default: zigzag", .choices = strategy_names},
    {IN(spacing, stepover, FIELD_LENGTH), .help = "Between passes, in XY", SPACING_RANGE},
    {IN(spacing, stepdown, FIELD_LENGTH), .help = "Between levels", SPACING_RANGE},
    {IN(spacing, scallop_um, FIELD_NUMBER), .help = "Chooses the spacing that leaves this scallop",
     .least = 0.01, .most = 1e5},
    {IN(pattern, angle, FIELD_NUMBER), .help = "Of straight passes, in degrees from +X; default 0",
     .least = -360, .most = 360},
    {KEY(allowance, FIELD_LENGTH), .help = "Left on the part, along its normal; default 0", .most = 1000},
    {KEY(tolerance, FIELD_LENGTH), .help = "Chord error; default 0.002", .least = 1e-5, .most = 1},
    {IN(feeds, rpm, FIELD_NUMBER), .help = "Spindle speed; default 10000", .least = 1, .most = 1e6},
    {IN(feeds, feed, FIELD_LENGTH), .help = "In mm/min; default 1000", FEED_RANGE},
    {IN(feeds, plunge_feed, FIELD_LENGTH), .help = "Of entries; default: half the feed", FEED_RANGE},
    {IN(pattern, direction, FIELD_CHOICE), .choices = direction_names,
     .help = "Default: climb, but open passes other than one-way's run both ways"},
    {IN(pattern, order, FIELD_CHOICE), .help = "Of rings; default: outside-in, but inside-out for a spiral",
     .choices = order_names},
    {IN(pattern, centre, FIELD_LENGTH), .help = "[x, y] of a spiral or radial path; default: the zone's",
     .count = 2, .least = -COORDINATE_LIMIT, .most = COORDINATE_LIMIT},
    {KEY(shallow, FIELD_CHOICE), .help = "Steep-shallow's strategy for shallow areas; default: zigzag",
     .choices = shallow_names},
    {KEY(steep_slope, FIELD_NUMBER), .help = "Where steep-shallow changes over, in degrees; default 45",
     .least = 1, .most = 89},
    {KEY(overlap, FIELD_LENGTH), .most = 1000,
     .help = "How far passes run beyond a steep, shallow or rest area; default: a sixth of the diameter"},
    {KEY(rest, FIELD_LENGTH), .help = "Cut only where earlier operations left more than this",
     .least = 0.0001, .most = 1000},
    {KEY(boundary, FIELD_SECTION), .help = "Confines the cutter; default: the whole part",
     .section = &boundary_section},
    {KEY(boundary_pass, FIELD_CHOICE), .help = "A pass round the boundary; default: none",
     .choices = boundary_pass_names},
    {IN(linking, entry, FIELD_CHOICE), .help = "How the cutter comes down to a pass; default: plunge",
     .choices = entry_names},
    {IN(linking, ramp_angle, FIELD_NUMBER), .help = "Of a ramp or helix, in degrees; default 5", .least = 0.5,
     .most = 60},
    {IN(linking, stay_down, FIELD_LENGTH), .most = COORDINATE_LIMIT,
     .help = "Longest link without a retract; default: two diameters, and 0 for one-way"},
    {IN(linking, clearance, FIELD_LENGTH), .help = "Of rapids above the stock; default 2", .least = 0.01,
     .most = 1000},
    {IN(lean, lead, FIELD_NUMBER),
     .help = "Leans the spindle ahead of the part's normal, in degrees; default: upright", .least = -80,
     .most = 80},
    {IN(lean, tilt, FIELD_NUMBER), .help = "Leans it to the left of the normal, in degrees; default: upright",
     .least = -80, .most = 80},
    {IN(lean, axis, FIELD_NUMBER), .help = "[x, y, z] from the tip to the spindle, fixed; default: upright",
     .count = 3, .least = -1e6, .most = 1e6},
    {0},
};

// ---- Which keys apply

#define ONLY(name) (1U << STRATEGY_##name)
#define GENERATED (ONLY(NONE) - 1)
#define RASTERS (ONLY(ZIGZAG) | ONLY(ONE_WAY))
#define CENTRED (ONLY(SPIRAL) | ONLY(RADIAL))
#define RINGS (ONLY(OFFSET) | ONLY(SPIRAL) | ONLY(CONSTANT_SCALLOP))
#define MEMBER(member) offsetof(OperationSpec, member), sizeof operation_defaults.member

typedef struct {
    const char *key;
    size_t offset, size;
    unsigned strategies;
} KeyUse;

enum { SPACING_KEYS = 3 }; // they come first

// Steep-shallow also takes the keys of its shallow strategy. Keys that are not here apply to programs too.
static const KeyUse uses[] = {
    {"stepover", MEMBER(spacing.stepover), RASTERS | CENTRED | ONLY(OFFSET) | ONLY(ROUGH)},
    {"stepdown", MEMBER(spacing.stepdown), ONLY(WATERLINE) | ONLY(STEEP_SHALLOW) | ONLY(ROUGH)},
    {"scallop_um", MEMBER(spacing.scallop_um), GENERATED & ~(ONLY(PENCIL) | ONLY(ROUGH))},
    {"angle", MEMBER(pattern.angle), RASTERS | ONLY(RADIAL) | ONLY(ROUGH)},
    {"direction", MEMBER(pattern.direction), GENERATED & ~ONLY(PENCIL)},
    {"order", MEMBER(pattern.order), RINGS},
    {"centre", MEMBER(pattern.centre), CENTRED},
    {"shallow", MEMBER(shallow), ONLY(STEEP_SHALLOW)},
    {"steep_slope", MEMBER(steep_slope), ONLY(STEEP_SHALLOW)},
    {"boundary_pass", MEMBER(boundary_pass), RASTERS | CENTRED},
    {"allowance", MEMBER(allowance), GENERATED},
    {"rpm", MEMBER(feeds.rpm), GENERATED},
    {"feed", MEMBER(feeds.feed), GENERATED},
    {"plunge_feed", MEMBER(feeds.plunge_feed), GENERATED},
    {"overlap", MEMBER(overlap), GENERATED},
    {"rest", MEMBER(rest), GENERATED},
    {"entry", MEMBER(linking.entry), GENERATED},
    {"ramp_angle", MEMBER(linking.ramp_angle), GENERATED},
    {"stay_down", MEMBER(linking.stay_down), GENERATED},
    {"clearance", MEMBER(linking.clearance), GENERATED},
    {"lead", MEMBER(lean.lead), GENERATED & ~ONLY(ROUGH)},
    {"tilt", MEMBER(lean.tilt), GENERATED & ~ONLY(ROUGH)},
    {"axis", MEMBER(lean.axis), GENERATED & ~ONLY(ROUGH)},
};

bool strategy_takes(Strategy strategy, const char *key) {
    unsigned asked = 1U << strategy | (strategy == STRATEGY_STEEP_SHALLOW ? ONLY(ZIGZAG) : 0);
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        if (strcmp(uses[i].key, key) == 0)
            return uses[i].strategies & asked;
    return true;
}

// The strategy that lays the passes seen from above.
static Strategy pattern_of(const OperationSpec *spec) {
    if (spec->strategy != STRATEGY_STEEP_SHALLOW)
        return spec->strategy;
    return spec->shallow == STRATEGY_NONE ? STRATEGY_ZIGZAG : spec->shallow;
}

static const char *spacing_keys(const OperationSpec *spec) {
    switch (pattern_of(spec)) {
    case STRATEGY_CONSTANT_SCALLOP:
        return "scallop_um";
    case STRATEGY_WATERLINE:
        return "stepdown or scallop_um";
    case STRATEGY_ROUGH:
        return "stepdown";
    default:
        return "stepover or scallop_um";
    }
}

static bool check_uses(const OperationSpec *spec, FieldError *error) {
    unsigned asked = 1U << spec->strategy | 1U << pattern_of(spec);
    for (const KeyUse *use = uses; use < uses + COUNT_OF(uses); use++) {
        const char *given = (const char *)spec + use->offset,
                   *usual = (const char *)&operation_defaults + use->offset;
        if (use->strategies & asked || memcmp(given, usual, use->size) == 0)
            continue;
        if (spec->program)
            return fail_field(error, use->key, "`%s` does not apply to a program; remove it", use->key);
        bool is_spacing = use < uses + SPACING_KEYS && spec->strategy != STRATEGY_PENCIL;
        return fail_field(error, use->key, "`%s` does not apply to strategy %s; %s%s", use->key,
                          strategy_names[pattern_of(spec)], is_spacing ? "use " : "remove it",
                          is_spacing ? spacing_keys(spec) : "");
    }
    return true;
}

static bool check_spacing(const OperationSpec *spec, FieldError *error) {
    bool by_scallop = !isnan(spec->spacing.scallop_um), by_levels = !isnan(spec->spacing.stepdown);
    if (by_scallop && (by_levels || !isnan(spec->spacing.stepover)))
        return fail_field(error, "scallop_um", "scallop_um and %s both set the spacing; keep one",
                          by_levels ? "stepdown" : "stepover");
    bool has_levels = spec->strategy == STRATEGY_WATERLINE || spec->strategy == STRATEGY_ROUGH;
    if (by_scallop || spec->strategy == STRATEGY_PENCIL ||
        (has_levels ? by_levels : !isnan(spec->spacing.stepover)))
        return true;
    return fail_field(error, NULL, "strategy %s needs a spacing; add %s", strategy_names[spec->strategy],
                      spacing_keys(spec));
}

// Keys that only do something in company.
static bool check_dependent_keys(const OperationSpec *spec, FieldError *error) {
    bool alternates = spec->strategy == STRATEGY_ZIGZAG || spec->strategy == STRATEGY_RADIAL;
    if (spec->pattern.direction != DIRECTION_UNSTATED && alternates &&
        spec->boundary_pass == BOUNDARY_PASS_NONE)
        return fail_field(error, "direction",
                          "%s passes run both ways, so `direction` only turns a boundary pass; add "
                          "boundary_pass, or use strategy one-way",
                          strategy_names[spec->strategy]);
    if (spec->pattern.direction >= DIRECTION_CLOCKWISE && !(1U << spec->strategy & RINGS) && !alternates)
        return fail_field(error, "direction",
                          "strategy %s has no one sense of turning; use climb or conventional",
                          strategy_names[spec->strategy]);
    if (!isnan(spec->overlap) && isnan(spec->rest) && spec->strategy != STRATEGY_STEEP_SHALLOW)
        return fail_field(error, "overlap", "`overlap` needs `rest` or strategy steep-shallow; remove it");
    if (!isnan(spec->linking.ramp_angle) && spec->linking.entry != ENTRY_RAMP &&
        spec->linking.entry != ENTRY_HELIX)
        return fail_field(error, "ramp_angle", "this entry has no ramp; add entry: ramp or entry: helix");
    return true;
}

static bool check_lean(const LeanSpec *lean, FieldError *error) {
    if (isnan(lean->axis.x))
        return true;
    if (lean->lead != 0 || lean->tilt != 0)
        return fail_field(error, "axis",
                          "a fixed axis cannot follow the part too; remove it, or lead and tilt");
    if (vec3_unit(lean->axis).z < sin(radians(LOWEST_AXIS)))
        return fail_field(
            error, "axis",
            "the axis must point at least %g degrees above the level; turn the part instead, with `rotate`",
            LOWEST_AXIS);
    return true;
}

static bool finish(void *values, FieldError *error) {
    OperationSpec *spec = values;
    if (spec->program && spec->strategy != STRATEGY_NONE)
        return fail_field(error, "strategy", "the operation has both a program and a strategy; keep one");
    if (spec->program && boundary_is_given(&spec->boundary))
        return fail_field(error, "boundary", "`boundary` does not apply to a program; remove it");
    if (spec->program)
        return check_uses(spec, error);
    if (spec->strategy == STRATEGY_NONE)
        spec->strategy = STRATEGY_ZIGZAG;
    return check_uses(spec, error) && check_spacing(spec, error) && check_dependent_keys(spec, error) &&
           check_lean(&spec->lean, error);
}

const Section operation_section = {
    "operation", sizeof(OperationSpec), &operation_defaults, operation_fields, NULL, finish};
