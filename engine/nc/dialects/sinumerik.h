// What the two halves of the Sinumerik front end share: its words, and its calls and frames.
#pragma once

#include "nc/dialects/dialects.h"
#include "nc/drill.h"
#include "nc/interpreter/expression.h"

typedef struct {
    NcReader *reader;
    Comments *comments;
    Controller controller;
    Variables variables;
    NcBlock block;
    Vec3 tool_axis;     // from the block's A3, B3 and C3
    bool feed_stays_mm; // the block's unit code is G70 or G71
    bool frame_is_off;  // G500
    bool has_set_frame; // G54 or another has been chosen
    bool drills;        // MCALL: each block that moves drills `hole`
    DrillHole hole;
} Sinumerik;

// Runs the statement that starts with this name, or refuses it.
bool sinumerik_statement(Sinumerik *sinumerik, const char *name, const char **at);

// Drills the hole where the tool is.
bool sinumerik_drill(Sinumerik *sinumerik, DrillHole hole);
