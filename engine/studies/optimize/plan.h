// Choosing a feed and a spindle speed for each piece of one operation.
#pragma once

#include "forces/loads.h"
#include "studies/optimize/trial.h"

typedef struct {
    const Move *move;
    const Load *load; // it has only its end and feed unless the scene has a material
    double length;
    double area, radius; // that it finishes, and the contact radius there or close by; NaN if there is none
    double wanted;       // the feed or speed that would hold the aim; NaN if none applies
    double feed, rpm;
    bool fixed; // a rapid, or on a locked line
} Piece;

typedef struct {
    const Aim *aim; // with its limits filled in
    const Scene *scene;
    const Tool *tool;
    const Statistic *force; // NULL without a material
    bool stock_assumed;
    Piece *pieces; // they start with the program's own feeds and speeds
    size_t count;
} Plan;

#define SLOWEST_SHARE 0.2 // of the programmed feed; below it the cutter would only rub
#define FASTEST_SHARE 2.0

void plan_speed(Task *task, const Plan *plan);
void plan_roughness(const Plan *plan);
void plan_force(const Plan *plan);

// Fills in each piece's radius from the shares, which are indexed as `moves` are.
void plan_contact(const Plan *plan, const Move *moves, const Share *shares);

// Gives each run of pieces whose feeds, or speeds, lie within `band` of one another their lowest.
void plan_level(const Plan *plan, bool speeds, double band);

static inline bool descends(const Move *move, double degrees_down) {
    return move->from.z - move->to.z > sin(radians(degrees_down)) * move_length(move);
}
