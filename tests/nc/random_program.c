#include "random_program.h"

static double size(Random *random, double low, double high) {
    return round(random_between(random, low, high) * 100) / 100;
}

static const char *one_of(Random *random, const char *const *words, size_t count) {
    return words[random_below(random, (int)count)];
}

static void add_expression(Random *random, Text *text, int depth) {
    static const char *const operators[] = {"+",  "-",  "*",   "MOD 3 +", "/ 7 -", "GT",
                                            "LE", "EQ", "AND", "OR",      "XOR"};
    static const char *const functions[] = {"SIN", "cos", "ABS", "FIX", "FUP", "ROUND", "-"};
    int choice = depth ? random_below(random, 7) : random_below(random, 3);
    if (choice == 0)
        text_addf(text, "%g", size(random, -4, 4));
    else if (choice == 1)
        text_addf(text, "#%d", 31 + random_below(random, 3));
    else if (choice == 2)
        text_add(text, "#<_g>");
    else {
        text_addf(text, "%s[",
                  choice == 3   ? one_of(random, functions, COUNT_OF(functions))
                  : choice == 4 ? "ATAN"
                                : "");
        add_expression(random, text, depth - 1);
        for (int i = 0; i < 2; i++) {
            text_addf(text, " %s ", one_of(random, operators, COUNT_OF(operators)));
            add_expression(random, text, 0);
        }
        text_add(text, choice == 4 ? "]/[-1.5 ** 2]" : "]");
    }
}

static void add_axes(Random *random, Text *text) {
    for (int axes = 1 + random_below(random, 7), axis = 0; axis < 3; axis++)
        if (axes >> axis & 1)
            text_addf(text, " %c%g", 'X' + axis, size(random, -20, 20));
    text_add(text, "\n");
}

// Incremental, or from a stated point, so that it fits wherever the tool is.
static void add_arc(Random *random, Text *text) {
    int plane = random_below(random, 3), first = (3 - plane) % 3, second = (first + 1) % 3,
        form = random_below(random, 4);
    double radius = size(random, 2, 9), start = random_between(random, 0, 2 * PI);
    double end = start + (form == 0 ? 0 : random_between(random, 0.3, 2.8) + PI * random_below(random, 2));
    double a = -radius * cos(start), b = -radius * sin(start);
    text_addf(text, "%s G%d G%d %c%.7f %c%.7f %c%g", form == 3 ? "G90 G0 X0 Y0 Z0\nG90.1" : "G91 G91.1",
              17 + plane, 2 + random_below(random, 2), 'X' + first, a + radius * cos(end), 'X' + second,
              b + radius * sin(end), 'Z' - plane, size(random, -3, 3));
    if (form == 1)
        text_addf(text, " R%g\n", random_below(random, 2) ? radius : -radius);
    else
        text_addf(text, " %c%.7f %c%.7f P%d\n", 'I' + first, a, 'I' + second, b, 1 + random_below(random, 3));
}

static void add_cycle(Random *random, Text *text) {
    // No depth is a whole number of these pecks, where rounding would decide whether rs274 makes one more.
    static const char *const cycles[] = {"G81", "G82 P1", "G83 Q1.303", "G73 Q1.703",
                                         "G85", "G86 P1", "G89 P1"};
    bool incremental = random_below(random, 2);
    text_addf(text, "G17 G%d G%d %s X%g Y%g Z%g R%g L%d\nX%g\nG80\n", 90 + incremental,
              98 + random_below(random, 2), one_of(random, cycles, COUNT_OF(cycles)), size(random, -9, 9),
              size(random, -9, 9), size(random, -6, -2), size(random, -1, 3), 1 + random_below(random, 2),
              size(random, -9, 9));
}

static void add_offset(Random *random, Text *text) {
    static const char *const settings[] = {"G92",       "G52",        "G10 L2 P1",
                                           "G10 L2 P2", "G10 L20 P0", "G10 L20 P3"};
    static const char *const switches[] = {"G54", "G55", "G56", "G92.1", "G92.2", "G92.3"};
    if (random_below(random, 2)) {
        text_addf(text, "%s\n", one_of(random, switches, COUNT_OF(switches)));
        return;
    }
    text_addf(text, "G90 %s", one_of(random, settings, COUNT_OF(settings)));
    add_axes(random, text);
}

static void add_blocks(Random *random, Text *text, int count, int depth, int *label);

static void add_flow(Random *random, Text *text, int depth, int *label) {
    int o = ++*label, kind = random_below(random, 5), times = random_below(random, 4);
    text_addf(text, "#<n%d> = 0\n", o);
    if (kind == 0)
        text_addf(text, "o%d repeat [%d]\n", o, times);
    else if (kind == 1)
        text_addf(text, "o%d while [#<n%d> LT %d]\n", o, o, times);
    else if (kind == 2)
        text_addf(text, "o%d do\n", o);
    else
        text_addf(text, "o%d if [%d EQ 1]\nG90 G0 X1\no%d elseif [%d GT 1]\n", o, times, o, times);
    text_addf(text, "#<n%d> = [#<n%d> + 1]\n", o, o);
    // rs274 goes against its manual after a break from a while loop, or a continue in a do loop.
    if (kind == 1 || kind == 2)
        text_addf(text, "o%d if [#<n%d> EQ 2]\no%d %s\no%d endif\n", o + 500, o, o,
                  kind == 2 ? "break" : "continue", o + 500);
    add_blocks(random, text, 2, depth - 1, label);
    if (kind == 2)
        text_addf(text, "o%d while [#<n%d> LT %d]\n", o, o, times);
    else if (kind < 2)
        text_addf(text, "o%d %s\n", o, kind == 0 ? "endrepeat" : "endwhile");
    else
        text_addf(text, "o%d else\no<step> call [%d] [#31]\nG90 G1 Y#<_value>\no%d endif\n", o, kind, o);
}

static void add_blocks(Random *random, Text *text, int count, int depth, int *label) {
    for (int i = 0; i < count; i++) {
        int kind = random_below(random, depth ? 9 : 7);
        if (kind <= 1) {
            text_addf(text, "G%d G%d F%d", 90 + random_below(random, 2), kind,
                      100 + random_below(random, 900));
            add_axes(random, text);
        } else if (kind == 2 || kind == 3)
            add_arc(random, text);
        else if (kind == 4)
            add_cycle(random, text);
        else if (kind == 5)
            add_offset(random, text);
        else if (kind == 6) {
            text_addf(text, "#%d = %g G90 G1 X[", 31 + random_below(random, 3), size(random, -4, 4));
            add_expression(random, text, 2);
            text_add(text, " MOD 30]\n");
        } else
            add_flow(random, text, depth, label);
    }
}

void write_random_program(Random *random, Text *text) {
    int label = 0;
    text_add(
        text,
        "o<step> sub\n#<own> = [#1 + #2]\nG91 G1 X#1\no9999 if [#1 EQ 3]\no<step> return [#<own>]\no9999 "
        "endif\n"
        "G1 Z#2\no<step> endsub [2]\n#31 = 1 #32 = 2 #33 = 3 #<_g> = 1.25\nG21 G90 S500 M3 G0 X0 Y0 Z20\n");
    text_addf(text, "G%d\nF50\n", random_below(random, 4) ? 21 : 20);
    add_blocks(random, text, 25, 2, &label);
    text_add(text, "M2\n");
}

void write_random_contour(Random *random, Text *text) {
    text_addf(text, "G21 G90 G17 G0 X0 Y0 Z20\nF100 G%d.1 D%g\nG91 G1 X15 Y%g\n",
              41 + random_below(random, 2), size(random, 0.5, 5), size(random, -5, 5));
    double heading = 0;
    for (int i = 0; i < 8; i++) {
        heading += random_below(random, 4) || i == 0
                       ? random_between(random, 0.3, 1.5) * (random_below(random, 2) ? 1 : -1)
                       : 0;
        double length = size(random, 8, 20), turn = random_between(random, -2, 2),
               radius = size(random, 8, 15);
        if (random_below(random, 5) == 0)
            text_add(text, "G1 Z-1\n");
        if (fabs(turn) < 1) {
            text_addf(text, "G1 X%.8f Y%.8f\n", length * cos(heading), length * sin(heading));
            continue;
        }
        double left = copysign(radius, turn), a = -left * sin(heading), b = left * cos(heading);
        heading += turn;
        text_addf(text, "G%d X%.8f Y%.8f I%.8f J%.8f\n", turn > 0 ? 3 : 2, a + left * sin(heading),
                  b - left * cos(heading), a, b);
    }
    text_add(text, "G40\nG1 X10 Y10\nM2\n");
}
