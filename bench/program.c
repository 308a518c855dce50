// How fast a plain finishing program is read, at the usual size and at ten times that.
#include "nc/program.h"
#include "io/input.h"

#include <stdio.h>
#include <time.h>

static Text wave_program(int passes) {
    Text text = {0};
    text_add(&text, "G21 G90 G17\nG0 X0 Y0 Z5\nF1000\n");
    for (int pass = 0; pass < passes; pass++)
        for (int i = 0; i <= 400; i++) {
            double x = (pass % 2 ? 400 - i : i) / 4.0, y = pass / 2.0;
            text_addf(&text, "G1 X%g Y%g Z%.6f\n", x, y, -5 + 3 * sin(x / 8) * cos(y / 10));
        }
    text_add(&text, "M2\n");
    return text;
}

static double reading_seconds(const Text *source) {
    Task task = {0};
    Text text = {0};
    Program program = {0};
    text_add_bytes(&text, source->chars, source->length);
    clock_t start = clock();
    bool ok = input_decode(&task, "wave.nc", &text) &&
              program_parse(&task, "wave.nc", &text, &(ProgramOptions){0}, &program);
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    program_free(&program);
    text_free(&text);
    task_free(&task);
    return ok ? seconds : NAN;
}

int main(void) {
    for (int passes = 201; passes <= 2010; passes *= 10) {
        Text text = wave_program(passes);
        double best = INFINITY;
        for (int i = 0; i < 7; i++)
            best = min(best, reading_seconds(&text));
        printf("read %d lines of G-code, CPU time\t%.1f\tms\n", passes * 401, best * 1000);
        text_free(&text);
    }
    return 0;
}
