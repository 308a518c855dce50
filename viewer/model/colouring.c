#include "model/colouring.h"
#include "model/messages.h"

#include "base/hash.h"

#include <string.h>

static const float *values_of(const StockMesh *mesh, const char *map) {
    ShortText name = textf("%s%s", voxel_mesh_count(&mesh->skin) ? "skin." : "", map);
    return cuspmap_result_array(mesh->samples, name.text, NULL);
}

static Rgba unhatched(Rgba colour) {
    colour.a = 0;
    return colour;
}

static void colour_by_state(const StockMesh *mesh, Shading shading, Rgba *colours, size_t count) {
    const float *rest = values_of(mesh, "rest");
    Rgba plain = unhatched(shading == SHADING_METAL ? RGB(0xe4e8ee) : SHADE_BLANK);
    for (size_t i = 0; i < count; i++)
        colours[i] = shading != SHADING_METAL && rest && rest[i] > 0 ? unhatched(SHADE_REST) : plain;
}

static void colour_by_map(const StockMesh *mesh, const Colouring *colouring, Rgba *colours, size_t count) {
    const Overlay *overlay = colouring->overlay;
    const float *values = values_of(mesh, overlay->name);
    const float *rest = overlay->spares_rest ? values_of(mesh, "rest") : NULL;
    double per_unit = RAMP_STEPS / (colouring->high - colouring->low);
    for (size_t i = 0; values && i < count; i++) {
        if (isnan(values[i]) || (rest && rest[i] > 0 && values[i] > 0))
            continue;
        colours[i] = overlay->ramp[(int)clamp((values[i] - colouring->low) * per_unit, 0, RAMP_STEPS - 1)];
        colours[i].a = overlay_exceeds(overlay, values[i]) ? 255 : 0;
    }
}

static void colour_by_verdict(const StockMesh *mesh, const Overlay *overlay, Rgba *colours, size_t count) {
    const float *values = values_of(mesh, overlay->name);
    for (size_t i = 0; values && i < count; i++) {
        // Rest material keeps its colour unless it fails, and one failure outweighs any passes.
        if (overlay_exceeds(overlay, values[i]))
            colours[i] = unhatched(SHADE_FAIL);
        else if (!isnan(values[i]) && colours[i].r == SHADE_BLANK.r)
            colours[i] = unhatched(SHADE_PASS);
    }
}

void colouring_apply(StockMesh *mesh, const Colouring *colouring) {
    const char *name = colouring->overlay ? colouring->overlay->name : "";
    double inputs[] = {colouring->shading, colouring->low, colouring->high};
    uint64_t hash = hash_bytes(inputs, sizeof inputs) ^ hash_bytes(name, strlen(name));
    if (!mesh || mesh->colouring_hash == hash)
        return;
    colouring_apply(mesh->draft, colouring);
    size_t count = voxel_mesh_count(&mesh->skin);
    count = count ? count : (size_t)mesh->grid.nx * (size_t)mesh->grid.ny;
    buffer_rewind(&mesh->colours);
    Rgba *colours = buffer_extend(&mesh->colours, count * sizeof *colours);
    if (!colours)
        return;
    mesh->colouring_hash = hash;
    colour_by_state(mesh, colouring->shading, colours, count);
    if (colouring->shading == SHADING_MAP && colouring->overlay)
        colour_by_map(mesh, colouring, colours, count);
    for (int i = 0; colouring->shading == SHADING_LIMITS && i < colouring->model->overlay_count; i++)
        if (overlay_is_limited(&colouring->model->overlays[i]))
            colour_by_verdict(mesh, &colouring->model->overlays[i], colours, count);
}
