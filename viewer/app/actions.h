// Everything that a key or a button does. One table serves the keys, the buttons and the help.
#pragma once

#include "app/app.h"

typedef struct {
    const char *group, *key, *label, *help; // `label` is that of its button, if it has one
    // At most one is set. What the mouse does has neither, and is listed only for the help.
    void (*act)(App *app);
    void (*act_with)(App *app, int argument);
    int argument;
} Action;

// Ended by one with no key.
extern const Action actions[];

// Keys are named as in the table, in any letter case. NULL if none has the key.
const Action *action_with_key(const char *key);
void app_press(App *app, const char *key);
