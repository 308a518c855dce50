// The meshes only say where to look. Every value comes from the engine: a point's at once, and a section's on
// a worker.
#include "view/inspector.h"

#include "base/hash.h"
#include "tolerances.h"

enum { SECTION_SAMPLES = 2400 };

// On a heightfield the ray comes straight down, as in `probe`. Otherwise it starts `reach` before the point.
static void set_ray(PointProbe *probe, const Viewport *view, Vec3 at, double reach) {
    const JobModel *model = view->panes[probe->pane].model;
    probe->at = at;
    probe->way = model->voxel ? camera_forward(&view->camera) : (Vec3){0, 0, -1};
    probe->from =
        model->voxel ? vec3_step(at, probe->way, -reach) : (Vec3){at.x, at.y, model->stock.max.z + 1e3};
}

void probe_aim(PointProbe *probe, const Viewport *view, Vec2 at) {
    Vec3 hit;
    probe->set = !view->marks.mesh && rect_holds(view->screen.viewport, at) && viewport_pick(view, at, &hit);
    if (!probe->set)
        return;
    probe->pane = viewport_pane_at(view, at);
    set_ray(probe, view, hit, box3_diagonal(viewport_bounds(view)));
}

void probe_visit(PointProbe *pin, Viewport *view, Vec3 point) {
    const Pane *pane = &view->panes[PANE_B];
    Camera *camera = &view->camera;
    camera->target = point;
    camera->scale = fmin(camera->scale, box3_diagonal(pane->model->stock) / 6 / view->screen.viewport.w);
    if (pane->model->voxel || viewport_hides(view, rect_centre(view->screen.panes[PANE_B]), point)) {
        Vec3 normal = voxel_mesh_normal_near(&pane->whole->skin, point); // a heightfield shows all from above
        camera->pitch = asin(clamp(normal.z, -1, 1));
        camera->yaw = fabs(normal.z) > UPRIGHT_COSINE ? camera->yaw : atan2(normal.x, -normal.y);
    }
    pin->set = true;
    pin->pane = PANE_B;
    set_ray(pin, view, point, VISIT_RAY_START);
    viewport_moved(view);
}

// True if it had to ask.
static bool update_probe(PointProbe *probe, const Viewport *view, int generation) {
    const Pane *pane = &view->panes[probe->pane];
    Vec3 from = probe->from, way = probe->way;
    double inputs[] = {from.x, from.y, from.z, way.x, way.y, way.z, probe->pane, pane->position, generation};
    uint64_t query = hash_bytes(inputs, sizeof inputs);
    if (!probe->set || !pane->model || probe->query == query)
        return false;
    probe->query = query;
    cuspmap_error error;
    cuspmap_result *result =
        cuspmap_sample_ray(pane->model->result, pane->position, inputs, inputs + 3, &error);
    json_decref(probe->json);
    probe->json = parse_result(result);
    cuspmap_result_free(result);
    Vec3 exact = item_point(json_object_get(probe->json, "at"), 0);
    probe->at = isnan(exact.z) ? probe->at : exact;
    return true;
}

typedef struct {
    WorkItem item;
    SectionLine *section;
    double position, from[2], to[2];
    cuspmap_result *samples;
} SectionWork;

static void sample_section(void *argument) {
    SectionWork *work = argument;
    work->samples = cuspmap_sample_line(work->item.model->result, work->position, work->from, work->to,
                                        SECTION_SAMPLES, worker_progress, work, &work->item.error);
}

static void deliver_section(void *argument) {
    SectionWork *work = argument;
    SectionLine *section = work->section;
    cuspmap_result_free(section->samples);
    section->samples = work->samples;
    work->samples = NULL;
    if (!section->samples)
        work->item.messages->error = work->item.error;
}

static void discard_section(void *work) {
    cuspmap_result_free(((SectionWork *)work)->samples);
}

void section_close(SectionLine *section) {
    worker_cancel(&section->worker);
    cuspmap_result_free(section->samples);
    *section = (SectionLine){.worker = section->worker};
}

static void update_section(SectionLine *section, const Viewport *view, int generation) {
    const Pane *pane = &view->panes[PANE_B];
    Vec3 from = section->from, to = section->to;
    double inputs[] = {from.x, from.y, to.x, to.y, pane->position, generation};
    uint64_t query = hash_bytes(inputs, sizeof inputs);
    if (section_length(section) == 0 || section->query == query || worker_awaited(&section->worker))
        return;
    section->query = query;
    WorkItem item = {sample_section, deliver_section, discard_section, pane->model,
                     .messages = view->messages};
    SectionWork work = {item, section, pane->position, {from.x, from.y}, {to.x, to.y}, NULL};
    worker_submit(&section->worker, &work.item, sizeof work);
}

void inspector_update(Inspector *inspector, const Viewport *view, int generation, bool playing) {
    PointProbe *pin = &inspector->pin;
    double line_before = field_number(pin->json, "line");
    if (update_probe(pin, view, generation)) {
        double line = field_number(pin->json, "line");
        if (line != line_before || !playing) // playback would read the file for every frame
            cuspmap_program_line(field_text(pin->json, "program"), line > 0 ? (long)line : 0, pin->line,
                                 sizeof pin->line);
    }
    update_probe(&inspector->hover, view, generation);
    update_section(&inspector->section, view, generation);
}
