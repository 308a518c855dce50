// Text in any encoding. What comes out must be UTF-8 with no NUL and no CR.
#include "fuzz.h"
#include "io/input.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Task task = {0};
    Text text = {0};
    text_add_bytes(&text, data, size);
    bool ok = input_decode(&task, "fuzz.txt", &text);
    require(ok == (task.error.status == CUSPMAP_OK));
    require(!ok || (strlen(text.chars) == text.length && !strchr(text.chars, '\r')));
    for (size_t i = 0; ok && i < text.length; i += text_character_length(text.chars + i))
        require(text_character_length(text.chars + i) > 0);
    text_free(&text);
    task_free(&task);
    return 0;
}
