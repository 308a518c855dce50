#include "io/fields.h"

#include <stdarg.h>
#include <stdio.h>

void complaint_set(Complaint *complaint, const char *key, const char *format, ...) {
    complaint->key = key;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint->message, sizeof complaint->message, format, arguments);
    va_end(arguments);
}
