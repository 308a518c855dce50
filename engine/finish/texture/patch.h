// A square in the part's tangent plane, and the motion of the edges past it.
#pragma once

#include "base/isa.h"
#include "finish/specimen.h"
#include "finish/texture/edges.h"
#include "metrology/topography.h"

typedef struct {
    Vec3 centre;
    Frame frame;        // across the feed, along it, and the normal
    double size, pitch; // mm
    uint32_t move;      // that cut the centre
} TexturePatch;

// The point that has these coordinates in the patch.
static inline Vec3 texture_patch_point(const TexturePatch *patch, Vec3 local) {
    return vec3_add(patch->centre, frame_out_of(&patch->frame, local));
}

// How far above and below its plane the surface is followed.
static inline double patch_depth(const TexturePatch *patch) {
    return max(patch->size / 2, 1);
}

typedef ARRAY(MotionSegment) MotionSegments;

// Adds the segments of every move that may touch the patch. Its own move needs a feed and a speed.
bool patch_motion(Task *task, const Surface *surface, const TexturePatch *patch, MotionSegments *segments);

// Marks as missing what is not the machined face at the centre: air, uncut stock, rest material, what lies
// off the part, and faces that turn away. With a part, it also removes the part's form.
bool patch_keep_face(Task *task, Specimen specimen, const TexturePatch *patch, Topography *heights);

// Fills `heights`, whose middle point is the origin of the segments' coordinates and whose cells are square.
// A point is missing if no edge crosses its normal within `depth` mm of the patch's plane.
bool edge_sweep(Task *task, const MotionSegments *segments, double depth, Isa isa, Topography *heights);
