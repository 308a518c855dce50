// What the tests of paths share.
#pragma once

#include "cam/generate.h"
#include "part/mesh/mesh.h"
#include "support/support.h"

// A 12 x 10 mm plate with a square boss, a pyramid, a thin pin and an overhanging, open sheet on it.
Part *test_block(void);

Part *test_shape(PartShape shape, double measure, double size);

// An operation with this spacing, in whichever key the strategy takes.
OperationSpec test_spec(Strategy strategy, double spacing);

// Generates from a box of stock round the part. The caller frees the path.
Toolpath test_path(const Part *part, const Cutter *cutter, const OperationSpec *spec, int threads);

// Checks, at close random points of every move, that the cutter thinned by the tolerance clears the part;
// and that the moves join up, and no rapid runs sideways or downward into the box of stock.
void check_path(const Part *part, const Cutter *cutter, const OperationSpec *spec, const Toolpath *path);

static inline bool is_pass(const Move *move) {
    return !(move->flags & MOVE_LINK);
}
