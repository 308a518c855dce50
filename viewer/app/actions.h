// Everything that a key or a button does. One table serves the keys, the buttons and the help.
#pragma once

#include "app/app.h"

typedef struct {
    const char *group, *key, *label, *help; // `label` is that of its button, if it has one
    void (*act)(App *app, int argument);    // NULL for what the mouse does, which is listed for the help
    int argument;
} Action;

// Ended by one with no key.
extern const Action actions[];

// Keys are named as in the table, in any letter case. NULL if none has the key.
const Action *action_with_key(const char *key);
void app_press(App *app, const char *key);
