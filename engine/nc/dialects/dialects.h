// The front ends, one for each dialect. Each reads the whole program, drives the Motion, and hands each
// comment to comments_read.
#pragma once

#include "nc/comments/comments.h"
#include "nc/motion.h"

// Tells the dialect from the program's first lines, and failing that from the file's name.
Dialect dialect_of(const NcReader *reader);

// False if the program is refused, with the cause in the reader's task.
typedef bool FrontEnd(Motion *motion, Comments *comments);
FrontEnd iso_read, heidenhain_read, sinumerik_read, apt_read;

// Indexed by Dialect.
extern FrontEnd *const front_ends[];
