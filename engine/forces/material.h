// The workpiece's resistance to cutting, by the mechanistic model or Kienzle's.
#pragma once

#include "io/fields.h"

enum { MATERIAL_UNNAMED = -1 };

typedef enum { ALLOY_UNKNOWN, ALLOY_LIGHT, ALLOY_STEEL } AlloyClass;

// The coefficients of the model that is not in use are NaN.
typedef struct {
    Where where;
    int built_in;                  // the index in material_names
    double ktc, krc, kac;          // N/mm² of chip: tangential, radial and axial
    double kte, kre, kae;          // N/mm of edge
    double kc11, mc, radial_ratio; // Kienzle's
    AlloyClass alloy;              // this and the source are derived
    const char *source;
} Material;

extern const Section material_section;
extern const Material material_defaults;
extern const char *const material_names[];

// Fills in what a built-in material states and the user does not, and checks that one model is complete.
bool material_finish(Material *material, FieldError *error);

static inline bool material_is_kienzle(const Material *material) {
    return !isnan(material->kc11);
}

static inline const char *material_model(const Material *material) {
    return material_is_kienzle(material) ? "Kienzle" : "mechanistic";
}

// The power of the chip's thickness to which the shearing force is proportional.
static inline double material_exponent(const Material *material) {
    return material_is_kienzle(material) ? 1 - material->mc : 1;
}
