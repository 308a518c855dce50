// The simulation in the service of a strategy: where a path leaves more scallop than it should.
#pragma once

#include "cam/operation_spec.h"

// Suits CamInput.find_flaws. The path cuts the stock's box alone, with the cutter upright.
bool flaws_find(Task *task, const CamInput *input, const Inspection *inspection, FlawLists *lists);
