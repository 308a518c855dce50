// Files as each released format wrote them, in a folder named for its number. They must open for good.
#include "support/plane_scene.h"

#define SAMPLES SOURCE_DIR "/tests/formats/1"
#define STUDY "compare '" SAMPLES "/scene.yaml' --vary operations.finish.stepover=0.4,0.8"

TestSuite(formats, .init = scratch_enter, .fini = scratch_leave);

// A script that read the old file finds each of its fields in the new one, and of the same type.
static void assert_keeps_fields(json_t *old, json_t *now, const char *name) {
    cr_assert(now, "%s is gone", name);
    cr_assert(json_is_null(old) || json_typeof(old) == json_typeof(now), "%s has another type", name);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(old, key, value) {
        assert_keeps_fields(value, json_object_get(now, key), key);
    }
    if (json_array_size(old))
        assert_keeps_fields(json_array_get(old, 0), json_array_get(now, 0), name);
}

static void assert_keeps_fields_of(const char *sample, json_t *now) {
    json_t *old = json_load_file(sample, 0, NULL);
    cr_assert(number_at(old, "format") == 1);
    assert_keeps_fields(old, now, sample);
    json_decref(old);
}

Test(formats, a_scene_and_its_fitted_model_mean_the_same_and_the_report_keeps_its_fields) {
    json_t *report = printed_json(run_cuspmap("run '" SAMPLES "/scene.yaml' --no-images --json"));
    assert_near(number_at(report, "surface.scallop_um.max"), level_scallop_um(0.8), 0.01);
    // The ball is slower than any test cut, so the law is held at the end of its range.
    assert_near(number_at(report, "surface.ra_empirical_um.max"), 209.286 * pow(251.2, -0.766852), 1e-4);
    assert_keeps_fields_of(SAMPLES "/report.json", report);
}

Test(formats, a_comparison_keeps_its_fields) {
    assert_keeps_fields_of(SAMPLES "/compare.json", printed_json(run_cuspmap(STUDY " --no-images --json")));
}

Test(formats, shards_still_merge) {
    cr_assert(run_shell("cp -r '" SAMPLES "/cases' .").status == 0);
    json_t *merged = printed_json(run_cuspmap("compare --merge -o . --json"));
    assert_near(number_at(merged, "cases.0.scallop_um"), level_scallop_um(0.4), 0.01);
    assert_near(number_at(merged, "cases.1.report.surface.scallop_um.max"), level_scallop_um(0.8), 0.01);
    cr_assert(run_shell("test -s compare-scallop.png").status == 0);
}

Test(formats, a_later_format_is_refused_and_left_as_it_is) {
    write_text("s.yaml", "format: 2\nnew_key: 1\n");
    assert_fails(run_cuspmap("run s.yaml"), 2, "s.yaml:1: the scene is in format 2");
    cr_assert(run_shell("cp -r '" SAMPLES "/cases' . && chmod -R u+w cases").status == 0);
    write_text("cases/00002.case", "{\"format\": 2}\n");
    assert_fails(run_cuspmap("compare --merge -o ."), 2, "a newer cuspmap");
    assert_fails(run_cuspmap(STUDY " --shard 2/2 -o ."), 2, "a newer cuspmap");
    cr_assert_str_eq(run_shell("cat cases/00002.case").out, "{\"format\": 2}\n");
}
