// NumPy's .npy format, version 1.0.
#include "report/export/export.h"

void export_npy(FILE *file, const Grid *grid, const float *values) {
    enum { PREFIX = 10, HEADER = 128 }; // the data must start at a multiple of 64 bytes
    char description[HEADER];
    snprintf(description, sizeof description,
             "{'descr': '%cf4', 'fortran_order': False, 'shape': (%d, %d), }",
             __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>', grid->ny, grid->nx);
    fprintf(file, "\x93NUMPY\x01%c%c%c%-*s\n", 0, HEADER - PREFIX, 0, HEADER - PREFIX - 1, description);
    fwrite(values, sizeof *values, grid_count(grid), file);
}
