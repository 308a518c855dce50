// The front ends. Each reads the whole program, drives the motion, and hands its comments to the remarks.
#pragma once

#include "nc/comments/comments.h"
#include "nc/motion.h"

Dialect dialect_of(const Reader *reader);

// Arcs have a usual reading and another: absolute centres in ISO, and the opposite turn in APT. A front end
// says when the other fits better, and the whole program is then read again.
typedef struct {
    bool other, other_fits;
} ArcGuess;

bool iso_read(Motion *motion, Remarks *remarks, ArcGuess *arcs);
bool heidenhain_read(Motion *motion, Remarks *remarks);
bool sinumerik_read(Motion *motion, Remarks *remarks);
bool apt_read(Motion *motion, Remarks *remarks, ArcGuess *arcs);
