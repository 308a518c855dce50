// Work offsets and shifts. The part and stock sit in the work frame in which the program first gives a whole
// position, so only differences from that frame move the tool.
#pragma once

#include "nc/motion.h"

enum { FRAME_COUNT = 310 }; // G54 to G59.3, then G54.1 P1 to P300

typedef struct {
    Vec3 origin;       // in machine coordinates
    unsigned given;    // the axes that the program has set
    unsigned relative; // those that it set from the tool's position, and so from the first frame
} WorkFrame;

typedef struct {
    WorkFrame work[FRAME_COUNT];
    int active, first;
    bool anchored;                    // the first frame is decided
    WorkFrame anchor;                 // as it was then
    Vec3 local, preset, saved_preset; // G52, G92, and what G92.3 restores
    Vec3 offset;                      // the sum of it all, from written to simulated coordinates
    bool doubtful;                    // it rests on an offset that the program does not give
} Frames;

// Call it after a change to `local` or `preset`.
void frames_update(Frames *frames);

void frames_anchor(Frames *frames);
void frames_select(Frames *frames, Motion *motion, int index);

// G10 L2: sets the known axes of a frame's origin, or adds to them.
void frames_set_origin(Frames *frames, Motion *motion, int index, Place origin, bool adds);

// G10 L20 and G92: the tool's position is to read `reading`, by a change of that frame or of the preset.
void frames_touch_off(Frames *frames, Motion *motion, int index, Place reading);
void frames_preset(Frames *frames, Motion *motion, Place reading);
