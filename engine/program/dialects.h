// The front ends. Each reads the whole program, and drives the motion.
#pragma once

#include "program/motion.h"

// How an ISO program's I, J and K are read until it says.
typedef struct {
    bool absolute;
    bool other_fits; // set on failure at an arc that absolute centres would fit
} CentreGuess;

bool iso_read(Motion *motion, CentreGuess *centres);
