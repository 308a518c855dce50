// An operation as the scene describes it, and the path that it generates.
#pragma once

#include "cam/boundaries/boundary.h"
#include "finish/scallop/high_ridge.h"
#include "io/fields.h"
#include "part/part.h"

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
} Direction;

typedef enum { ORDER_UNSTATED = -1, ORDER_OUTSIDE_IN, ORDER_INSIDE_OUT } Order;
typedef enum { BOUNDARY_PASS_NONE, BOUNDARY_PASS_BEFORE, BOUNDARY_PASS_AFTER } BoundaryPass;
typedef enum { ENTRY_PLUNGE, ENTRY_RAMP, ENTRY_HELIX, ENTRY_ARC } Entry;

// Numbers that were not given and have no fixed default are NaN.
typedef struct {
    Where where;
    const char *name, *tool;
    const char *program; // a file to read in place of a strategy, or NULL
    Strategy strategy;
    double stepover, stepdown, scallop_um;
    double angle, allowance, tolerance;
    double rpm, feed, plunge_feed;
    Direction direction;
    Order order;
    Vec2 centre;
    Strategy shallow;
    double steep_slope, overlap;
    double rest; // confines the passes to where more than this is left
    Boundary boundary;
    BoundaryPass boundary_pass;
    Entry entry;
    double ramp_angle, stay_down, clearance;
    double lead, tilt; // degrees from the part's normal
    Vec3 axis;         // fixed
} OperationSpec;

extern const Section operation_section;
extern const OperationSpec operation_defaults;
extern const char *const strategy_names[];

// Whether a strategy takes a key, such as "stepover".
bool strategy_takes(Strategy strategy, const char *key);

// What a strategy works on.
typedef struct CamInput {
    const Part *part;
    const Cutter *cutter;
    Box3 stock; // rapids stay above it
    // The height of the stock that earlier operations left. Threads may call it.
    double (*stock_height)(const void *context, Vec2 spot);
    const void *context;
    // Simulates a path, and appends what it finds. Without it, a path is not held to its scallop.
    bool (*find_flaws)(Task *task, const struct CamInput *input, const Inspection *inspection,
                       FlawLists *lists);
} CamInput;

// Fills an empty path with the operation's moves, which start and end above the stock. If it has nothing to
// cut there are none, and a warning says why.
bool cam_generate(Task *task, const OperationSpec *spec, const CamInput *input, Toolpath *path);
