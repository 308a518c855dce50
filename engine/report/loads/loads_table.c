// The material, and each move's loads as CSV.
#include "report/loads/loads_report.h"

#include "io/csv.h"
#include "io/output.h"

static const char *name_of(const Material *material) {
    return material->built_in == MATERIAL_UNNAMED ? NULL : material_names[material->built_in];
}

json_t *material_json(const Material *material) {
    json_t *object =
        json_pack("{s:o, s:s, s:s}", "name", json_text(name_of(material)), "model",
                  material_is_kienzle(material) ? "kienzle" : "mechanistic", "source", material->source);
    for (const Field *field = material_section.fields; field->key; field++) {
        const void *value = (const char *)material + field->offset;
        if (field->kind == FIELD_NUMBER && !isnan(*(const double *)value))
            json_put(&object, field->key, json_real(*(const double *)value));
    }
    return object;
}

ShortText material_text(const Material *material) {
    return textf("%s, %s model; good to about a factor of two",
                 name_of(material) ? name_of(material) : "as given", material_model(material));
}

enum { PROGRESS_ROWS = 65536 };

// A move's removed volume, and the greatest of each other quantity along it.
enum { AXIAL, RADIAL, CHIP, VOLUME, RATE, FIRST_LOAD, COLUMNS = FIRST_LOAD + LOAD_QUANTITIES };

#define HEADER                                                                                               \
    "operation,line,time_min,x,y,z,feed_mm_min,rpm,cut,axial_depth_mm,radial_width_mm,chip_mm,removed_mm3,"  \
    "rate_mm3_min,force_n,power_kw,torque_nm,deflection_um\n"

// Returns the piece with the largest cross-section.
static const Load *sum_up(const Loads *loads, size_t index, double length, double row[COLUMNS]) {
    const Load *heaviest = &loads->pieces[loads->firsts[index]];
    for (size_t piece = loads->firsts[index]; piece < loads->firsts[index + 1]; piece++) {
        const Load *load = &loads->pieces[piece];
        double values[COLUMNS] = {load->axial_depth, load->radial_width, load->chip,
                                  row[VOLUME] + load->section_mm2 * length *
                                                    (load->end - loads_start(loads, index, piece)),
                                  load->section_mm2 * load->feed};
        for (LoadQuantity quantity = 0; quantity < LOAD_QUANTITIES; quantity++)
            values[FIRST_LOAD + quantity] = load_value(load, quantity);
        for (int k = 0; k < COLUMNS; k++)
            row[k] = isnan(values[k]) ? NAN : max(values[k], row[k]);
        heaviest = load->section_mm2 > heaviest->section_mm2 ? load : heaviest;
    }
    return heaviest;
}

static void write_row(FILE *file, const Job *job, size_t index, const char *operation) {
    const Loads *loads = job->loads;
    const Move *move = &job->machining.path.items[index];
    double row[COLUMNS] = {0};
    const Load *heaviest = sum_up(loads, index, move_length(move), row);
    // A precision of zero leaves the cell of line 0 empty.
    fprintf(file, "%s,%.0u,%.7g,%.4f,%.4f,%.4f,%g,%g,%s", operation, move->line,
            loads->pieces[loads->firsts[index + 1] - 1].time_min, move->to.x, move->to.y, move->to.z,
            move_is_rapid(move) ? job->machining.machine.rapid : move->feed, move->rpm,
            move_is_rapid(move) ? "rapid" : cut_kind_names[heaviest->kind]);
    for (int k = 0; k < COLUMNS; k++)
        if (isnan(row[k]))
            fputc(',', file);
        else
            fprintf(file, ",%.5g", row[k]);
    fputc('\n', file);
}

bool loads_write_csv(Task *task, const Job *job, const char *folder) {
    FILE *file = output_open(task, folder, "loads.csv");
    if (!file)
        return false;
    fputs(HEADER, file);
    bool ok = true;
    for (size_t k = 0; ok && k < job->machining.operations.count; k++) {
        const Operation *operation = &job->machining.operations.items[k];
        Text name = {0};
        csv_add_text(&name, operation->name);
        ok = !name.failed || fail_memory(task);
        for (size_t i = operation->first; ok && i < operation->end; i++) {
            write_row(file, job, i, name.chars);
            ok = i % PROGRESS_ROWS ||
                 task_progress(task, "write", (double)i / (double)job->machining.path.count);
        }
        text_free(&name);
    }
    return output_close(task, file) && ok;
}
