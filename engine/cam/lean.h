// Paths for a cutter that leans. The passes are laid for an upright ball, and the real cutter then takes that
// ball's place at each point: it touches the part where the ball did.
#pragma once

#include "cam/operation_spec.h"

static inline bool operation_leans(const OperationSpec *spec) {
    return spec->lead != 0 || spec->tilt != 0 || !isnan(spec->axis.x);
}

bool lean_check_keys(const OperationSpec *spec, Complaint *complaint);

// cam_generate for a recipe that leans.
bool lean_generate(Task *task, const OperationSpec *spec, const CamInput *input, Toolpath *path);

// ---- Following one run of feed moves

typedef struct {
    Vec3 tip, axis;
    uint32_t move; // of the upright path, for its feed and flags
    bool lifted;   // off the part, to keep its heel or its side out of it
} Pose;

typedef ARRAY(Pose) Poses;

// Appends the poses for the upright ball's moves in [first, end). False when memory runs out.
bool lean_follow(const OperationSpec *spec, const CamInput *input, const Move *moves, size_t first,
                 size_t end, Poses *poses);

#define LOWEST_AXIS 10.0 // degrees above the level, so that drawing back along it leads out of the stock
