// Where to look at the tooth marks when the user does not say.
#pragma once

#include "job/job.h"

// Finds the highest Ra, and the centre of a patch of that side which holds it. The two differ by an edge,
// where the patch moves just far enough to lie on the same cut face.
bool roughest_patch(Task *task, const Job *job, double side, Vec2 *worst, Vec2 *centre);
