// The list of dialects, and how each shows itself in a program's text.
#include "nc/dialects/dialects.h"

#include "io/input.h"

#include <string.h>

enum { LINES_TO_SAMPLE = 400 };

const char *const dialect_names[] = {"iso", "heidenhain", "sinumerik", "apt"};
FrontEnd *const front_ends[] = {iso_read, heidenhain_read, sinumerik_read, apt_read};

static bool is_heidenhain(const char *line) {
    static const char *const starts[] = {"BEGIN PGM", "BLK FORM", "TOOL CALL", "L X", "L Y", "L Z", NULL};
    line += strspn(line, "0123456789 \t");
    return take_any(&line, starts, take);
}

static bool is_apt(const char *line) {
    static const char *const starts[] = {"GOTO /", "FROM /",   "PARTNO",   "TOOL PATH /", "UNITS /",
                                         "UNIT /", "CUTTER /", "FEDRAT /", "TLDATA /",    "$$",
                                         "PPRINT", "REMARK",   "INSERT",   NULL};
    return take_any(&line, starts, take);
}

// Its words, or an address with an equals sign, outside comments and ISO's parameter statements.
static bool is_sinumerik(const char *line) {
    static const char *const words[] = {"G710",        "G700",    "G500",  "SUPA",    "CYCLE8",
                                        "DEF REAL",    "DEF INT", "MSG (", "TRAFOOF", "TRANS",
                                        "WORKPIECE (", "STOPRE",  "%_N_",  NULL};
    for (const char *at = line; *at && !strchr(";(#[<", *at); at++) {
        if (*at == '=' && at > line && (is_name_part(at[-1]) || at[-1] == ' '))
            return true;
        if (take_any(&at, words, take))
            return true;
    }
    return false;
}

// What no other dialect writes.
static bool is_iso(const char *line) {
    double number = 0;
    const char *code = line + strcspn(line, "Gg;\"");
    for (; upper(*code) == 'G'; code += 1 + strcspn(code + 1, "Gg;\""))
        if (scan_plain_number(code + 1, &number) && (number == 20 || number == 21))
            return true;
    return *skip_blanks(line) == '(';
}

static Dialect dialect_of_line(const char *line) {
    if (is_heidenhain(line))
        return DIALECT_HEIDENHAIN;
    if (is_apt(line))
        return DIALECT_APT;
    return *skip_blanks(line) != '$' && is_sinumerik(line) ? DIALECT_SINUMERIK : DIALECT_ISO;
}

Dialect dialect_of(const NcReader *reader) {
    const char *line = reader->start;
    bool has_bracket_comments = false;
    for (int i = 0; i < LINES_TO_SAMPLE && line < reader->end; i++, line += strlen(line) + 1) {
        Dialect dialect = dialect_of_line(line);
        if (dialect != DIALECT_ISO || is_iso(line))
            return dialect;
        has_bracket_comments |= line[strcspn(line, "(;")] == '(';
    }
    // A plain Sinumerik program may show itself only by a late CR=, or by nothing but its file's name.
    for (const char *sign; line < reader->end && (sign = memchr(line, '=', (size_t)(reader->end - line)));) {
        while (sign > line && sign[-1])
            sign--;
        if (is_sinumerik(sign))
            return DIALECT_SINUMERIK;
        line = sign + strlen(sign) + 1;
    }
    bool is_named_so = has_suffix(reader->path, ".mpf") || has_suffix(reader->path, ".spf");
    return is_named_so && !has_bracket_comments ? DIALECT_SINUMERIK : DIALECT_ISO;
}
