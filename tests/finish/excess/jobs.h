// Random parts and programs, and the engine's answers for them.
#pragma once

#include "job/simulation.h"
#include "support/reference.h"
#include "support/support.h"

typedef ARRAY(TipMove) TipMoves;

// A mesh with its cutter and its program, in a box of stock.
typedef struct {
    Reference reference;
    TipMoves moves;
    Box3 stock;
    double allowance;
} RandomJob;

// A plate of 6 x 5 mm with its top at Z0, and on it ledges, thin ribs, slivers and ramps that run into each
// other. The seed's remainder by 3 picks a ball, a bull-nose or a flat cutter. There are no moves yet.
RandomJob random_job(Random *random);

// A block with upright walls.
void add_block(Reference *reference, Box3 box);

// Gives the job the moves of a generated operation, such as "stepover: 0.3".
void generate_moves(RandomJob *job, const char *operation);

// Both are kept until the next call of either.
const Simulation *simulate_scene(const char *format, ...) PRINTF_LIKE(1);
const Measurement *measure_job(const RandomJob *job, double cell, bool voxel);
const Job *measured_job(void);

// For `.fini`.
void jobs_leave(void);

// The most that a scallop limit is held against, in µm.
double most_left_um(const Measurement *measurement);

// The first of a test's seeds, and the one after its last. CUSPMAP_TEST_SEEDS="100 200" tries others.
typedef struct {
    int first, end;
} SeedRange;

SeedRange seeds_between(int first, int end);
