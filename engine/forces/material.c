#include "forces/material.h"

#include "math/vec.h"

#define DEFAULT_RADIAL_RATIO 0.4

#define CATALOGUE                                                                                            \
    "Iscar's 2017 turning catalogue, by VDI 3323 group; the match of alloy to group is model-labelled"
#define REVIEW "Table 5 of the review at doi 10.1186/s10033-021-00536-9; carbide, dry"

// clang-format off
#define EACH_MATERIAL(KIENZLE, MECHANISTIC) \
    KIENZLE("steel-1018", ALLOY_STEEL, 1350, 0.21) \
    KIENZLE("steel-1045", ALLOY_STEEL, 1500, 0.22) \
    KIENZLE("steel-4140", ALLOY_STEEL, 1775, 0.24) \
    KIENZLE("steel-p20", ALLOY_STEEL, 1725, 0.24) \
    KIENZLE("steel-h13-annealed", ALLOY_STEEL, 2450, 0.23) \
    KIENZLE("stainless-304", ALLOY_STEEL, 2150, 0.20) \
    KIENZLE("aluminium-soft", ALLOY_LIGHT, 700, 0.25) \
    KIENZLE("aluminium-aged", ALLOY_LIGHT, 800, 0.25) \
    KIENZLE("brass", ALLOY_UNKNOWN, 700, 0.27) \
    KIENZLE("inconel-718", ALLOY_UNKNOWN, 3300, 0.24) \
    KIENZLE("ti-6al-4v", ALLOY_UNKNOWN, 2110, 0.22) \
    MECHANISTIC("al-6082-t6", ALLOY_LIGHT, 631, 99, 273, 13, 10, 2.8) \
    MECHANISTIC("al-7075-t6", ALLOY_LIGHT, 767.01, 168.8, 222, 27.7, 26.6, 0.7)

#define NAME(name, ...) name,
#define KIENZLE(name, alloy, ...) \
    {{0}, 0, NAN, NAN, NAN, NAN, NAN, NAN, __VA_ARGS__, NAN, alloy, CATALOGUE},
#define MECHANISTIC(name, alloy, ...) {{0}, 0, __VA_ARGS__, NAN, NAN, NAN, alloy, REVIEW},
// clang-format on

const char *const material_names[] = {EACH_MATERIAL(NAME, NAME) NULL};
static const Material built_ins[] = {EACH_MATERIAL(KIENZLE, MECHANISTIC)};

const Material material_defaults = {{0}, MATERIAL_UNNAMED, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN,
                                    NAN, ALLOY_UNKNOWN,    NULL};

#define KEY(name) .key = #name, .kind = FIELD_NUMBER, .offset = offsetof(Material, name)

static const Field material_fields[] = {
    {.key = "name",
     .kind = FIELD_CHOICE,
     .offset = offsetof(Material, built_in),
     .choices = material_names,
     .help = "A built-in material, whose coefficients the other keys override"},
    {KEY(ktc), .help = "Mechanistic model: tangential force per area of chip, in N/mm²", .least = 0.01,
     .most = 1e5},
    {KEY(krc), .help = "The same, radial", .least = -1e5, .most = 1e5},
    {KEY(kac), .help = "The same, axial; default 0", .least = -1e5, .most = 1e5},
    {KEY(kte), .help = "Tangential force per length of edge, in N/mm; default 0", .most = 1e4},
    {KEY(kre), .help = "The same, radial; default 0", .least = -1e4, .most = 1e4},
    {KEY(kae), .help = "The same, axial; default 0", .least = -1e4, .most = 1e4},
    {KEY(kc11), .help = "Kienzle's model: the cutting force on a chip of 1 by 1 mm, in N/mm²", .least = 0.01,
     .most = 1e5},
    {KEY(mc), .help = "Kienzle's exponent", .most = 0.9},
    {KEY(radial_ratio), .help = "Radial force over Kienzle's cutting force; default 0.4", .most = 10},
    {0},
};

static bool finish(void *material, FieldError *error) {
    return material_finish(material, error);
}

const Section material_section = {"material",      sizeof(Material), &material_defaults,
                                  material_fields, "name",           finish};

static bool finish_kienzle(Material *material, const Material *base, FieldError *error) {
    material->kc11 = given_or(material->kc11, base->kc11);
    material->mc = given_or(material->mc, base->mc);
    material->radial_ratio = given_or(material->radial_ratio, DEFAULT_RADIAL_RATIO);
    return !isnan(material->kc11 + material->mc) ||
           fail_field(error, NULL, "Kienzle's model has two coefficients; give both kc11 and mc");
}

static bool finish_mechanistic(Material *material, const Material *base, FieldError *error) {
    material->ktc = given_or(material->ktc, base->ktc);
    material->krc = given_or(material->krc, base->krc);
    material->kac = given_or(material->kac, max(base->kac, 0));
    material->kte = given_or(material->kte, max(base->kte, 0));
    material->kre = given_or(material->kre, max(base->kre, 0));
    material->kae = given_or(material->kae, max(base->kae, 0));
    return !isnan(material->ktc + material->krc) ||
           fail_field(
               error, NULL,
               "the material lacks coefficients; name a built-in one such as steel-p20, or give ktc and "
               "krc, or kc11 and mc");
}

bool material_finish(Material *material, FieldError *error) {
    const Material *m = material, *base = m->built_in < 0 ? &material_defaults : &built_ins[m->built_in];
    bool kienzle = !isnan(m->kc11) || !isnan(m->mc) || !isnan(m->radial_ratio);
    bool mechanistic = !isnan(m->ktc) || !isnan(m->krc) || !isnan(m->kac) || !isnan(m->kte) ||
                       !isnan(m->kre) || !isnan(m->kae);
    if (kienzle && mechanistic)
        return fail_field(
            error, NULL,
            "the material mixes two models; give either ktc to kae, or kc11, mc and radial_ratio");
    material->alloy = base->alloy;
    material->source = kienzle || mechanistic ? "given in the scene" : base->source;
    return kienzle || (!mechanistic && material_is_kienzle(base)) ? finish_kienzle(material, base, error)
                                                                  : finish_mechanistic(material, base, error);
}
