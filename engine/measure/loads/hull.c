#include "measure/loads/hull.h"

#define STEEPEST 1e3 // slope; a steeper line is bounded by a lower one

// A line below all the moves and as long as they are, and how far they stray to its sides.
static Stroke line_under(const Move *moves, uint32_t count, double *stray) {
    Stroke chord = stroke_between(moves[0].from, moves[count - 1].to);
    double slope = chord.length > 0 ? lesser(chord.rise / chord.length, STEEPEST) : 0;
    double back = 0, ahead = chord.length, sag = 0;
    *stray = 0;
    for (uint32_t i = 0; count > 1 && i < 2 * count; i++) {
        Vec3 offset = vec3_sub(i % 2 ? moves[i / 2].to : moves[i / 2].from, chord.start);
        double along = vec2_dot(vec3_xy(offset), chord.heading);
        back = lesser(back, along);
        ahead = greater(ahead, along);
        sag = lesser(sag, offset.z - along * slope);
        *stray = greater(*stray, fabs(vec2_cross(chord.heading, vec3_xy(offset))));
    }
    Vec3 start =
        vec3_at(vec2_step(vec3_xy(chord.start), chord.heading, back), chord.start.z + back * slope + sag);
    return (Stroke){
        .start = start, .heading = chord.heading, .length = ahead - back, .rise = (ahead - back) * slope};
}

void hull_fit(HullBlock *block, int lane, const Surface *surface, uint32_t first, uint32_t count,
              Vec3 origin) {
    const Cutter *cutter = &surface_tool(surface, first)->cutter;
    double stray = 0, ball = cutter->taper > 0 ? 0 : cutter->corner, flat = cutter->radius - ball;
    Stroke line = line_under(surface_move(surface, first), count, &stray);
    Vec3 start = vec3_sub(line.start, origin);
    double slope = line.length > 0 ? line.rise / line.length : 0;
    double rounding = 2e-6 * (cutter->radius + line.length + fabs(start.z));
    block->x[lane] = (float)start.x;
    block->y[lane] = (float)start.y;
    block->z[lane] = (float)(start.z + ball);
    block->heading_x[lane] = (float)line.heading.x;
    block->heading_y[lane] = (float)line.heading.y;
    block->length[lane] = (float)line.length;
    block->slope[lane] = (float)slope;
    block->cosine_squared[lane] = (float)(1 / (1 + square(slope)));
    block->has_flat |= flat > 0;
    block->stray[lane] = (float)stray;
    block->flat[lane] = (float)flat;
    block->radius[lane] = (float)(ball + rounding + 1e-5);
}
