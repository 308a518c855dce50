// What the program says to someone who does not know it yet.
#include "support/plane_scene.h"

TestSuite(usage, .init = enter_with_level_scene, .fini = scratch_leave);

// The viewer's needs a display, and has tests of its own.
Test(usage, every_commands_example_works) {
    cr_assert(run_shell("ln -s '" SOURCE_DIR "/scenes' .").status == 0);
    const cuspmap_command *command = NULL;
    for (size_t i = 0; (command = cuspmap_command_at(i)); i++) {
        assert_contains(run_cuspmap("help %s", command->name).out, command->example);
        if (strcmp(command->name, "view") == 0)
            continue;
        Ran ran = run_shell("PATH='" BINARY_DIR "' %s", command->example);
        cr_assert(ran.status == 0 && *ran.out, "%s: %s", command->example, ran.err);
    }
}

Test(usage, slips_get_a_remedy_that_fits) {
    const char *cases[][2] = {{"level.yaml", "cuspmap run level.yaml"},
                              {"comapre", "did you mean compare?"},
                              {"simulate", "use one of run, probe"},
                              {"run level.yaml --step-over 1", "did you mean --stepover?"},
                              {"run level.yaml --scallop-um 10", "--scallop-um; cuspmap run --help"},
                              {"run level.yaml part.stl", "put --part before a mesh"},
                              {"run level.yaml --set stepover=1", "operations.NAME.stepover"},
                              {"inspect level.yaml", "this is a scene"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_fails(run_cuspmap("%s", cases[i][0]), 2, cases[i][1]);
}

// A dome is roughest at its very edge, where it is steepest across the passes.
Test(usage, the_default_patch_of_texture_lies_on_the_part_and_holds_the_roughest_spot) {
    Ran ran =
        run_cuspmap("texture level.yaml --set 'part={shape: convex-sphere, radius: 20, size: [14, 14]}' "
                    "--pitch-um 10 --no-images --json");
    cr_assert_str_eq(ran.err, "");
    assert_near(fabs(number_at(printed_json(ran), "at.1")), 5, 0.4);
}
