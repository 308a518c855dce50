// Sinumerik programs.
#include "program.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_program("G710\n", data, size);
}
