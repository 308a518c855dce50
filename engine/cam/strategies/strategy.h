// The strategies. Each fills an empty list with passes that follow the part inside the zone.
#pragma once

#include "cam/spacing.h"

// ---- Curves in XY, not yet draped

// Parallel lines at whole multiples of the step-over.
bool raster_lines(Task *task, const Planner *planner, bool one_way, Passes *lines);
bool spiral_turns(Task *task, const Planner *planner, Passes *turns);
bool radial_lines(Task *task, const Planner *planner, Passes *lines);
bool offset_rings(Task *task, const Planner *planner, Passes *rings);

// The edges of the zone, turned to mill what lies beyond them in the recipe's direction.
bool outline_rings(Task *task, const Planner *planner, int rank, Passes *rings);

// Gives rings the recipe's order and direction. They come ranked from the outside in, with the inside
// on their right.
void rings_arrange(const OperationSpec *spec, Pass *rings, size_t count);

// Adds passes wherever the ground on the right of one is too far from all others, as it is in corners and
// where rings meet. With `stepovers` (one for each node of `grid`) the passes are draped and unthinned, and
// the scallop decides; with NULL they are curves, and the step-over does.
bool gaps_fill(Task *task, const Planner *planner, const Grid *grid, const Sym2 *stepovers, Passes *passes);

// Exact along the axes, so that a line lies on its multiple to the last bit.
Vec2 heading_at(double angle);

// ---- Passes on the part

bool constant_scallop_passes(Task *task, const Planner *planner, const DropMap *map, Passes *passes);

// Level passes, only within `mask` if there is one.
bool waterline_passes(Task *task, const Planner *planner, const DropMap *map, const Mask *mask,
                      Passes *passes);

// The same at the given levels, which ascend. Rank 0 is the highest.
bool waterline_at(Task *task, const Planner *planner, const DropMap *map, Levels levels, Passes *passes);

bool pencil_passes(Task *task, const Planner *planner, const DropMap *map, Passes *passes);
bool rough_passes(Task *task, const Planner *planner, const DropMap *map, Passes *passes);
