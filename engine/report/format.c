#include "report/format.h"

#include "report/loads/loads_report.h"
#include "report/maps.h"

#include <stdio.h>
#include <string.h>

Numeral quantity(double value, const char *unit) {
    return numeral(value, strcmp(unit, "µm") == 0 ? 2 : 3);
}

Numeral against_limit(double value, double limit) {
    Numeral result = numeral(value, 4);
    if (value != limit && fabs(value - limit) < 0.01 * fabs(limit)) {
        int digits = (int)ceil(log10(fabs(limit / (value - limit)))) + 2;
        snprintf(result.text, sizeof result.text, "%.*g", clamp_int(digits, 3, 17), value);
    }
    return result;
}

Numeral duration(double minutes) {
    Numeral result = {"n/a"};
    double seconds = round(minutes * 60), whole_minutes = round(minutes);
    if (seconds < 60)
        snprintf(result.text, sizeof result.text, "%.*f s", seconds < 10, minutes * 60);
    else if (seconds < 3600)
        snprintf(result.text, sizeof result.text, "%.0f min %02.0f s", floor(seconds / 60),
                 fmod(seconds, 60));
    else if (isfinite(minutes))
        snprintf(result.text, sizeof result.text, "%.6g h %02.0f min", floor(whole_minutes / 60),
                 fmod(whole_minutes, 60));
    return result;
}

const char *collision_name(CollisionKind kind) {
    return kind == COLLISION_RAPID ? "rapid" : kind == COLLISION_SHANK ? "shank" : "holder";
}

const char *engine_name(const Job *job) {
    return job->voxel ? "voxel" : "heightfield";
}

bool has_gouge(const Measurement *measurement) {
    return measurement->gouge_um.max >= 0.05;
}

Travel total_travel(const Machining *machining) {
    Travel total = {0};
    for (size_t i = 0; i < machining->operations.count; i++) {
        const Travel *travel = &machining->operations.items[i].travel;
        total.cut_length += travel->cut_length;
        total.rapid_length += travel->rapid_length;
        total.time_min += travel->time_min;
        total.retracts += travel->retracts;
    }
    return total;
}

static double to_hundredths(double value) {
    return round(value * 100) / 100 + 0.0; // adding zero turns -0 into 0
}

void describe_site(Text *text, const Machining *machining, Site site) {
    text_addf(text, "X%.2f Y%.2f Z%.2f", to_hundredths(site.at.x), to_hundredths(site.at.y),
              to_hundredths(site.at.z));
    if (site.move >= machining->path.count)
        return;
    uint32_t line = machining->path.items[site.move].line;
    if (line)
        text_addf(text, ", line %u", line);
    else if (machining->operations.count > 1)
        text_addf(text, ", %s", machining_operation(machining, site.move)->name);
}

void describe_verdict(Text *text, const Outcome *outcome) {
    size_t count = outcome->limits.count, failed = 0, collisions = outcome->collisions.count;
    for (size_t i = 0; i < count; i++)
        failed += !outcome->limits.items[i].passed;
    text_add(text, !outcome->passed ? "FAILED: " : count ? "PASSED: " : "DONE: ");
    if (count == 0)
        text_add(text, "no limits were set");
    else if (count == 1)
        text_add(text, failed ? "the limit is not met" : "the limit holds");
    else if (failed)
        text_addf(text, "%zu of %zu limits %s not met", failed, count, failed == 1 ? "is" : "are");
    else
        text_addf(text, "%s limits hold", count == 2 ? "both" : "all");
    if (collisions)
        text_addf(text, "; %zu COLLISION%s", collisions, collisions == 1 ? "" : "S");
}

static Text *add_finding(Findings *findings, const char *label) {
    Finding *finding = &findings->items[findings->count++];
    finding->label = label;
    return &finding->text;
}

static void add_worst(Text *text, const Job *job, const Statistic *statistic, const char *unit) {
    text_addf(text, "%s %s at ", quantity(statistic->max, unit).text, unit);
    describe_site(text, &job->machining, statistic->highest);
}

// With no part, the corner of a pocket or the edge of a cliff cannot be told from a ridge between passes.
static bool worst_is_in_doubt(const Job *job, const Measurement *measurement) {
    const Statistic *scallop = &measurement->statistics[MAP_SCALLOP];
    return !job->part && scallop->max > 2 * scallop->mean;
}

static void add_finish(Findings *findings, const Job *job, const Measurement *measurement, MapId map) {
    const Statistic *statistic = &measurement->statistics[map];
    const char *unit = map_infos[map].unit;
    if (isnan(statistic->max)) {
        if (map == MAP_SCALLOP)
            text_add(add_finding(findings, map_label(map)), "none: no two passes meet in a ridge");
        return;
    }
    Text *text = add_finding(findings, map_label(map));
    if (worst_is_in_doubt(job, measurement)) {
        text_addf(text, "mean %s %s; 95 %% up to %s; highest %s", quantity(statistic->mean, unit).text, unit,
                  quantity(statistic->p95, unit).text, quantity(statistic->max, unit).text);
        return;
    }
    text_add(text, "worst ");
    add_worst(text, job, statistic, unit);
    text_addf(text, "; mean %s", quantity(statistic->mean, unit).text);
}

static void add_doubtful_worst(Findings *findings, const Job *job, const Measurement *measurement) {
    Text *text = add_finding(findings, "Highest ridge");
    text_add(text, "at ");
    describe_site(text, &job->machining, measurement->statistics[MAP_SCALLOP].highest);
    text_add(text, "; with no part, it may be a corner or a cliff");
}

static void add_range(Findings *findings, const Measurement *measurement, MapId map) {
    const Statistic *statistic = &measurement->statistics[map];
    const char *unit = map_infos[map].unit;
    if (!isnan(statistic->max))
        text_addf(add_finding(findings, map_label(map)), "%s to %s %s; mean %s",
                  quantity(statistic->min, unit).text, quantity(statistic->max, unit).text, unit,
                  quantity(statistic->mean, unit).text);
}

static void add_gouge_and_rest(Findings *findings, const Job *job, const Measurement *measurement) {
    if (!job->part) {
        text_add(add_finding(findings, "Gouge, rest"), "unknown without a part; add one with --part");
        return;
    }
    Text *gouge = add_finding(findings, "Gouge");
    if (has_gouge(measurement))
        add_worst(gouge, job, &measurement->gouge_um, "µm");
    else
        text_add(gouge, "none");
    Text *rest = add_finding(findings, "Rest material");
    if (!(measurement->rest.area_mm2 > 0)) {
        text_add(rest, "none");
        return;
    }
    text_addf(rest, "%s mm², up to %s mm at ", numeral(measurement->rest.area_mm2, 3).text,
              quantity(measurement->rest.max_mm, "mm").text);
    describe_site(rest, &job->machining, measurement->rest.highest);
}

static void add_doubt(Text *text, const Measurement *measurement, double area) {
    text_addf(text, "%s mm², %s %% of what was cut", numeral(area, 3).text,
              numeral(100 * area / measurement->cut_area_mm2, 1).text);
}

static void add_doubts(Findings *findings, const Job *job, const Measurement *measurement) {
    if (measurement->rubbing_area_mm2 > 0) {
        Text *text = add_finding(findings, "Tip rubs");
        add_doubt(text, measurement, measurement->rubbing_area_mm2);
        text_addf(text, ", below %g m/min", job_specimen(job).rubbing_speed);
    }
    if (measurement->unfitted_area_mm2 > 0) {
        Text *text = add_finding(findings, "Outside the fit");
        add_doubt(text, measurement, measurement->unfitted_area_mm2);
        text_add(text, "; the empirical Ra there is a guess");
    }
}

static void add_loads(Findings *findings, const Job *job) {
    const Loads *loads = job->loads;
    for (LoadQuantity k = 0; k < LOAD_QUANTITIES; k++)
        if (k != LOAD_TORQUE && !isnan(loads_peak(loads, k)))
            add_worst(add_finding(findings, load_infos[k].title), job,
                      &(Statistic){.max = loads->peaks[k].max, .highest = loads->peaks[k].highest},
                      load_infos[k].unit);
    if (loads)
        describe_material(add_finding(findings, "Material"), loads->material);
}

static void add_time(Findings *findings, const Machining *machining) {
    Travel travel = total_travel(machining);
    Text *text = add_finding(findings, "Machining time");
    text_add(text, isnan(travel.time_min) ? "unknown without a feed" : duration(travel.time_min).text);
    text_addf(text, "; %s m cutting, %s m rapid", numeral(travel.cut_length / 1000, 3).text,
              numeral(travel.rapid_length / 1000, 3).text);
}

static void add_collisions(Findings *findings, const Job *job, const Collisions *collisions) {
    if (!collisions->count)
        return;
    const Collision *first = &collisions->items[0];
    Text *text = add_finding(findings, "Collision");
    text_addf(text, "%s%s, at ", collisions->count > 1 ? "first: " : "", collision_name(first->kind));
    describe_site(text, &job->machining, (Site){first->at, first->move});
}

Findings findings_of(const Job *job, const Outcome *outcome) {
    const Measurement *measurement = &outcome->measurement;
    Findings findings = {0};
    add_collisions(&findings, job, &outcome->collisions);
    if (!(measurement->cut_area_mm2 > 0))
        text_add(
            add_finding(&findings, "No cut surface"),
            "the cuts miss the stock or go right through it; check the stock, the region and the origin");
    for (MapId map = 0; map < MAP_COUNT; map++)
        if (map_style(map).summary == SUMMARY_WORST)
            add_finish(&findings, job, measurement, map);
    if (worst_is_in_doubt(job, measurement))
        add_doubtful_worst(&findings, job, measurement);
    if (measurement->step_mm.max > 0.0005)
        add_worst(add_finding(&findings, "Highest step"), job, &measurement->step_mm, "mm");
    for (MapId map = 0; map < MAP_COUNT; map++)
        if (map_style(map).summary == SUMMARY_RANGE)
            add_range(&findings, measurement, map);
    add_doubts(&findings, job, measurement);
    add_gouge_and_rest(&findings, job, measurement);
    if (measurement->wall_area_mm2 >= 0.01)
        text_addf(add_finding(&findings, "Not measured"), "%s mm² of walls; --set engine=voxel measures them",
                  numeral(measurement->wall_area_mm2, 2).text);
    add_loads(&findings, job);
    add_time(&findings, &job->machining);
    return findings;
}

void findings_free(Findings *findings) {
    for (size_t i = 0; i < findings->count; i++)
        text_free(&findings->items[i].text);
}

const char *depth_note(const Job *job, const Measurement *measurement) {
    Box3 stock = job->stock.box;
    for (size_t i = 0; i < measurement->operation_count; i++)
        if (measurement->operations[i].depth.max > stock.max.z - stock.min.z)
            return "Depth is along the surface's normal, so on a wall it runs sideways and may exceed the "
                   "stock's height.";
    return NULL;
}
