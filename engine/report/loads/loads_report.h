// The loads in a run's report. All of these need a job that has loads.
#pragma once

#include "forces/loads.h"
#include "io/json.h"
#include "plot/canvas.h"
#include "report/format.h"

// The model, its coefficients and their source.
json_t *material_json(const Material *material);

// "steel-p20, Kienzle model; good to about a factor of two".
ShortText material_text(const Material *material);

// Writes loads.csv, which has a row for each move.
bool loads_write_csv(Task *task, const Job *job, const char *folder);

// The highest value in each of `count` equal spans of the job's time, as (minutes, value). NaN where unknown.
void loads_series(const Job *job, LoadQuantity quantity, Vec2 *points, size_t count);

// Force, power and deflection against time, with the scene's limits. Opens the canvas.
bool loads_draw(const Job *job, Canvas *canvas);
