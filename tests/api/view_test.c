// The viewer's queries to an open job, against closed forms.
#include "cuspmap_view.h"
#include "plot/colour.h"
#include "support/support.h"
#include "support/viewer_scenes.h"

#include <arpa/inet.h>

TestSuite(queries, .init = scratch_enter, .fini = scratch_leave);

static cuspmap_error error;

static cuspmap_result *open_job(const char *option, const char *value, const char *tool) {
    cuspmap_request *request = cuspmap_request_new("view");
    cuspmap_request_add(request, option, value);
    if (tool) {
        cuspmap_request_add(request, "tool", tool);
        cuspmap_request_add(request, "stock", "0,0,-5,20,10,0");
    }
    cuspmap_result *job = cuspmap_open(request, NULL, &error);
    cuspmap_request_free(request);
    cr_assert(job, "%s", error.message);
    return job;
}

static cuspmap_result *open_plane(void) {
    write_text("plane.yaml", PLANE_SCENE("1"));
    return open_job(NULL, "plane.yaml", NULL);
}

static cuspmap_result *look_down(const cuspmap_result *job, double position, double x, double y) {
    return cuspmap_sample_ray(job, position, (double[]){x, y, 100}, (double[]){0, 0, -1}, &error);
}

// Frees the answer. The JSON lasts until the next call.
static json_t *json_of(cuspmap_result *answer) {
    cr_assert(answer, "%s", error.message);
    json_t *json = printed_json((Ran){0, cuspmap_result_json(answer), ""});
    cuspmap_result_free(answer);
    return json;
}

Test(queries, a_job_has_the_colours_of_the_pictures_and_an_outline_of_its_cutter) {
    json_t *job = json_of(open_plane());
    ColourScale scale = scale_between(PALETTE_SEQUENTIAL, 0, 1);
    Colour last = scale.colours[255];
    assert_near(number_at(job, "maps.2.colours.255"), last.r << 16 | last.g << 8 | last.b, 0);
    assert_near(number_at(job, "maps.2.allowed.1"), 30, 0);
    assert_near(number_at(job, "operations.0.outline.flutes.7"),
                ball_rise(number_at(job, "operations.0.outline.flutes.6")), 1e-9);
    cr_assert(number_at(job, "operations.0.outline.shank.1") > 6);
}

Test(queries, a_grid_of_any_pitch_holds_the_exact_surface) {
    cuspmap_result *job = open_plane();
    cuspmap_grid grid = {{1.234, -0.9}, 0.013, 7, 140};
    cuspmap_result *samples = cuspmap_sample_grid(job, INFINITY, grid, NULL, NULL, &error);
    cuspmap_result_free(job);
    cr_assert(samples, "%s", error.message);
    size_t count = 0;
    const float *heights = cuspmap_result_array(samples, "height", &count);
    cr_assert_eq(count, 7 * 140);
    for (int j = 0; j < grid.ny; j++) {
        assert_near(heights[j * 7 + 3], ball_rise(remainder(-0.9 + j * 0.013, 1)), 1e-5);
        assert_near(cuspmap_result_array(samples, "scallop", NULL)[j * 7 + 3], plane_scallop_um(1), 0.01);
    }
    cr_assert_null(cuspmap_result_array(samples, "force", NULL));
    cuspmap_result_free(samples);
}

Test(queries, material_goes_as_the_cutter_passes) {
    write_text("slot.nc", "G21 G90\nG0 X0 Y5 Z2\nG1 Z-1 F600\nG1 X20\nM2\n");
    cuspmap_result *job = open_job("program", "slot.nc", "flat:4");
    cuspmap_move move;
    size_t slot = 0;
    while (cuspmap_result_move(job, slot, &move) && move.line != 4)
        slot++;
    cr_assert(move.line == 4 && !move.rapid && move.to[0] == 20 && move.axis[2] == 1);
    assert_near(move.seconds, 2, 0.05);
    // Half-way along, the cutter's rim has reached X 12.
    double position = (double)slot + 0.5;
    cuspmap_result *samples =
        cuspmap_sample_grid(job, position, (cuspmap_grid){{0.25, 5}, 0.5, 40, 1}, NULL, NULL, &error);
    for (int i = 0; i < 40; i++)
        assert_near(cuspmap_result_array(samples, "height", NULL)[i], i < 24 ? -1 : 0, 1e-6);
    cuspmap_result_free(samples);
    assert_near(number_at(json_of(look_down(job, position, 11.9, 5)), "line"), 4, 0);
    assert_near(number_at(json_of(look_down(job, position, 12.1, 5)), "values.height"), 0, 0);
    samples = cuspmap_sample_grid(job, 0, (cuspmap_grid){{0.25, 5}, 0.5, 40, 1}, NULL, NULL, &error);
    assert_near(cuspmap_result_array(samples, "height", NULL)[0], 0, 0);
    cuspmap_result_free(samples);
    cuspmap_result_free(job);
}

Test(queries, a_section_finds_every_ridge) {
    cuspmap_result *job = open_plane();
    cuspmap_result *line =
        cuspmap_sample_line(job, INFINITY, (double[]){1, -2}, (double[]){1, 3}, 334, NULL, NULL, &error);
    cr_assert(line, "%s", error.message);
    int ridges = 0;
    for (int i = 0; i < 334; i++) {
        double rise = ball_rise(remainder(-2 + 5.0 * i / 333, 1));
        double scallop = cuspmap_result_array(line, "scallop", NULL)[i];
        assert_near(cuspmap_result_array(line, "height", NULL)[i], rise, 1e-6);
        assert_near(cuspmap_result_array(line, "deviation", NULL)[i], 1000 * rise, 1e-3);
        assert_near(cuspmap_result_array(line, "before", NULL)[i], 0.5, 0);
        assert_near(cuspmap_result_array(line, "part", NULL)[i], 0, 0);
        cr_assert(isnan(scallop) || fabs(scallop - plane_scallop_um(1)) < 0.01);
        ridges += !isnan(scallop);
    }
    cr_assert_eq(ridges, 5);
    cuspmap_result_free(line);
    cuspmap_result_free(job);
}

Test(queries, the_report_locates_the_worst_point_on_a_ridge) {
    cuspmap_result *job = open_plane();
    json_t *report = json_of(cuspmap_measure(job, NULL, NULL, &error));
    cr_assert(json_is_false(json_at(report, "passed")));
    assert_near(number_at(report, "maps.scallop.worst"), plane_scallop_um(1), 0.01);
    assert_near(fabs(remainder(number_at(report, "maps.scallop.worst_at.1"), 1)), 0.5, 1e-3);
    cuspmap_result_free(job);
}

// Those of `run` also carry a stamp, so only the compressed pixels are compared.
static bool same_pixels(const char *path, const char *other_path) {
    static char bytes[2][1 << 20];
    const char *paths[] = {path, other_path}, *pixels[2];
    for (int i = 0; i < 2; i++) {
        FILE *file = fopen(paths[i], "rb");
        cr_assert(file);
        pixels[i] = memmem(bytes[i], fread(bytes[i], 1, sizeof bytes[i], file), "IDAT", 4);
        fclose(file);
        cr_assert(pixels[i]);
    }
    uint32_t length = 0;
    memcpy(&length, pixels[0] - 4, sizeof length);
    return memcmp(pixels[0], pixels[1], ntohl(length)) == 0;
}

Test(queries, a_saved_map_is_the_picture_that_run_draws) {
    cuspmap_result *job = open_plane();
    cr_assert(cuspmap_save_map(job, "scallop", NULL, "saved/a.png", &error), "%s", error.message);
    cr_assert(cuspmap_save_map(job, "scallop", (double[]){0, 500}, "saved/b.png", &error));
    cr_assert_eq(run_cuspmap("run plane.yaml -o ran").status, 1);
    cr_assert(same_pixels("saved/a.png", "ran/scallop.png"));
    cr_assert(!same_pixels("saved/b.png", "ran/scallop.png"));
    cr_assert(!cuspmap_save_map(job, "shine", NULL, "saved/c.png", &error));
    assert_contains(error.message, "no map \"shine\"");
    cuspmap_result_free(job);
}

static bool refuse(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return false;
}

Test(queries, bad_and_cancelled_queries_get_no_answer) {
    cuspmap_result *job = open_plane();
    cuspmap_grid grid = {{0, 0}, 0.1, 8, 8};
    cr_assert(!cuspmap_sample_grid(job, 1, grid, refuse, NULL, &error) && error.status == CUSPMAP_CANCELLED);
    grid.cell = NAN;
    cr_assert(!cuspmap_sample_grid(job, 1, grid, NULL, NULL, &error) && error.status == CUSPMAP_BAD_INPUT);
    cr_assert(!cuspmap_sample_line(job, 1, (double[]){0, 0}, (double[]){1, 1}, 1, NULL, NULL, &error));
    cr_assert(!look_down(job, 1, NAN, 0));
    cr_assert(isnan(number_at(json_of(look_down(job, 1, 50, 0)), "values.height")));
    cuspmap_result *answer = look_down(job, 1, 0, 0);
    cr_assert(answer && !cuspmap_measure(answer, NULL, NULL, &error));
    assert_contains(error.message, "holds no job");
    cuspmap_result_free(answer);
    cuspmap_result_free(job);
}

Test(queries, the_public_call_refuses_view) {
    cuspmap_request *request = cuspmap_request_new("view");
    cr_assert(!cuspmap_execute(request, &error) && error.status == CUSPMAP_BAD_INPUT);
    assert_contains(error.message, "execute run");
    cuspmap_request_free(request);
}

Test(queries, saving_never_replaces_an_input) {
    cuspmap_result *job = open_plane();
    unsigned char pixel[] = {1, 2, 3};
    cr_assert(!cuspmap_save_picture(job, pixel, 1, 1, "plane.yaml", &error));
    assert_contains(error.message, "replace an input");
    cr_assert(!cuspmap_save_scene(job, "plane.yaml", &error));
    cr_assert(!cuspmap_save_map(job, "scallop", NULL, "plane.yaml", &error));
    cr_assert_str_eq(run_shell("cat plane.yaml").out, PLANE_SCENE("1"));
    cr_assert(cuspmap_save_picture(NULL, pixel, 1, 1, "a/b.png", &error));
    cr_assert_str_eq(run_shell("head -c 4 a/b.png").out, "\x89PNG");
    cuspmap_result_free(job);
}
