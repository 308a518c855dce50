// APT and CLSF.
#include "program.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_program("PARTNO 1\n", data, size);
}
