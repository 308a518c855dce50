#include "forces/hull.h"

// A line below all the moves and as long as they are, and how far they stray to its sides.
static Envelope line_under(const Vec3 *ends, uint32_t count, double *stray) {
    Envelope chord = envelope_between(ends[0], ends[2 * count - 1]);
    double slope = min(envelope_slope(&chord), HULL_STEEPEST);
    double back = 0, ahead = chord.length, sag = 0;
    *stray = 0;
    for (uint32_t i = 0; count > 1 && i < 2 * count; i++) {
        Vec3 offset = vec3_sub(ends[i], chord.start);
        Vec2 at = envelope_axes(&chord, vec3_xy(offset));
        back = min(back, at.x);
        ahead = max(ahead, at.x);
        sag = min(sag, offset.z - at.x * slope);
        *stray = max(*stray, fabs(at.y));
    }
    Vec3 start =
        vec3_at(vec2_step(vec3_xy(chord.start), chord.heading, back), chord.start.z + back * slope + sag);
    return (Envelope){
        .start = start, .heading = chord.heading, .length = ahead - back, .rise = (ahead - back) * slope};
}

void hull_fit(HullBlock *block, int lane, const Surface *surface, uint32_t first, uint32_t count, Vec3 origin,
              const Frame *frame) {
    assert(lane >= 0 && lane < HULLS_PER_BLOCK && count >= 1 && count <= HULLS_PER_BLOCK);
    const Cutter *cutter = &surface_tool(surface, first)->cutter;
    double stray = 0, ball = cutter->taper > 0 ? 0 : cutter->corner, flat = cutter->radius - ball;
    Vec3 ends[2 * HULLS_PER_BLOCK] = {0};
    double lean = 0; // how far a tilted cutter may stand out from one that is upright in the frame
    for (uint32_t i = 0; i < count; i++) {
        const Move *move = surface_move(surface, first + i);
        ends[2 * i] = frame_into(frame, vec3_sub(move->from, origin));
        ends[2 * i + 1] = frame_into(frame, vec3_sub(move->to, origin));
        const SweptBody *body = surface->bodies ? &surface->bodies[first + i] : NULL;
        if (body)
            lean = max(lean, vec3_distance(body->axis, frame->z) * (body->height + cutter->radius) +
                                 vec3_distance(body->axis, move_axis(move)) * cutter->corner);
    }
    Envelope line = line_under(ends, count, &stray);
    Vec3 start = line.start;
    double slope = envelope_slope(&line);
    double rounding = HULL_RELATIVE_MARGIN * (cutter->radius + line.length + fabs(start.z));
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
    block->radius[lane] = (float)(ball + lean + rounding + HULL_MARGIN);
}
