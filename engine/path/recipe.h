// An operation as the scene describes it, and the path that it generates.
#pragma once

#include "base/fields.h"
#include "part/part.h"
#include "path/path.h"

typedef enum { STRATEGY_ZIGZAG, STRATEGY_ONE_WAY, STRATEGY_NONE } Strategy;

// Numbers that were not given and have no default are NaN.
typedef struct {
    Where where;
    const char *name, *tool;
    const char *program; // a file to read in place of a strategy, or NULL
    Strategy strategy;
    double stepover, stepdown, scallop_um;
    double angle, allowance, tolerance;
    double rpm, feed;
} Recipe;

extern const Section recipe_section;
extern const Recipe recipe_defaults;

// What a strategy works on.
typedef struct {
    const Part *part;
    const Cutter *cutter;
    Box3 stock; // rapids stay above it
    // The height of the stock that earlier operations left. Threads may call it.
    double (*stock_height)(const void *context, Vec2 spot);
    const void *context;
} Workpiece;

// Appends the operation's moves, which start and end above the stock.
bool recipe_generate(Task *task, const Recipe *recipe, const Workpiece *workpiece, Path *path);
