// Building a request, argument by argument. Running out of memory is reported when it is executed.
#include "commands/options/request.h"

#include <string.h>

cuspmap_request *cuspmap_request_new(const char *command) {
    Request *request = calloc(1, sizeof *request);
    if (request) {
        request->command = strdup(command);
        request->failed = !request->command;
    }
    return request;
}

void cuspmap_request_add(cuspmap_request *request, const char *option, const char *value) {
    if (!request)
        return;
    Argument argument = {option ? strdup(option) : NULL, strdup(value ? value : "")};
    if ((option && !argument.option) || !argument.value || !array_push(&request->arguments, argument)) {
        free(argument.option);
        free(argument.value);
        request->failed = true;
    }
}

void cuspmap_request_watch(cuspmap_request *request, cuspmap_progress *progress, void *user) {
    if (!request)
        return;
    request->progress = progress;
    request->user = user;
}

void cuspmap_request_free(cuspmap_request *request) {
    if (!request)
        return;
    for (size_t i = 0; i < request->arguments.count; i++) {
        free(request->arguments.items[i].option);
        free(request->arguments.items[i].value);
    }
    array_free(&request->arguments);
    free(request->command);
    free(request);
}
