#include "state/tint.h"

#include "base/hash.h"

#include <stdio.h>
#include <string.h>

static const float *values_of(const Relief *relief, const char *map) {
    char name[160];
    snprintf(name, sizeof name, "%s%s", hull_count(&relief->hull) ? "skin." : "", map);
    return cuspmap_result_array(relief->samples, name, NULL);
}

static Rgba unhatched(Rgba colour) {
    colour.a = 0;
    return colour;
}

static void tint_state(const Relief *relief, Shading shading, Rgba *colours, size_t count) {
    const float *rest = values_of(relief, "rest");
    Rgba plain = unhatched(shading == SHADING_METAL ? RGB(0xe4e8ee) : TINT_BLANK);
    for (size_t i = 0; i < count; i++)
        colours[i] = shading != SHADING_METAL && rest && rest[i] > 0 ? unhatched(TINT_REST) : plain;
}

static void tint_map(const Relief *relief, const Tint *tint, Rgba *colours, size_t count) {
    const Overlay *overlay = tint->overlay;
    const float *values = values_of(relief, overlay->name);
    const float *rest = overlay->spares_rest ? values_of(relief, "rest") : NULL;
    double per_unit = RAMP_STEPS / (tint->high - tint->low);
    for (size_t i = 0; values && i < count; i++) {
        if (isnan(values[i]) || (rest && rest[i] > 0 && values[i] > 0))
            continue;
        colours[i] = overlay->ramp[(int)clamp((values[i] - tint->low) * per_unit, 0, RAMP_STEPS - 1)];
        colours[i].a = overlay_exceeds(overlay, values[i]) ? 255 : 0;
    }
}

static void tint_verdict(const Relief *relief, const Overlay *judge, Rgba *colours, size_t count) {
    const float *values = values_of(relief, judge->name);
    for (size_t i = 0; values && i < count; i++) {
        // Rest material keeps its colour unless it fails, and one failure outweighs any passes.
        if (overlay_exceeds(judge, values[i]))
            colours[i] = unhatched(TINT_FAIL);
        else if (!isnan(values[i]) && colours[i].r == TINT_BLANK.r)
            colours[i] = unhatched(TINT_PASS);
    }
}

void tint_relief(Relief *relief, const Tint *tint) {
    const char *name = tint->overlay ? tint->overlay->name : "";
    double inputs[] = {tint->shading, tint->low, tint->high};
    uint64_t print = hash_bytes(inputs, sizeof inputs) ^ hash_bytes(name, strlen(name));
    if (relief->painted == print)
        return;
    if (relief->draft)
        tint_relief(relief->draft, tint);
    size_t count = hull_count(&relief->hull);
    count = count ? count : (size_t)relief->grid.nx * (size_t)relief->grid.ny;
    buffer_rewind(&relief->colours);
    Rgba *colours = buffer_extend(&relief->colours, count * sizeof *colours);
    if (!colours)
        return;
    relief->painted = print;
    tint_state(relief, tint->shading, colours, count);
    if (tint->shading == SHADING_MAP && tint->overlay)
        tint_map(relief, tint, colours, count);
    for (int i = 0; tint->shading == SHADING_LIMITS && i < tint->judge_count; i++)
        if (overlay_is_limited(&tint->judges[i]))
            tint_verdict(relief, &tint->judges[i], colours, count);
}
