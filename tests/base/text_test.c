// Reading numbers, against the C library.
#include "support/support.h"

#include <stdio.h>

static void add_digits(Text *text, Random *random, int count) {
    for (int i = 0; i < count; i++)
        text_addf(text, "%d", random_below(random, 10));
}

Test(text, numbers_read_as_strtod_reads_them) {
    Random random = {1};
    for (int i = 0; i < 50000; i++) {
        Text text = {0};
        text_add(&text, (const char *[]){"", "-", "+"}[random_below(&random, 3)]);
        int whole = random_below(&random, 12);
        add_digits(&text, &random, whole);
        if (whole == 0 || random_below(&random, 4)) {
            text_add(&text, ".");
            add_digits(&text, &random, (whole == 0) + random_below(&random, 14));
        }
        if (i % 3 == 0)
            text_addf(&text, "%c%+d", "eE"[i % 2],
                      random_below(&random, i % 5 ? 60 : 580) - (i % 5 ? 30 : 290));
        double got = NAN, want = strtod(text.chars, NULL);
        if (scan_number(text.chars, &got) != text.chars + text.length || got != want)
            cr_assert_fail("%s reads as %.17g, not %.17g", text.chars, got, want);
        text_free(&text);
    }
}

Test(text, only_finite_decimals_are_numbers) {
    const char *others[] = {"",      " ",    ".",   "-",     "e5",  "nan", "inf",
                            "1e999", "0x10", "1,5", "1.2.3", "1 2", "5mm", "1e"};
    double value = 0;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_assert(!parse_number(others[i], &value), "%s", others[i]);
    cr_assert(parse_number(" 5.\t", &value) && value == 5);
}

Test(text, a_plain_number_leaves_the_e_word) {
    double value = 0;
    cr_assert_str_eq(scan_plain_number("1.5E3", &value), "E3");
    cr_assert(value == 1.5);
}

Test(text, printable_text_keeps_only_sound_characters) {
    char text[] = "é\x1b[0m\n\xff\xc0\xaf\xed\xa0\x80µ";
    text_make_printable(text);
    cr_assert_str_eq(text, "é?[0m???????µ");
}

Test(text, long_formats_are_whole) {
    Text text = {0};
    text_addf(&text, "%s%1000d", "a", 7);
    cr_assert(text.length == 1001 && strlen(text.chars) == 1001 && text.chars[1000] == '7');
    text_free(&text);
}

Test(text, edit_distance) {
    cr_assert_eq(edit_distance("kitten", "SITTING"), 3);
    cr_assert_eq(edit_distance("", "abc"), 3);
}
