// NumPy's .npy format, version 1.0.
#include "report/export/export.h"

#include "io/output.h"

bool npy_write(Task *task, const char *folder, const char *name, const Grid *grid, const float *values) {
    enum { PREFIX = 10, HEADER = 128 }; // the data must start at a multiple of 64 bytes
    FILE *file = output_open(task, folder, name);
    if (!file)
        return false;
    ShortText description =
        textf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", grid->ny, grid->nx);
    fprintf(file, "\x93NUMPY\x01%c%c%c%-*s\n", 0, HEADER - PREFIX, 0, HEADER - PREFIX - 1, description.text);
    fwrite(values, sizeof *values, grid_count(grid), file);
    return output_close(task, file);
}
