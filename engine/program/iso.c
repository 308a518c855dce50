// ISO G-code, as LinuxCNC, Fanuc, Haas, Mach3 and Grbl write it: from lines to blocks.
#include "program/controller.h"
#include "program/dialects.h"

static bool parse_block(Reader *reader, const char *at, Block *block) {
    block_clear(block);
    while (*(at = skip_blanks(at)) && *at != ';' && *at != '%') {
        if (*at == '(') {
            for (int depth = 0; *at && (depth += (*at == '(') - (*at == ')'));)
                at++;
            at += *at == ')';
            continue;
        }
        double value = 0;
        const char *end = is_letter(*at) ? scan_plain_number(skip_blanks(at + 1), &value) : NULL;
        if (!end)
            return refuse_text(reader, at);
        if (upper(*at) != 'O' && !block_add(reader, block, upper(*at), value))
            return false;
        at = end;
    }
    return !(block->m & (M_CALL | M_CALL_LOCAL | M_RETURN)) ||
           refuse(reader, "subprograms are not supported; post the program without them");
}

bool iso_read(Motion *motion, CentreGuess *centres) {
    Reader *reader = motion->reader;
    Controller controller;
    controller_open(&controller, motion);
    controller.absolute_centres = centres->absolute;
    Block block;
    for (const char *line; (line = reader_next(reader));)
        if (!parse_block(reader, line, &block) || !controller_run(&controller, &block) || (block.m & M_END))
            break;
    centres->other_fits = controller.wants_absolute_centres;
    controller_free(&controller);
    return reader_ok(reader);
}
