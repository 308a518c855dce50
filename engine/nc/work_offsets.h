// Work offsets and shifts. The part and stock sit in the work frame in which the program first gives a whole
// position, so only differences from that frame move the tool.
#pragma once

#include "nc/motion.h"

enum { WORK_OFFSET_COUNT = 310 }; // G54 to G59.3, then G54.1 P1 to P300

typedef struct {
    Vec3 origin;       // in machine coordinates
    unsigned given;    // the axes that the program has set
    unsigned relative; // those that it set from the tool's position, and so from the first frame
} WorkOffset;

typedef struct {
    WorkOffset work[WORK_OFFSET_COUNT];
    int active, first;
    bool anchored;                    // the first frame is decided
    WorkOffset anchor;                // as it was then
    Vec3 local, preset, saved_preset; // G52, G92, and what G92.3 restores
    Vec3 offset;                      // the sum of it all, from written to simulated coordinates
    bool is_assumed;                  // it rests on an offset that the program does not give
} WorkOffsets;

// Call it after a change to `local` or `preset`.
void offsets_update(WorkOffsets *offsets);

void offsets_anchor(WorkOffsets *offsets);
void offsets_select(WorkOffsets *offsets, Motion *motion, int index);

// G10 L2: sets the known axes of a frame's origin, or adds to them.
void offsets_set_origin(WorkOffsets *offsets, Motion *motion, int index, NcPosition origin, bool adds);

// G10 L20 and G92: the tool's position is to read `reading`, by a change of that frame or of the preset.
void offsets_touch_off(WorkOffsets *offsets, Motion *motion, int index, NcPosition reading);
void offsets_preset(WorkOffsets *offsets, Motion *motion, NcPosition reading);
