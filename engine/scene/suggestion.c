#include "scene/suggestion.h"

#include "base/text.h"
#include "math/vec.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

void suggestion_offer(Suggestion *suggestion, const char *word) {
    size_t used = strlen(suggestion->all), given = strlen(suggestion->given);
    snprintf(suggestion->all + used, sizeof suggestion->all - used, "%s%s", used ? ", " : "", word);
    // "scallop" for scallop_um is a near miss, however long the rest.
    bool begins = given >= 2 && strncasecmp(word, suggestion->given, given) == 0;
    int distance = begins ? 1 : edit_distance(suggestion->given, word);
    // Two edits make another short word: "speed" is no slip for "feed".
    if (distance <= max_int(1, max_int((int)given, (int)strlen(word)) / 3) &&
        (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = word;
        suggestion->distance = distance;
    }
}

bool fail_with_suggestion(Task *task, Where where, const char *owner, const char *fault,
                          const Suggestion *suggestion) {
    if (suggestion->nearest)
        return fail_input(task, where, "%s %s \"%.80s\"; did you mean %s?", owner, fault, suggestion->given,
                          suggestion->nearest);
    return fail_input(task, where, "%s %s \"%.80s\"; use one of %s", owner, fault, suggestion->given,
                      suggestion->all);
}
