// Paths for a cutter that leans. The passes are made for an upright ball, and the real cutter then takes that
// ball's place at each point: it touches the part where the ball did.
#pragma once

#include "cam/planner.h"

static inline bool lean_is_given(const LeanSpec *lean) {
    return lean->lead != 0 || lean->tilt != 0 || !isnan(lean->axis.x);
}

// cam_generate for an operation that leans.
bool lean_generate(Task *task, const OperationSpec *spec, const CamInput *input, Toolpath *path);

// ---- Following one run of feed moves

typedef struct {
    Vec3 tip, axis;
    uint32_t move; // of the upright path, for its feed and flags
    bool lifted;   // off the part, to keep its heel or its side out of it
} ToolPose;

typedef ARRAY(ToolPose) ToolPoses;

// Appends the poses for the upright ball's moves in [first, end). False when memory runs out.
bool lean_follow(const OperationSpec *spec, const CamInput *input, const Move *moves, size_t first,
                 size_t end, ToolPoses *poses);
