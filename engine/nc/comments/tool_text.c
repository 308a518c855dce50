// Free text is read in two passes: keywords give the kind of tool, and numbers with a label or a unit give
// its sizes. Text that gives two values for one size is not used.
#include "nc/comments/tool_text.h"

#include <string.h>

Tool tool_of_corner(double diameter, double corner) {
    Tool tool = tool_defaults;
    bool is_ball = fabs(2 * corner - diameter) <= NC_BALL_SLACK * diameter;
    tool.shape = is_ball ? TOOL_BALL : corner == 0 ? TOOL_FLAT : isnan(corner) ? TOOL_UNKNOWN : TOOL_BULL;
    tool.diameter = diameter;
    tool.corner_radius = is_ball ? diameter / 2 : corner;
    return tool;
}

Tool tool_of_point(double diameter, double angle) {
    if (angle == 180)
        return tool_of_corner(diameter, 0);
    Tool tool = tool_of_corner(diameter, NAN);
    tool.shape = isnan(angle) ? TOOL_UNKNOWN : TOOL_CONE;
    tool.angle = angle;
    return tool;
}

Tool tool_of_taper(double end_diameter, double corner, double taper, double height) {
    Tool tool = tool_of_corner(end_diameter, corner);
    if (!(taper > 0))
        return taper == 0 ? tool : tool_defaults;
    // The end's diameter is where the flank would meet the level of the tip.
    double flat = end_diameter - 2 * corner * tan(radians(45 - taper / 2));
    tool.tip_diameter = tool.shape == TOOL_BALL ? 0 : max(flat, 0);
    tool.shape = tool.shape == TOOL_BALL ? TOOL_TAPERED_BALL : TOOL_CONE;
    tool.angle = 2 * taper;
    tool.diameter = end_diameter + 2 * height * tan(radians(taper));
    return tool;
}

// The first that is found decides. One that starts with a space must start a word.
// clang-format off
static const struct {
    ToolKind kind;
    const char *words[14];
} kind_words[] = {
    {KIND_OTHER, {"THREAD", "GEWINDEFR", "LOLLI", "DOVE", "SLOT MILL", "T-SLOT", "FORM ", "RADIUS MILL", "ROUND OVER",
                  "ROUNDOVER", "CORNER ROUND", "PROBE", "BARREL"}},
    {KIND_TAPERED, {"TAPERED", "KONISCH", "CONIQUE"}},
    {KIND_CHAMFER, {"CHAMFER", "V-BIT", "VBIT", " V BIT", "VCARVE", "V-CARVE", "ENGRAV", " FASE", " ENTGRAT", " ENTFR"}},
    {KIND_DRILL, {"DRILL", "BOHRER", "COUNTERSINK", "COUNTER SINK", "SENKER", " FORET"}},
    {KIND_BALL, {" BALL", "SPHER", "KUGEL", " BM "}},
    {KIND_BULL, {" BULL", "TORUS", "TOROID", "HOGNOSE", "HOG NOSE", "CORNER RAD"}},
    {KIND_FACE, {"FACE MILL", "FACEMILL", "PLANFR"}},
    {KIND_FLAT, {"ENDMILL", "END MILL", " FLAT", " SCHAFT", "CYLINDRICAL", " REAMER", " TAP ", " LOC "}},
};
// clang-format on

// With a space at each end, and in the place of underscores and brackets.
static void normalise_spaces(const char *text, char *spaced, size_t size) {
    size_t length = 0;
    spaced[length++] = ' ';
    for (; *text && length + 2 < size; text++)
        spaced[length++] = strchr("_()[]{}:|\t", *text) ? ' ' : *text;
    spaced[length++] = ' ';
    spaced[length] = '\0';
}

ToolKind tool_kind_in(const char *text) {
    char spaced[256];
    normalise_spaces(text, spaced, sizeof spaced);
    for (size_t i = 0; i < COUNT_OF(kind_words); i++)
        for (const char *const *word = kind_words[i].words; *word; word++)
            if (strstr(spaced, *word))
                return kind_words[i].kind;
    return KIND_UNSTATED;
}

double take_unit(const char **at, double otherwise) {
    bool inch = take(at, "INCHES") || take(at, "INCH") || take(at, "IN") || take(at, "\"");
    return inch ? MM_PER_INCH : take(at, "MM") ? 1 : otherwise;
}

// `unit` is 0 where the text does not give it.
typedef struct {
    double value, unit;
    bool disputed;
} StatedSize;

typedef struct {
    StatedSize labelled, measured, radius, angle;
} StatedSizes;

static void note_size(StatedSize *size, double value, double unit) {
    if (isnan(size->value))
        *size = (StatedSize){value, unit, size->disputed};
    else if (value != size->value)
        size->disputed = true;
}

// A decimal with a point or a comma, or a fraction, which is one of inches.
static const char *scan_size(const char *at, double *value, double *unit) {
    at = scan_plain_number(at, value);
    double part = 0;
    const char *end =
        at && (*at == ',' || *at == '/') && is_digit(at[1]) ? scan_plain_number(at + 1, &part) : NULL;
    if (end && *at == ',')
        *value += part / pow(10, (double)(end - at - 1));
    if (end && *at == '/') {
        *value /= part;
        *unit = MM_PER_INCH;
    }
    return end ? end : at;
}

// The fraction that follows a whole number in 1-1/2 or 1 1/2, or NULL.
static const char *fraction_after(const char *at) {
    const char *gap = at + strspn(at, "0123456789");
    if (gap == at || (*gap != ' ' && *gap != '-'))
        return NULL;
    const char *slash = gap + 1 + strspn(gap + 1, "0123456789");
    return slash > gap + 1 && *slash == '/' && is_digit(slash[1]) ? gap + 1 : NULL;
}

static const char *read_size(const char *at, StatedSizes *sizes) {
    static const char *const diameters[] = {"DIAMETER", "DIAM", "DIA", "D", "Ø", "ø", "⌀", NULL};
    static const char *const radii[] = {"RADIUS", "RAD", "CR", "R", NULL};
    static const char *const inches[] = {"\"", "''", "INCHES", "INCH", "IN", NULL};
    static const char *const angles[] = {"°", "DEGREES", "DEGREE", "DEG", "GRAD", NULL};
    StatedSize *size = take_any(&at, diameters, take_word) ? &sizes->labelled
                       : take_any(&at, radii, take_word)   ? &sizes->radius
                                                           : NULL;
    if (size && *at == '.' && !is_digit(at[1]))
        at++;
    at += size ? strspn(at, " =-") : 0;
    double value = 0, unit = 0;
    const char *end = is_digit(*at) || *at == '.' ? scan_size(at, &value, &unit) : NULL;
    if (!end)
        return at;
    const char *fraction = fraction_after(at);
    double part = 0;
    if (fraction && !(end = scan_size(fraction, &part, &unit)))
        return at;
    value += part;
    // With no label and no hyphen, the whole number may as well be the tool's.
    sizes->measured.disputed |= fraction && !size && fraction[-1] == ' ';
    unit = take_word(&end, "MM") ? 1 : take_any(&end, inches, take_word) ? MM_PER_INCH : unit;
    if (take_any(&end, angles, take_word))
        size = &sizes->angle;
    else if (!size && *end == 'R' && !is_name_part(end[1]))
        size = &sizes->radius;
    else if (!size && unit > 0)
        size = &sizes->measured;
    if (size)
        note_size(size, value, unit);
    return end;
}

static StatedSizes read_sizes(const char *spaced) {
    StatedSizes sizes = {{.value = NAN}, {.value = NAN}, {.value = NAN}, {.value = NAN}};
    for (const char *at = spaced; *at;) {
        const char *number = at;
        if (take(&number, "TOOL") && is_digit(*skip_blanks(number)) && fraction_after(skip_blanks(number)))
            at = strpbrk(skip_blanks(number), " -");
        // A size starts a word, but for a corner that follows its diameter, as in D10R1.
        const char *end = *at == ' ' ? read_size(at + 1, &sizes) : at;
        if (end > at + 1 && *end == 'R' && is_digit(end[-1]))
            end = read_size(end, &sizes);
        at = end > at + 1 ? end : at + 1;
    }
    return sizes;
}

// Away from a tool change, a comment must name a tool, and not merely the work that it does.
static bool names_a_tool(const char *spaced, ToolKind kind) {
    if (kind == KIND_DRILL)
        return !strstr(spaced, "HOLE") && !strstr(spaced, "DRILLING") && !strstr(spaced, "DEEP") &&
               !strstr(spaced, "DEPTH");
    static const char *const nouns[] = {"MILL", "NOSE", " BIT", "-BIT", "CUTTER", " LOC ", "FRAESER", "SER "};
    for (size_t i = 0; i < COUNT_OF(nouns); i++)
        if (strstr(spaced, nouns[i]))
            return true;
    return false;
}

static Tool tool_of_kind(ToolKind kind, double diameter, double corner, double angle) {
    if (kind == KIND_DRILL)
        return tool_of_point(diameter, isnan(angle) ? DEFAULT_DRILL_ANGLE : angle);
    if (kind == KIND_CHAMFER) // 45° is as likely to be half the angle as all of it
        return tool_of_point(diameter, angle > 45 ? angle : NAN);
    if (kind == KIND_BALL && isnan(angle) && !(fabs(2 * corner - diameter) > NC_BALL_SLACK * diameter))
        return tool_of_corner(diameter, diameter / 2);
    if (kind == KIND_BULL || kind == KIND_FACE || kind == KIND_FLAT)
        return tool_of_corner(diameter, isnan(corner) && kind != KIND_BULL ? 0 : corner);
    return tool_of_corner(diameter, NAN);
}

bool tool_from_text(const char *text, double diameter, ToolDescription *description) {
    char spaced[256];
    normalise_spaces(text, spaced, sizeof spaced);
    ToolKind kind = tool_kind_in(text);
    if (isnan(diameter) &&
        (kind == KIND_UNSTATED || (description->match == MATCH_NEARBY && !names_a_tool(spaced, kind))))
        return false;
    StatedSizes sizes = read_sizes(spaced);
    StatedSize size = !isnan(diameter)              ? (StatedSize){diameter, 0, false}
                      : isnan(sizes.labelled.value) ? sizes.measured
                                                    : sizes.labelled;
    if (!(size.value > 0) || size.disputed || sizes.radius.disputed || sizes.angle.disputed)
        return false;
    if (sizes.radius.unit > 0 && sizes.radius.unit != size.unit)
        kind = KIND_OTHER;
    description->tool = tool_of_kind(kind, size.value, sizes.radius.value, sizes.angle.value);
    description->unit = size.unit;
    return true;
}
