// Expands a study into its cases, and runs one. The number of a case has one digit for each variation.
#include "studies/study.h"

#include "base/memory.h"
#include "studies/tune.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool split_values(Variation *variation, char *list) {
    int depth = 0;
    for (char *at = list;; at++) {
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (*at && (*at != ',' || depth > 0))
            continue;
        bool is_last = !*at;
        *at = '\0';
        if (!array_push(&variation->values, trimmed(list)))
            return false;
        if (is_last)
            return true;
        list = at + 1;
    }
}

bool study_vary(Task *task, Study *study, const char *text) {
    if (!array_push(&study->variations, (Variation){0}))
        return fail_memory(task);
    Variation *variation = &array_last(&study->variations);
    variation->chars = strdup(text);
    if (!variation->chars)
        return fail_memory(task);
    char *equals = strchr(variation->chars, '=');
    if (!equals)
        return fail_input(task, NOWHERE,
                          "--vary %s has no values; write, for example, operations.finish.stepover=0.2,0.4",
                          text);
    *equals = '\0';
    text_make_printable(variation->chars);
    variation->key = variation->chars;
    if (!split_values(variation, equals + 1))
        return fail_memory(task);
    for (size_t i = 0; i < variation->values.count; i++)
        if (!*variation->values.items[i])
            return fail_input(task, NOWHERE, "--vary %s has an empty value; remove the extra comma", text);
    for (const Variation *other = study->variations.items; other < variation; other++)
        if (strcasecmp(other->key, variation->key) == 0)
            return fail_input(task, NOWHERE, "%s is varied twice; list all its values in one --vary",
                              other->key);
    return true;
}

void study_free(Study *study) {
    for (size_t i = 0; i < study->scenes.count; i++)
        tree_free(study->scenes.items[i].tree);
    for (size_t i = 0; i < study->variations.count; i++) {
        array_free(&study->variations.items[i].values);
        free(study->variations.items[i].chars);
    }
    array_free(&study->scenes);
    array_free(&study->variations);
}

// Of the variations from `first` on.
static size_t combinations(const Study *study, size_t first) {
    size_t count = 1;
    for (size_t i = first; i < study->variations.count && count <= STUDY_LIMIT; i++)
        count *= study->variations.items[i].values.count;
    return count;
}

size_t study_count(const Study *study) {
    return study->scenes.count * combinations(study, 0);
}

static const StudyScene *source_of(const Study *study, size_t index) {
    assert(index < study_count(study));
    return &study->scenes.items[index / combinations(study, 0)];
}

static const char *value_of(const Study *study, size_t index, size_t variation) {
    const Variation *varied = &study->variations.items[variation];
    return varied->values.items[index / combinations(study, variation + 1) % varied->values.count];
}

static Tree *case_tree(Task *task, const Study *study, size_t index) {
    Tree *tree = tree_copy(task, source_of(study, index)->tree);
    for (size_t i = 0; tree && i < study->variations.count; i++) {
        const char *key = study->variations.items[i].key, *value = value_of(study, index, i);
        char origin[256];
        snprintf(origin, sizeof origin, "--vary %s=%s", key, value);
        if (!scene_set(task, tree, key, value, origin)) {
            tree_free(tree);
            tree = NULL;
        }
    }
    return tree;
}

// Whether the scene is faulty, and would not be once tuning had given it a spacing.
static bool lacks_only_spacing(const Tree *tree) {
    Task quiet = {0};
    Scene *as_written = scene_from_tree(&quiet, tree_copy(&quiet, tree));
    Scene *spaced = as_written ? NULL : tune_scene(&quiet, tree);
    bool lacks = spaced != NULL;
    scene_free(spaced);
    scene_free(as_written);
    task_free(&quiet);
    return lacks;
}

Scene *study_scene(Task *task, const Study *study, size_t index) {
    Tree *tree = case_tree(task, study, index);
    bool tuned = !isnan(study->target_scallop_um);
    if (!tree || (!tuned && !lacks_only_spacing(tree)))
        return scene_from_tree(task, tree);
    Scene *scene = NULL;
    const Node *spacing = node_find(scene_last_operation(tree), scene_spacing_key(tree));
    if (!tuned)
        (void)fail_input(
            task, scene_last_operation(tree)->where,
            "in case %zu this operation has no %s; add --scallop-um H, which tunes every case to one finish",
            index + 1, scene_spacing_key(tree));
    else if (spacing && !spacing->where.line && strncmp(spacing->where.file, "--vary", strlen("--vary")) == 0)
        (void)fail_input(task, spacing->where, "--scallop-um chooses the spacing; vary something else");
    else
        scene = tune_scene(task, tree);
    tree_free(tree);
    return scene;
}

static bool describe_case(const Study *study, size_t index, StudyCase *entry) {
    const char *name = source_of(study, index)->name;
    bool ok = !name || (study->scenes.count == 1 && study->variations.count > 0) ||
              case_add_setting(entry, "scene", name);
    for (size_t i = 0; ok && i < study->variations.count; i++)
        ok = case_add_setting(entry, study->variations.items[i].key, value_of(study, index, i));
    for (size_t i = 0, used = 0; i < entry->settings.count; i++, used = strlen(entry->label)) {
        // A number needs the last word of its key to mean anything.
        const CaseSetting *setting = &entry->settings.items[i];
        const char *dot = strrchr(setting->key, '.'), *word = dot ? dot + 1 : setting->key;
        bool is_number = parse_number(setting->value, &(double){0});
        snprintf(entry->label + used, sizeof entry->label - used, "%s%s%s%s", i ? ", " : "",
                 is_number ? word : "", is_number ? " " : "", file_name(setting->value));
    }
    text_make_printable(entry->label);
    return ok;
}

static CaseFigures figures_of(const Simulation *simulation) {
    const Measurement *measurement = &simulation->outcome.measurement;
    Travel travel = job_travel(simulation->job);
    return (CaseFigures){.time_min = travel.time_min,
                         .cut_length_mm = travel.cut_length,
                         .retracts = (double)travel.retracts,
                         .scallop_um = measurement->statistics[MAP_SCALLOP].max,
                         .scallop_mean_um = measurement->statistics[MAP_SCALLOP].mean,
                         .ra_um = measurement->statistics[MAP_RA].max,
                         .ra_empirical_um = measurement->statistics[MAP_RA_EMPIRICAL].max,
                         .gouge_um = measurement->gouge_um.max,
                         .rest_mm = measurement->rest.max_mm};
}

static bool record_outcome(const Simulation *simulation, StudyCase *entry) {
    const Measurement *measurement = &simulation->outcome.measurement;
    entry->figures = figures_of(simulation);
    entry->passed = simulation->outcome.passed;
    entry->worst = measurement->statistics[MAP_SCALLOP].highest.at;
    if (!measurement->maps[MAP_SCALLOP])
        return true;
    entry->grid = measurement->map_grid;
    entry->scallop = memory_copy(measurement->maps[MAP_SCALLOP], grid_count(&entry->grid), sizeof(float));
    entry->state = memory_copy(measurement->state, grid_count(&entry->grid), 1);
    return entry->scallop && entry->state;
}

static Simulation *tune_case(Task *task, const Study *study, Tree *tree, const Simulation *last,
                             StudyCase *entry) {
    Tuning tuning = {0};
    bool ok = tree && tune_spacing(task, tree, (FinishLimit){MAP_SCALLOP, study->target_scallop_um}, last,
                                   study->budget, &tuning);
    tree_free(tree);
    if (ok && tuning.holds) {
        snprintf(entry->tuned_key, sizeof entry->tuned_key, "%s", tuning.key);
        entry->tuned_value = tuning.value;
    } else if (ok) {
        entry->failure = strdup(tuning.note);
        ok = entry->failure || fail_memory(task);
    }
    if (!ok)
        simulation_free(tuning.simulation);
    return ok ? tuning.simulation : NULL;
}

bool study_run_case(Task *task, const Study *study, size_t index, Simulation **last, StudyCase *entry) {
    if (!describe_case(study, index, entry))
        return fail_memory(task);
    Tree *tree = case_tree(task, study, index);
    Simulation *simulation = isnan(study->target_scallop_um)
                                 ? simulation_run(task, tree, *last, study->budget)
                                 : tune_case(task, study, tree, *last, entry);
    simulation_free(*last);
    *last = simulation;
    bool ok = simulation && (entry->failure || record_outcome(simulation, entry) || fail_memory(task));
    if (*entry->tuned_key) // it holds the finish, even if it has no ridge to measure
        entry->figures.scallop_um = max(entry->figures.scallop_um, 0);
    return ok;
}
