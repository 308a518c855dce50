// Dividing moves in which the tool's axis turns, so that each piece can be swept with a fixed axis.
#pragma once

#include "base/task.h"
#include "toolpath/toolpath.h"

// How many equal pieces keep a point `arm` up the axis within `tolerance` of where it should be.
size_t turn_pieces(const Move *moves, size_t index, double arm, double tolerance);

// Appends move `index` in that many pieces. False when memory runs out.
bool turn_divide(const Move *moves, size_t index, size_t pieces, Toolpath *divided);
