#include "mesh.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_mesh(obj_parse, data, size);
    return 0;
}
