// A comparison's table, pictures and page, from cases made by hand.
#include "support/pictures.h"

#include "io/output.h"
#include "report/report.h"
#include "support/support.h"

enum { SIDE = 20 };

static float scallops[2][SIDE * SIDE];
static uint8_t state[SIDE * SIDE];

static StudyCase case_of(const char *label, double minutes, int level, bool pareto) {
    double scallop = level ? 30 : 5;
    StudyCase entry = {.figures = {minutes, 1000 * minutes, 1, scallop, scallop, NAN, 0, 0},
                       .passed = true,
                       .pareto = pareto,
                       .grid = {{0, 0}, 1, SIDE, SIDE},
                       .scallop = scallops[level],
                       .state = state};
    for (int i = 0; i < SIDE * SIDE; i++)
        entry.scallop[i] = (float)scallop;
    snprintf(entry.label, sizeof entry.label, "%s", label);
    return entry;
}

static void assert_summary(const Comparison *comparison, const char *part) {
    Text text = {0};
    report_comparison_summary(comparison, &text);
    assert_contains(text.chars, part);
    text_free(&text);
}

Test(comparison, the_summary_names_the_winner) {
    char failure[] = "the corner is too tight";
    StudyCase cases[] = {case_of("fine", 9, 0, true),
                         case_of("quick", 2, 1, true),
                         case_of("poor", 12, 1, false),
                         {.label = "lost", .failure = failure}};
    Comparison comparison = {"study", NAN, {cases, 3, 3}};
    assert_summary(&comparison, "Fastest: quick (2 min 00 s, 30.0 µm).");
    assert_summary(&comparison, "Finest: fine (9 min 00 s, 5.00 µm).");
    assert_summary(&comparison, "  fine    9 min 00 s    9.00        5.00  Pareto\n");
    cases[1].passed = false;
    assert_summary(&comparison, "Fastest: fine");
    comparison = (Comparison){"study", 5, {cases, 4, 4}};
    assert_summary(&comparison, "Fastest to a scallop of 5 µm: fine");
    assert_summary(&comparison, "lost: the corner is too tight");
}

Test(comparison, maps_share_a_scale_and_labels_stay_text, .init = scratch_enter, .fini = scratch_leave) {
    StudyCase cases[] = {case_of("<i>fine</i>", 9, 0, true), case_of("quick", 2, 1, true)};
    Comparison comparison = {"</title><i>", NAN, {cases, 2, 2}};
    Task task = {0};
    cr_assert(report_comparison_write(&task, &comparison, "out", true) && output_commit(&task));
    task_free(&task);
    Canvas maps = read_png("out/compare-scallop.png");
    Vec3 left = cielab_of(pixel_at(&maps, maps.width * 0.3, 300)),
         right = cielab_of(pixel_at(&maps, maps.width * 0.8, 300));
    cr_assert(left.x < 40 && right.x > 80, "each on its own scale, both would be mid-scale");
    canvas_free(&maps);
    cr_assert_eq(run_shell("grep -q '<i>' out/report.html").status, 1);
    cr_assert_eq(run_shell("grep -q '&#60;i&#62;fine' out/report.html").status, 0);

    task = (Task){0};
    cr_assert(report_comparison_write(&task, &comparison, "out", false) && output_commit(&task));
    task_free(&task);
    cr_assert_str_eq(run_shell("ls out").out, "");
}
