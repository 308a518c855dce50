#include "nc/frames.h"

// From the first frame to another. An axis that the program has not set is taken to agree with the first.
static Vec3 frame_shift(const Frames *frames, int index) {
    const WorkFrame *frame = &frames->work[index];
    return select_axes(frames->anchored ? frame->given : 0, vec3_sub(frame->origin, frames->anchor.origin),
                       (Vec3){0});
}

void frames_update(Frames *frames) {
    const WorkFrame *frame = &frames->work[frames->active];
    unsigned untouched = frames->active == frames->first ? ~frame->given : 0;
    unsigned sure = (frame->given & frames->anchor.given) | frame->relative | untouched;
    frames->doubtful = frames->anchored && (sure & AXES_ALL) != AXES_ALL;
    frames->offset = vec3_add(frame_shift(frames, frames->active), vec3_add(frames->local, frames->preset));
}

void frames_anchor(Frames *frames) {
    frames->anchored = true;
    frames->first = frames->active;
    frames->anchor = frames->work[frames->active];
}

void frames_select(Frames *frames, Motion *motion, int index) {
    assert(index >= 0 && index < FRAME_COUNT);
    if (!frames->anchored && index != frames->active)
        motion->place.known = 0;
    frames->active = index;
    frames_update(frames);
}

void frames_set_origin(Frames *frames, Motion *motion, int index, Place origin, bool adds) {
    assert(index >= 0 && index < FRAME_COUNT);
    WorkFrame *frame = &frames->work[index];
    frame->origin =
        select_axes(origin.known, vec3_add(origin.at, adds ? frame->origin : (Vec3){0}), frame->origin);
    if (adds && frames->anchored && index == frames->first)
        frame->relative |= origin.known & ~frame->given;
    if (!adds)
        frame->relative &= ~origin.known;
    frame->given |= origin.known;
    if (!frames->anchored && index == frames->active)
        motion->place.known &= ~origin.known;
    frames_update(frames);
}

// Where the tool's position is unknown, the reading tells it: the operator has put the tool there.
static void learn_position(const Frames *frames, Motion *motion, Place reading) {
    unsigned learnt = reading.known & ~motion->place.known;
    if (learnt && frames->anchored)
        guess(motion->reader, "the origin is set from a position that the program does not give; it is taken "
                              "to stay where it was on the part");
    motion->place.at = select_axes(learnt, vec3_add(reading.at, frames->offset), motion->place.at);
    motion->place.known |= learnt;
}

void frames_touch_off(Frames *frames, Motion *motion, int index, Place reading) {
    WorkFrame *frame = &frames->work[index];
    if (!frames->anchored) {
        frame->given &= ~reading.known;
        if (index != frames->active)
            return;
        motion->place.known &= ~reading.known;
    }
    learn_position(frames, motion, reading);
    if (!frames->anchored)
        return;
    Vec3 written = vec3_add(reading.at, vec3_add(frames->local, frames->preset));
    reading.at = vec3_add(frames->anchor.origin, vec3_sub(motion->place.at, written));
    frames_set_origin(frames, motion, index, reading, false);
    frame->relative |= reading.known;
    frames_update(frames);
}

void frames_preset(Frames *frames, Motion *motion, Place reading) {
    learn_position(frames, motion, reading);
    Vec3 change = vec3_sub(motion->place.at, vec3_add(reading.at, frames->offset));
    frames->preset = select_axes(reading.known, vec3_add(frames->preset, change), frames->preset);
    frames->saved_preset = frames->preset;
    frames_update(frames);
}
