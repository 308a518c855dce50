// A map as CSV. printf would take ten times as long, so the digits are made here, on every core.
#include "report/export/export.h"

#include "base/parallel.h"
#include "io/output.h"
#include "nc/decimal.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

enum { NUMBER_ROOM = 24, BATCH_ROWS = 64, PLACE_DECIMALS = 6 };

// Without trailing zeros; nothing for NaN. Returns the end.
static char *put_number(char *at, double value, int decimals) {
    static const double tens[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    if (!isfinite(value))
        return at;
    if (fabs(value) >= 1e12)
        return at + snprintf(at, NUMBER_ROOM, "%.7g", value);
    int64_t units = (int64_t)(fabs(value) * tens[decimals] + 0.5);
    return at + decimal_format_bare(at, value < 0 ? -units : units, decimals);
}

typedef struct {
    const Grid *grid;
    const float *values;
    int decimals;
    int first; // row of the grid; -1 stands for the heading
    char *lines;
    size_t line_room, lengths[BATCH_ROWS];
} CsvBatch;

static bool print_row(void *context, size_t index, int thread) {
    (void)thread;
    CsvBatch *batch = context;
    const Grid *grid = batch->grid;
    int j = batch->first + (int)index;
    char *line = batch->lines + index * batch->line_room;
    char *at = j < 0 ? stpcpy(line, "y\\x") : put_number(line, grid_point(grid, 0, j).y, PLACE_DECIMALS);
    for (int i = 0; i < grid->nx; i++) {
        *at++ = ',';
        at = j < 0 ? put_number(at, grid_point(grid, i, 0).x, PLACE_DECIMALS)
                   : put_number(at, batch->values[(size_t)j * grid->nx + i], batch->decimals);
    }
    *at++ = '\n';
    batch->lengths[index] = (size_t)(at - line);
    return true;
}

bool csv_write_map(Task *task, const char *folder, const char *name, const Grid *grid, const float *values,
                   int decimals) {
    assert(decimals >= 0 && decimals <= PLACE_DECIMALS);
    FILE *file = output_open(task, folder, name);
    if (!file)
        return false;
    CsvBatch batch = {grid, values, decimals, .line_room = ((size_t)grid->nx + 2) * NUMBER_ROOM};
    batch.lines = malloc(BATCH_ROWS * batch.line_room);
    bool ok = batch.lines || fail_memory(task);
    for (batch.first = -1; ok && batch.first < grid->ny; batch.first += BATCH_ROWS) {
        size_t count = (size_t)min_int(BATCH_ROWS, grid->ny - batch.first);
        ok = parallel_for(task, "export", count, print_row, &batch);
        for (size_t i = 0; ok && i < count; i++)
            fwrite(batch.lines + i * batch.line_room, 1, batch.lengths[i], file);
    }
    free(batch.lines);
    return output_close(task, file) && ok;
}
