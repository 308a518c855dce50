// What the parts of the Heidenhain front end share: statements, path functions and cycles.
#pragma once

#include "nc/dialects/dialects.h"
#include "nc/interpreter/expression.h"

typedef struct {
    NcReader *reader;
    Motion *motion;
    Comments *comments;
    Variables variables; // the Q parameters, which also hold a cycle's sizes
    double unit;
    Vec3 datum;             // cycle 7
    double extra_length;    // DL
    NcPosition pole;        // CC; its known axes give the plane
    int cycle;              // the drilling cycle that is defined, or 0
    bool drills_always;     // M89
    Tool loaded;            // its number or name, as the program calls it
    RadiusRegister defined; // by the last TOOL DEF
    bool began, ended;
} Heidenhain;

// From written to simulated coordinates.
static inline Vec3 heidenhain_offset(const Heidenhain *heidenhain) {
    return vec3_step(heidenhain->datum, VEC3_UP, heidenhain->extra_length);
}

static inline bool at_line_end(const char *at) {
    at = skip_blanks(at);
    return !*at || *at == ';' || *at == '~';
}

// A signed number, with a decimal point or comma, or a Q parameter.
bool heidenhain_value(Heidenhain *heidenhain, const char **at, double *value);

// Turns a feed as written into that of a Motion, and refuses a negative one.
bool heidenhain_feed(Heidenhain *heidenhain, double written, double *feed);

// A block of the path function L, LP, CC, C, CR or CP, or with "" one of M functions alone.
bool heidenhain_path(Heidenhain *heidenhain, const char *function, const char *at);

// What follows CYCL DEF.
bool heidenhain_define_cycle(Heidenhain *heidenhain, const char *at);
bool heidenhain_call_cycle(Heidenhain *heidenhain);

// Refuses the function unless every number in the rest of the line is `neutral`.
bool heidenhain_check_neutral(Heidenhain *heidenhain, const char *at, double neutral, const char *function);
