// Heidenhain conversational programs.
#include "program.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_program("0 BEGIN PGM 1 MM\n", data, size);
}
