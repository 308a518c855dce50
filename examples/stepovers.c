// Runs a scene at three step-overs, and prints each report as JSON.
//
//     cc stepovers.c $(pkg-config --cflags --libs cuspmap) -o stepovers && ./stepovers dome.yaml
#include <cuspmap.h>

#include <stdio.h>

static cuspmap_status simulate(const char *scene, const char *stepover) {
    cuspmap_request *request = cuspmap_request_new("run");
    cuspmap_request_add(request, NULL, scene);
    cuspmap_request_add(request, "stepover", stepover);
    cuspmap_request_add(request, "no-images", NULL);

    cuspmap_error error;
    cuspmap_result *result = cuspmap_execute(request, &error);
    if (result)
        puts(cuspmap_result_json(result));
    else if (error.line)
        fprintf(stderr, "%s:%ld: %s\n", error.file, error.line, error.message);
    else
        fprintf(stderr, "%s: %s\n", *error.file ? error.file : "stepovers", error.message);
    cuspmap_result_free(result);
    cuspmap_request_free(request);
    return error.status;
}

int main(int count, char **arguments) {
    if (count != 2) {
        fputs("usage: stepovers SCENE\n", stderr);
        return CUSPMAP_BAD_INPUT;
    }
    const char *stepovers[] = {"0.2", "0.4", "0.8"};
    cuspmap_status status = CUSPMAP_OK;
    for (size_t i = 0; i < sizeof stepovers / sizeof *stepovers && status == CUSPMAP_OK; i++)
        status = simulate(arguments[1], stepovers[i]);
    return (int)status;
}
