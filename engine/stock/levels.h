// Whether an operation cuts in levels, and whether they are flat.
#pragma once

#include "stock/surface.h"

// Judged from a sample of the path. The surface's tree and places must be ready.
OperationStyle operation_style(const Surface *surface, const Operation *operation);
