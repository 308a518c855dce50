// An operation as the scene describes it. Lengths are in mm and angles in degrees. Numbers that were not
// given and have no fixed default are NaN.
#pragma once

#include "cam/boundaries/boundary.h"

// In the order of `strategy_names`. Those before constant scallop are plain patterns, projected from above.
typedef enum {
    STRATEGY_ZIGZAG,
    STRATEGY_ONE_WAY,
    STRATEGY_OFFSET,
    STRATEGY_SPIRAL,
    STRATEGY_RADIAL,
    STRATEGY_CONSTANT_SCALLOP,
    STRATEGY_WATERLINE,
    STRATEGY_STEEP_SHALLOW,
    STRATEGY_PENCIL,
    STRATEGY_ROUGH,
    STRATEGY_NONE,
} Strategy;

typedef enum {
    DIRECTION_UNSTATED = -1,
    DIRECTION_CLIMB,
    DIRECTION_CONVENTIONAL,
    DIRECTION_CLOCKWISE,
    DIRECTION_ANTICLOCKWISE,
} CutDirection;

typedef enum { ORDER_UNSTATED = -1, ORDER_OUTSIDE_IN, ORDER_INSIDE_OUT } RingOrder;
typedef enum { BOUNDARY_PASS_NONE, BOUNDARY_PASS_BEFORE, BOUNDARY_PASS_AFTER } BoundaryPass;
typedef enum { ENTRY_PLUNGE, ENTRY_RAMP, ENTRY_HELIX, ENTRY_ARC } EntryKind;

// Either the scallop or the steps are given.
typedef struct {
    double stepover, stepdown, scallop_um;
} SpacingSpec;

// How the passes lie as seen from above, and which way they run.
typedef struct {
    double angle;
    CutDirection direction;
    RingOrder order;
    Vec2 centre;
} PatternSpec;

typedef struct {
    double rpm, feed, plunge_feed; // 1/min and mm/min
} FeedSpec;

static inline double plunge_feed_of(const FeedSpec *feeds) {
    return given_or(feeds->plunge_feed, feeds->feed / 2);
}

// How the cutter gets from one pass to the next.
typedef struct {
    EntryKind entry;
    double ramp_angle, stay_down, clearance;
} LinkSpec;

typedef struct {
    double lead, tilt; // from the part's normal
    Vec3 axis;         // fixed, in place of those
} LeanSpec;

typedef struct {
    Where where;
    const char *name, *tool;
    const char *program;        // a file to read in place of a strategy, or NULL
    Strategy strategy, shallow; // `shallow` is steep-shallow's strategy for gentle slopes
    double allowance, tolerance;
    double steep_slope, overlap;
    double rest; // confines the passes to where more than this is left
    SpacingSpec spacing;
    PatternSpec pattern;
    Boundary boundary;
    BoundaryPass boundary_pass;
    FeedSpec feeds;
    LinkSpec linking;
    LeanSpec lean;
} OperationSpec;

extern const Section operation_section;
extern const OperationSpec operation_defaults;
extern const char *const strategy_names[];

// Whether a strategy takes a key, such as "stepover".
bool strategy_takes(Strategy strategy, const char *key);
