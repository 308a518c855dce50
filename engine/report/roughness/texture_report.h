// What `texture` hands back: JSON, a summary, figures and exports.
#pragma once

#include "finish/texture/texture.h"
#include "report/report.h"

json_t *texture_json(const Machining *machining, const Texture *texture);
void texture_print(Text *text, const Job *job, const Texture *texture);

// Writes the plan's figures and exports.
bool texture_write(Task *task, const Machining *machining, const Texture *texture, const ReportPlan *plan);
