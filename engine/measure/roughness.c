#include "measure/roughness.h"

#define ARC_SHAPE 0.2566 // Ra of parabolic arcs over their height

Roughness roughness_of_lay(const Lay *lay) {
    const Cutter *cutter = &lay->tool->cutter;
    double marks = square(lay->feed_per_tooth) / (8 * cutter->radius);
    return (Roughness){sqrt(square(lay->shape * lay->scallop) + square(ARC_SHAPE * marks)),
                       lay->scallop + marks};
}
