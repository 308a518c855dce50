// Checks the XML of a 3MF model before Assimp sees it. Assimp takes a number that is missing or broken for 0,
// and overflows the stack on a component that contains itself.
#pragma once

#include "base/text.h"

// `unit` is in mm.
bool three_mf_check_model(Task *task, const char *path, const Text *xml, double *unit);
