// The strategies. Each fills an empty list with passes that follow the part inside the zone.
#pragma once

#include "path/setup.h"

// Parallel lines across the zone at whole multiples of the step-over, not yet draped.
bool raster_lines(Task *task, const Setup *setup, bool one_way, Passes *lines);
