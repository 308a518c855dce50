// Reading users' files. All text is decoded here and nowhere else.
#pragma once

#include "base/text.h"

#define INPUT_SIZE_LIMIT ((size_t)4 << 30)

// The file's bytes, followed by a NUL. The task remembers it, so that no output can replace it.
// On failure `bytes` is left empty.
bool input_read(Task *task, const char *path, Text *bytes);

// Turns bytes into UTF-8 with LF line ends and no byte-order mark, in place. Reads UTF-16 and UTF-32,
// takes anything else that is not UTF-8 as Windows-1252, and refuses what is not text.
bool input_decode(Task *task, const char *path, Text *text);

// Whether input_decode would have to guess the bytes' code page.
bool input_has_code_page(const Text *bytes);

// input_read and input_decode. On failure `text` is left empty.
bool input_read_text(Task *task, const char *path, Text *text);

// Whether `path` ends in `suffix`, such as ".stl", in any letter case.
bool has_suffix(const char *path, const char *suffix);
// The list ends with NULL.
bool has_any_suffix(const char *path, const char *const *suffixes);
