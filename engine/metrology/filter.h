// Parting roughness from form, waviness and noise. Missing points take no part, and stay missing.
#pragma once

#include "metrology/topography.h"

enum { FORM_DEGREE_LIMIT = 6 };

// Subtracts the least-squares polynomial of the lowest degree, from `least` to `most`, that fits nearly as
// well as `most` does. Returns that degree.
int form_remove(Topography *topography, int least, int most);

// The Gaussian filter of ISO 16610-21 and -61, which passes half of a sine whose wavelength is `cutoff` mm.
// Near edges and missing points, its weights are scaled up to make a whole.
bool gaussian_low_pass(Task *task, Topography *topography, double cutoff);
bool gaussian_high_pass(Task *task, Topography *topography, double cutoff);
