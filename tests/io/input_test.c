// Decoding text as people save it.
#include "io/input.h"
#include "support/support.h"

#define BYTES(literal) (literal), sizeof(literal) - 1

TestSuite(input, .init = scratch_enter, .fini = scratch_leave);

static void assert_decodes(const char *bytes, size_t count, const char *want) {
    Task task = {0};
    Text text;
    write_bytes("in.txt", bytes, count);
    cr_assert(input_read_text(&task, "in.txt", &text), "%s", task.error.message);
    cr_assert_str_eq(text.chars, want);
    text_free(&text);
    task_free(&task);
}

static void assert_refused(const char *path, const char *cause, long line) {
    Task task = {0};
    Text text;
    cr_assert(!input_read_text(&task, path, &text) && !text.chars);
    cr_assert(task.error.status == CUSPMAP_BAD_INPUT && task.error.line == line);
    assert_contains(task.error.message, cause);
    task_free(&task);
}

Test(input, every_encoding_gives_utf8) {
    assert_decodes(BYTES("xyµ\n"), "xyµ\n");
    assert_decodes(BYTES("\xEF\xBB\xBFxyµ\n"), "xyµ\n");
    assert_decodes(BYTES("xy\xB5\n"), "xyµ\n");
    assert_decodes(BYTES("\xFF\xFEx\0y\0\xB5\0\n\0"), "xyµ\n");
    assert_decodes(BYTES("\xFE\xFF\0x\0y\0\xB5\0\n"), "xyµ\n");
    assert_decodes(BYTES("x\0y\0\xB5\0\n\0"), "xyµ\n");
    assert_decodes(BYTES("\0x\0y\0\xB5\0\n"), "xyµ\n");
    assert_decodes(BYTES("\xFF\xFE\0\0x\0\0\0\xB5\0\0\0"), "xµ");
    assert_decodes(BYTES(""), "");
}

Test(input, every_line_end_gives_a_line_feed) {
    assert_decodes(BYTES("u\r\nv\rw\r\r\nx\r\ry\n\x1A"), "u\nv\nw\nx\n\ny\n");
}

Test(input, what_is_not_text_is_refused) {
    write_bytes("binary", BYTES("one\ntwo\0three"));
    assert_refused("binary", "binary data", 2);
    write_bytes("short", BYTES("\xFF\xFEx\0y"));
    assert_refused("short", "cut short", 0);
    assert_refused("missing", "cannot open", 0);
    assert_refused(".", "folder", 0);
}
