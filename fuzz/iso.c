// ISO G-code, and the telling of dialects apart.
#include "program.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_program("", data, size);
}
