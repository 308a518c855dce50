// Draws one pane: the stock, the cutter, the path and the part.
#include "base/hash.h"
#include "window/renderer.h"

typedef struct {
    Renderer *renderer;
    const Viewport *view;
    Rect pane;
    Quality quality;
    double density;
} PaneContext;

static GLuint use_program(const PaneContext *context, ProgramId id, Vec3 origin, double lift) {
    GLuint program = context->renderer->programs[id];
    float matrix[16], to_view[9];
    CameraAxes axes = camera_axes(&context->view->camera);
    const Vec3 rows[] = {axes.right, axes.up, axes.back};
    for (int row = 0; row < 3; row++)
        vec3_store(rows[row], 3, to_view + row);
    camera_matrix(&context->view->camera, context->pane, viewport_bounds(context->view), origin, lift,
                  matrix);
    glUseProgram(program);
    glDisableVertexAttribArray(1);
    glDisableVertexAttribArray(2);
    glUniformMatrix4fv(glGetUniformLocation(program, "matrix"), 1, GL_FALSE, matrix);
    glUniformMatrix3fv(glGetUniformLocation(program, "to_view"), 1, GL_FALSE, to_view);
    glUniform1f(glGetUniformLocation(program, "metal"), context->view->shading == SHADING_METAL);
    glUniform1f(glGetUniformLocation(program, "hatch"), (float)(1 / round(8 * context->density)));
    return program;
}

static void set_vector(GLuint program, const char *name, double x, double y, double z, double w) {
    glUniform4f(glGetUniformLocation(program, name), (float)x, (float)y, (float)z, (float)w);
}

// A little larger than the mesh that fills it, so that it takes in the stock's sides where they share them.
static void set_hole(GLuint program, const StockMesh *filling, Vec3 origin) {
    Rect plan = filling
                    ? rect_inset(footprint(filling->bounds), -filling->grid.cell / 8, -filling->grid.cell / 8)
                    : (Rect){0};
    Vec2 centre = rect_centre(plan);
    set_vector(program, "hole", centre.x - origin.x, centre.y - origin.y, plan.w / 2, plan.h / 2);
}

// The shortest rotation that takes Z to the unit vector `axis`.
static void set_rotation(GLuint program, Vec3 axis) {
    float x = (float)axis.x, y = (float)axis.y, z = (float)axis.z, k = 1 / fmaxf(1 + z, 1e-6F);
    float turn[] = {1 - k * x * x, -k * x * y, -x, -k * x * y, 1 - k * y * y, -y, x, y, z};
    glUniformMatrix3fv(glGetUniformLocation(program, "turn"), 1, GL_FALSE, turn);
}

static void draw_solid(const PaneContext *context, const Buffer *solid, Vec3 origin, Vec3 axis,
                       const StockMesh *hole) {
    if (solid->size == 0)
        return;
    GLuint program = use_program(context, PROGRAM_SOLID, origin, 0);
    set_hole(program, hole, origin);
    set_rotation(program, axis);
    renderer_bind(context->renderer, GL_ARRAY_BUFFER, solid);
    renderer_attribute(0, 3, sizeof(SolidVertex), 0);
    renderer_attribute(1, 3, sizeof(SolidVertex), offsetof(SolidVertex, normal));
    renderer_attribute(2, 0, sizeof(SolidVertex), offsetof(SolidVertex, colour));
    glDrawArrays(GL_TRIANGLES, 0, (GLsizei)(solid->size / sizeof(SolidVertex)));
}

static void draw_skin(const PaneContext *context, const StockMesh *mesh, const StockMesh *hole) {
    const VoxelMesh *skin = &mesh->skin;
    GLuint program = use_program(context, PROGRAM_SOLID, (Vec3){0}, 0);
    set_hole(program, hole, (Vec3){0});
    set_rotation(program, VEC3_UP);
    renderer_bind(context->renderer, GL_ARRAY_BUFFER, &mesh->colours);
    renderer_attribute(2, 0, sizeof(Rgba), 0);
    renderer_bind(context->renderer, GL_ARRAY_BUFFER, &skin->vertices);
    renderer_attribute(0, 3, sizeof(VoxelVertex), 0);
    renderer_attribute(1, 3, sizeof(VoxelVertex), offsetof(VoxelVertex, normal));
    renderer_bind(context->renderer, GL_ELEMENT_ARRAY_BUFFER, &skin->triangles);
    glEnable(GL_CULL_FACE);
    glDrawElements(GL_TRIANGLES, (GLsizei)(skin->triangles.size / sizeof(uint32_t)), GL_UNSIGNED_INT, NULL);
    glDisable(GL_CULL_FACE);
}

static void draw_stock(const PaneContext *context, const StockMesh *mesh, const StockMesh *hole) {
    mesh = mesh && context->quality == QUALITY_DRAFT ? stock_mesh_coarsest(mesh) : mesh;
    if (!mesh || mesh->colours.size == 0)
        return;
    if (voxel_mesh_count(&mesh->skin)) {
        draw_skin(context, mesh, hole);
        return;
    }
    const TerrainMesh *terrain = &mesh->terrains[context->quality];
    const cuspmap_grid *grid = &mesh->grid;
    Vec3 origin = mesh->bounds.min;
    GLuint program = use_program(context, PROGRAM_HEIGHTFIELD, origin, 0);
    set_hole(program, hole, origin);
    set_vector(program, "to_texture", 1 / (grid->cell * grid->nx), 1 / (grid->cell * grid->ny),
               ((origin.x - grid->origin[0]) / grid->cell + 0.5) / grid->nx,
               ((origin.y - grid->origin[1]) / grid->cell + 0.5) / grid->ny);
    glUniform1i(glGetUniformLocation(program, "colours"), 1);
    renderer_bind_texture(context->renderer, 0, &mesh->normals, GL_RGBA, grid->nx, grid->ny);
    renderer_bind_texture(context->renderer, 1, &mesh->colours, GL_RGBA, grid->nx, grid->ny);
    renderer_bind(context->renderer, GL_ARRAY_BUFFER, &terrain->points);
    renderer_bind(context->renderer, GL_ELEMENT_ARRAY_BUFFER, &terrain->triangles);
    renderer_attribute(0, 3, 3 * sizeof(float), 0);
    glDrawElements(GL_TRIANGLES, (GLsizei)(terrain->triangles.size / sizeof(uint32_t)), GL_UNSIGNED_INT,
                   NULL);
    draw_solid(context, &terrain->sides, origin, VEC3_UP, hole);
}

// Lines that lie on the surface are lifted by about as much as its mesh may be off.
static void draw_lines(const PaneContext *context, const Pane *pane, const Buffer *lines, Rgba colour) {
    if (lines->size == 0)
        return;
    const StockMesh *finest = pane->detail ? pane->detail : pane->whole;
    double lift = finest->grid.cell * (context->quality == QUALITY_DRAFT ? 6 : 2);
    // A line is one pixel wide, so at twice the size it comes out half as strong.
    double opacity = fmin(0.5 * context->density, 1) * colour.a / 255;
    set_vector(use_program(context, PROGRAM_LINES, pane->model->stock.min, lift), "colour", colour.r / 255.0,
               colour.g / 255.0, colour.b / 255.0, opacity);
    renderer_bind(context->renderer, GL_ARRAY_BUFFER, lines);
    renderer_attribute(0, 3, 3 * sizeof(float), 0);
    glDrawArrays(GL_LINES, 0, (GLsizei)(lines->size / (3 * sizeof(float))));
}

static void draw_layers(const PaneContext *context, const Pane *pane) {
    const bool *layers = context->view->layers;
    const ModelOperation *operation = model_leg_at(pane->model, pane->position);
    cuspmap_move move = model_move_at(pane->model, pane->position);
    if (layers[LAYER_CUTTER])
        draw_solid(context, &operation->cutter, model_tip_at(pane->model, pane->position), vec3_of(move.axis),
                   NULL);
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    if (layers[LAYER_FEEDS])
        draw_lines(context, pane, &operation->feeds[context->quality],
                   context->view->shading == SHADING_METAL ? RGB(0x1f7bff) : RGB(0xffffff));
    if (layers[LAYER_RAPIDS])
        draw_lines(context, pane, &operation->rapids, RGB(0xff9330));
    if (layers[LAYER_PART]) {
        // The part shows through the material that still covers it.
        draw_lines(context, pane, &pane->model->part, RGB(0xff6bd6));
        glDepthFunc(GL_GREATER);
        draw_lines(context, pane, &pane->model->part, faded(RGB(0xff6bd6), 0.5));
        glDepthFunc(GL_LESS);
    }
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
}

void render_pane(Renderer *renderer, const Viewport *view, PaneId id, Quality quality, double density) {
    PaneContext context = {renderer, view, view->screen.panes[id], quality, density};
    const Pane *pane = &view->panes[id];
    if (view->marks.mesh) {
        draw_stock(&context, view->marks.mesh, NULL);
    } else if (pane->model) {
        draw_stock(&context, pane->detail, NULL);
        draw_stock(&context, pane->whole, pane->detail);
        draw_layers(&context, pane);
    }
}

static double serial_of(const StockMesh *mesh) {
    return mesh ? (double)mesh->colours.serial : 0;
}

uint64_t picture_hash(const Viewport *view) {
    const Pane *a = &view->panes[PANE_A], *b = &view->panes[PANE_B];
    double content[] = {serial_of(a->whole), serial_of(a->detail), serial_of(b->whole), serial_of(b->detail),
                        serial_of(view->marks.mesh)};
    return view_hash(view) ^ hash_bytes(content, sizeof content) ^
           hash_bytes(view->layers, sizeof view->layers);
}
