// Tool paths: straight moves of the cutter's tip, in the order of cutting.
#pragma once

#include "base/array.h"
#include "base/vec.h"

#include <stdint.h>

#define MOVE_LIMIT 50000000

enum {
    MOVE_RAPID = 1,
    MOVE_BREAK = 2,    // the machine is at rest before it: after a dwell, a stop or an unknown position
    MOVE_ARC = 4,      // one chord of an arc
    MOVE_LINK = 8,     // generated to get to or from a pass
    MOVE_CYCLE = 16,   // part of a drilling cycle
    MOVE_REVERSE = 32, // the spindle turns anticlockwise (M4)
    MOVE_STOP = 64,    // to be written with a programmed stop (M0) before it
};

// `from` is the last move's `to`, except after a position that the program does not give.
typedef struct {
    Vec3 from, to;
    float feed, rpm; // mm/min and 1/min; 0 when not stated
    uint32_t line;   // in the program; 0 for a generated move
    uint32_t flags;
} Move;

typedef ARRAY(Move) Path;

static inline double move_length(const Move *move) {
    return vec3_distance(move->from, move->to);
}
static inline bool move_is_rapid(const Move *move) {
    return move->flags & MOVE_RAPID;
}
