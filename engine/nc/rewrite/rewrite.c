// Copies the program line by line, and keeps track of the F and S that the control then holds. Before any
// line that might depend on them unseen, such as a cycle, a call or a tool change, it puts back the
// program's own.
#include "nc/rewrite/rewrite.h"

#include "nc/rewrite/division.h"
#include "nc/tolerances.h"

#include <stdio.h>

const char *const lock_names[LOCK_COUNT] = {
    [LOCK_CYCLE] = "drilling, tapping or probing cycle",
    [LOCK_REPEATED] = "loop or subroutine",
    [LOCK_COMPENSATED] = "cutter compensation",
    [LOCK_COMPUTED] = "parameters or expressions",
    [LOCK_OPTIONAL] = "block delete",
    [LOCK_UNPLACED] = "unknown position",
    [LOCK_NO_FEED] = "no feed stated",
    [LOCK_OTHER_WORDS] = "other codes on the line",
};

// ---- Which lines may change

static bool feeds(const LineState *state) {
    return state->flags & LINE_MOVES && state->motion != 0;
}

static Lock lock_of(const SourceLine *line, const LineState *state) {
    static const struct {
        unsigned flag;
        Lock lock;
    } causes[] = {
        {LINE_CYCLE, LOCK_CYCLE},       {LINE_REPEATED, LOCK_REPEATED}, {LINE_COMPENSATED, LOCK_COMPENSATED},
        {LINE_COMPUTED, LOCK_COMPUTED}, {LINE_OPTIONAL, LOCK_OPTIONAL}, {LINE_UNPLACED, LOCK_UNPLACED}};
    if (!feeds(state))
        return LOCK_NONE;
    if (state->motion > 3)
        return LOCK_CYCLE;
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (state->flags & causes[i].flag)
            return causes[i].lock;
    uint32_t others = line->letters & ~words_of("NGXYZIJKRPFS");
    return !(state->feed > 0)                                   ? LOCK_NO_FEED
           : line->has_other_text || line->sets_modes || others ? LOCK_OTHER_WORDS
                                                                : LOCK_NONE;
}

uint8_t *rewrite_locks(const Source *source, const Program *program) {
    uint8_t *locks = calloc(program->lines.count + 1, 1);
    SourceLine line = {.next = source_start(source)};
    for (size_t i = 0; locks && i < program->lines.count; i++) {
        source_scan(source, line.next, &line);
        locks[i] = (uint8_t)lock_of(&line, &program->lines.items[i]);
    }
    return locks;
}

// ---- Writing lines

typedef struct {
    const Rewrite *rewrite;
    Text *out;
    Rewritten counts;
    SourceLine line;
    size_t end_start, end_stop; // the latest line end, for added lines to copy
    const LineState *before;    // the last line that ran
    double feed, rpm;           // what the control holds, as written; NaN while that is the program's own
    double gear;                // the speed set by hand; NaN until a stop has asked for one
    bool spinning, reverse;
} LineRewriter;

static const char word_order[] = "GXYZIJKRFSM";

static void add_word(const LineRewriter *writer, const WordEdits *words, char letter, bool first) {
    char word[32];
    snprintf(word, sizeof word, "%s%c%s", first || !writer->line.spaced ? "" : " ", letter,
             words->numbers[letter - 'A']);
    source_add(writer->rewrite->source, word, writer->out);
}

static void end_added_line(LineRewriter *writer) {
    source_copy(writer->rewrite->source, writer->end_start, writer->end_stop, writer->out);
    if (writer->end_start == writer->end_stop)
        source_add(writer->rewrite->source, "\n", writer->out);
    writer->counts.added++;
}

static void add_line(LineRewriter *writer, const WordEdits *words) {
    bool first = true;
    for (const char *letter = word_order; *letter; letter++)
        if (*words->numbers[*letter - 'A']) {
            add_word(writer, words, *letter, first);
            first = false;
        }
    if (!first)
        end_added_line(writer);
}

// The letter of the first word from `at` on that is to change, or 0.
static char next_change(const SourceLine *line, const WordEdits *words, size_t at) {
    char next = 0;
    for (const char *letter = word_order; *letter; letter++) {
        size_t start = line->words[*letter - 'A'].start;
        if (*words->numbers[*letter - 'A'] && line->letters & word_bit(*letter) && start >= at &&
            (!next || start < line->words[next - 'A'].start))
            next = *letter;
    }
    return next;
}

static void copy_line(LineRewriter *writer, const WordEdits *words) {
    const Source *source = writer->rewrite->source;
    const SourceLine *line = &writer->line;
    size_t at = line->start;
    for (char letter = 0; (letter = next_change(line, words, at)); at = line->words[letter - 'A'].end) {
        source_copy(source, at, line->words[letter - 'A'].start, writer->out);
        source_add(source, words->numbers[letter - 'A'], writer->out);
    }
    for (const char *letter = word_order; *letter; letter++)
        if (*words->numbers[*letter - 'A'] && !(line->letters & word_bit(*letter))) {
            source_copy(source, at, line->words_end, writer->out);
            at = line->words_end;
            add_word(writer, words, *letter, false);
        }
    writer->counts.changed += at != line->start;
    source_copy(source, at, line->next, writer->out);
}

// ---- Feeds and speeds

// Four significant digits, but every whole one, and never upward.
static double rounded_feed(double feed) {
    double scale = pow(10, clamp(3 - floor(log10(feed)), 0, 6));
    return max(floor(feed * scale * (1 + NC_FLOAT_ROUNDING)), 1) / scale;
}

static double allowed_feed(const LineRewriter *writer, const LineState *state) {
    double most = writer->rewrite->max_feed / state->unit;
    return state->feed_mode == FEED_PER_MINUTE && state->feed > most ? rounded_feed(most) : state->feed;
}

static void set_speed(WordEdits *words, double rpm) {
    words_set(words, 'S', rpm, rpm == floor(rpm) ? 0 : 3);
}

static void stop_for_gear(LineRewriter *writer, double rpm) {
    WordEdits stop = {0}, start = {0};
    if (writer->spinning) {
        words_set(&stop, 'M', 5, 0);
        words_set(&start, 'M', writer->reverse ? 4 : 3, 0);
    }
    add_line(writer, &stop);
    source_add(writer->rewrite->source, textf("M0 (SET THE SPINDLE TO %.0f RPM)", rpm).text, writer->out);
    end_added_line(writer);
    set_speed(&start, rpm);
    add_line(writer, &start);
    writer->rpm = writer->gear = rpm;
    writer->counts.stops++;
}

static void restore(LineRewriter *writer) {
    const LineState *state = writer->before;
    if (!state)
        return;
    WordEdits words = {0};
    if (!isnan(writer->gear) && writer->gear != state->rpm)
        stop_for_gear(writer, state->rpm);
    if (!isnan(writer->rpm) && writer->rpm != state->rpm)
        set_speed(&words, state->rpm);
    if (!isnan(writer->feed) && writer->feed != allowed_feed(writer, state) &&
        state->feed_mode != FEED_INVERSE_TIME)
        words_set(&words, 'F', allowed_feed(writer, state), 6);
    add_line(writer, &words);
    writer->feed = writer->rpm = writer->gear = NAN;
}

// A part of a line with one feed and speed.
typedef struct {
    double feed, rpm, length;
} RateSpan;

// `own` says that the words go on the program's line, whose F and S then take effect if they are left alone.
static void set_rates(LineRewriter *writer, const LineState *state, const Move *move, RateSpan span,
                      double line_length, bool own, WordEdits *words) {
    double ratio = span.feed / move->feed, rpm = span.rpm == move->rpm ? state->rpm : span.rpm;
    if (state->feed_mode == FEED_PER_TURN)
        ratio *= move->rpm / span.rpm;
    else if (state->feed_mode == FEED_INVERSE_TIME && span.length < line_length)
        ratio *= line_length / span.length;
    double feed = fabs(ratio - 1) < NC_SAME_FEED ? state->feed : rounded_feed(state->feed * ratio);
    const LineState *before = writer->before ? writer->before : &(LineState){0};
    if (writer->rewrite->by_hand && rpm != (isnan(writer->gear) ? state->rpm : writer->gear))
        stop_for_gear(writer, rpm);
    double held_feed = own && state->flags & LINE_HAS_FEED ? state->feed
                       : isnan(writer->feed)               ? (own ? state : before)->feed
                                                           : writer->feed;
    double held_rpm = own && state->flags & LINE_HAS_SPEED ? state->rpm
                      : isnan(writer->rpm)                 ? (own ? state : before)->rpm
                                                           : writer->rpm;
    // After a call, the last line of the file that ran need not be the last that the control ran.
    bool unsure = !own && isnan(writer->feed);
    if (feed != held_feed || unsure || (!own && state->feed_mode == FEED_INVERSE_TIME))
        words_set(words, 'F', feed, 6);
    if (rpm != held_rpm || (unsure && rpm != state->rpm))
        set_speed(words, rpm);
    writer->feed = feed;
    writer->rpm = rpm;
}

static double piece_length(const Move *moves, const Rate *rate, const Rate *first) {
    return move_length(&moves[rate->move]) *
           (rate->end - (rate > first && rate[-1].move == rate->move ? rate[-1].end : 0.0));
}

static void write_cut(LineRewriter *writer, const LineState *state, const Rate *first) {
    const Program *program = writer->rewrite->program;
    const Move *moves = program->path.items, *move = &moves[first->move];
    const Rate *end = first;
    double length = 0, done = 0;
    for (; end < writer->rewrite->rates + writer->rewrite->count && moves[end->move].line == move->line;
         end++)
        length += piece_length(moves, end, first);
    LineDivision division;
    // Extra points come before the line's own G words, so those must change nothing.
    const LineState *before = !writer->line.sets_frame ? state : isnan(writer->feed) ? NULL : writer->before;
    bool divisible = !program->z_inverted && division_start(&division, &writer->line, state, before,
                                                            move->from, moves[end[-1].move].to);
    bool divided = false;
    RateSpan span = {INFINITY, INFINITY, 0};
    writer->reverse = move->flags & MOVE_REVERSE;
    for (const Rate *rate = first; rate < end; rate++) {
        double piece = piece_length(moves, rate, first);
        span = (RateSpan){min(span.feed, rate->feed), min(span.rpm, rate->rpm), span.length + piece};
        done += piece;
        // Only the ends of an arc's chords lie on it.
        if (!divisible || rate + 1 == end || (rate[1].feed == span.feed && rate[1].rpm == span.rpm) ||
            min(span.length, length - done) < NC_SHORTEST_DIVISION || (state->motion > 1 && rate->end < 1))
            continue;
        WordEdits words = {0};
        division_add(&division, vec3_lerp(moves[rate->move].from, moves[rate->move].to, rate->end), &words);
        set_rates(writer, state, move, span, length, false, &words);
        add_line(writer, &words);
        span = (RateSpan){INFINITY, INFINITY, 0};
        divided = true;
    }
    WordEdits words = {0};
    if (divided)
        division_finish(&division, &words);
    set_rates(writer, state, move, span, length, true, &words);
    copy_line(writer, &words);
}

static void write_other(LineRewriter *writer, const LineState *state, Lock lock) {
    const SourceLine *line = &writer->line;
    unsigned doubts = LINE_REPEATED | LINE_COMPUTED | LINE_OPTIONAL;
    bool ran = state->flags & LINE_RUN,
         closes = line->has_other_text && writer->rewrite->source->chars[line->start] == '%';
    if (!closes && (lock != LOCK_NONE || line->has_other_text || line->may_use_rates ||
                    state->flags & doubts || (line->letters && !ran)))
        restore(writer);
    WordEdits words = {0};
    if (state->flags & LINE_HAS_FEED && !line->has_other_text) {
        writer->feed = allowed_feed(writer, state) == state->feed ? NAN : allowed_feed(writer, state);
        if (!isnan(writer->feed))
            words_set(&words, 'F', writer->feed, 6);
    }
    if (state->flags & LINE_HAS_SPEED)
        writer->rpm = NAN;
    copy_line(writer, &words);
}

// The first rate of each line that cuts.
static const Rate **index_rates(const Rewrite *rewrite) {
    const Rate **firsts = (const Rate **)calloc(rewrite->program->lines.count + 1, sizeof *firsts);
    for (size_t i = rewrite->count; firsts && i-- > 0;)
        firsts[rewrite->program->path.items[rewrite->rates[i].move].line] = &rewrite->rates[i];
    return firsts;
}

Rewritten rewrite_program(const Rewrite *rewrite, Text *out) {
    const Source *source = rewrite->source;
    LineRewriter writer = {rewrite,     out,        .line.next = source_start(source),
                           .feed = NAN, .rpm = NAN, .gear = NAN};
    const Rate **firsts = index_rates(rewrite);
    out->failed |= !firsts;
    source_copy(source, 0, writer.line.next, out);
    bool ended = false;
    for (size_t i = 0; firsts && i < rewrite->program->lines.count; i++) {
        const LineState *state = &rewrite->program->lines.items[i];
        const SourceLine *line = &writer.line;
        source_scan(source, line->next, &writer.line);
        if (line->end < source->count && source->chars[line->end]) {
            writer.end_start = line->end;
            writer.end_stop = line->next;
        }
        if (ended && !(state->flags & LINE_RUN))
            source_copy(source, line->start, line->next, out);
        else if (feeds(state) && rewrite->locks[i] == LOCK_NONE && firsts[i + 1])
            write_cut(&writer, state, firsts[i + 1]);
        else
            write_other(&writer, state, rewrite->locks[i]);
        if (!(state->flags & LINE_RUN))
            continue;
        writer.before = state;
        writer.spinning = line->starts_spindle || (writer.spinning && !line->stops_spindle);
        ended = line->ends_program;
        if (ended) // what follows are subroutines, which run with what their caller has put back
            writer.feed = writer.rpm = writer.gear = NAN;
    }
    source_copy(source, writer.line.next, source->count, out);
    free((void *)firsts);
    return writer.counts;
}
