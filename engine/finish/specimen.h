// What is measured: a machined surface, with what it is judged against.
#pragma once

#include "forces/loads.h"
#include "metrology/fitting/power_law.h"

typedef struct {
    const Surface *surface;
    const Part *part;          // these three may be NULL
    const Loads *loads;        // on the cutter, along the path
    const PowerLaw *roughness; // the empirical model
    double rubbing_speed;      // m/min
    Box2 region;               // these two give the lattice on which probes find the same ridges as the maps
    double cell;
} Specimen;
