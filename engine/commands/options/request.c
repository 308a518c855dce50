// Looking options up in a request, and reading their numbers.
#include "commands/options/request.h"

#include <string.h>

static bool is_use_of(const Argument *argument, const char *option) {
    return option && argument->option ? strcmp(argument->option, option) == 0 : option == argument->option;
}

const char *request_value(const Request *request, const char *option, size_t index) {
    for (size_t i = 0; i < request->arguments.count; i++)
        if (is_use_of(&request->arguments.items[i], option) && index-- == 0)
            return request->arguments.items[i].value;
    return NULL;
}

const char *request_text(const Request *request, const char *option, const char *otherwise) {
    for (size_t i = request->arguments.count; i-- > 0;)
        if (is_use_of(&request->arguments.items[i], option))
            return request->arguments.items[i].value;
    return otherwise;
}

bool request_number(Task *task, const Request *request, const char *option, double least, double most,
                    double *value) {
    const char *text = request_text(request, option, NULL);
    if (text && !option_numbers(task, option, text, value, 1))
        return false;
    if (text && (*value < least || *value > most))
        return fail_input(task, NOWHERE, "--%s %s is out of range; give a value from %g to %g", option, text,
                          least, most);
    return true;
}

bool option_numbers(Task *task, const char *option, const char *text, double *values, size_t count) {
    const char *at = text;
    for (size_t i = 0; i < count && at; i++) {
        at = scan_number(at + strspn(at, " "), &values[i]);
        if (at)
            at += strspn(at, " ");
        if (at && *at++ != (i + 1 < count ? ',' : '\0'))
            at = NULL;
    }
    if (!at && count == 1)
        return fail_input(task, NOWHERE,
                          "--%s %s is not a number; write it like 0.25, with a decimal point and no unit",
                          option, text);
    return at || fail_input(task, NOWHERE,
                            "cannot read --%s %s; give %zu numbers between commas, with decimal points",
                            option, text, count);
}
