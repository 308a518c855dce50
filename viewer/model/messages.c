#include "model/messages.h"

enum { NOTICE_SECONDS = 6 };

void notify(Messages *messages, const char *format, ...) {
    print_arguments(messages->notice, format);
    messages->notice_seconds = NOTICE_SECONDS;
}

void notify_saved(Messages *messages, const char *path, const cuspmap_error *error) {
    if (error->status == CUSPMAP_OK)
        notify(messages, "Saved %s", path);
    else
        messages->error = *error;
}

void error_or_memory(cuspmap_error *error) {
    if (error->status == CUSPMAP_OK)
        *error = (cuspmap_error){CUSPMAP_SYSTEM_FAILURE, 0, "", "out of memory; close other programs"};
}
