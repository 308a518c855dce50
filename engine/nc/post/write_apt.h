// Writing moves as APT, which keeps a tilted cutter's axis without tying it to one machine.
#pragma once

#include "nc/decimal.h"
#include "nc/post/write.h"

#include <stdio.h>

// Shared with the G-code post.
enum { POST_NAME_LIMIT = 60, POST_MOVES_PER_REPORT = 65536 };

// `numbers` are those of the operations' tools.
bool apt_write(Task *task, FILE *file, const PostProgram *program, const int *numbers, size_t *blocks);
