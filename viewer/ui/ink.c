#include "ui/ink.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void add_quad(Ink *ink, const InkVertex corners[4]) {
    InkVertex six[] = {corners[0], corners[1], corners[2], corners[0], corners[2], corners[3]};
    buffer_add(&ink->vertices, six, sizeof six);
}

static InkVertex vertex_at(double x, double y, double u, double v, Rgba colour) {
    return (InkVertex){(float)x, (float)y, (float)u, (float)v, colour};
}

// Both rectangles are in pixels: of the screen, and of the atlas.
static void add_patch(Ink *ink, Rect to, Rect from, Rgba colour) {
    if (to.w > 0 && to.h > 0)
        add_quad(ink,
                 (InkVertex[]){vertex_at(to.x, to.y, from.x, from.y, colour),
                               vertex_at(to.x + to.w, to.y, from.x + from.w, from.y, colour),
                               vertex_at(to.x + to.w, to.y + to.h, from.x + from.w, from.y + from.h, colour),
                               vertex_at(to.x, to.y + to.h, from.x, from.y + from.h, colour)});
}

// A place in the atlas that is fully covered.
static Rect solid(Ink *ink) {
    const Glyph *disc = glyphs_disc(ink->glyphs, 4);
    return (Rect){disc->x + 4, disc->y + 4, 0, 0};
}

static Rect snapped(const Ink *ink, Rect rect) {
    double x = round(rect.x * ink->density), y = round(rect.y * ink->density);
    return (Rect){x, y, round((rect.x + rect.w) * ink->density) - x,
                  round((rect.y + rect.h) * ink->density) - y};
}

void ink_box(Ink *ink, Rect rect, Rgba colour) {
    add_patch(ink, snapped(ink, rect), solid(ink), colour);
}

void ink_rounded(Ink *ink, Rect rect, double radius, Rgba colour) {
    Rect box = snapped(ink, rect), fill = solid(ink);
    double r = floor(clamp(radius * ink->density, 0, fmax(fmin(box.w, box.h) / 2, 0)));
    const Glyph *disc = glyphs_disc(ink->glyphs, (int)r);
    for (int corner = 0; corner < 4; corner++) {
        int right = corner & 1, low = corner >> 1;
        add_patch(ink, (Rect){box.x + right * (box.w - r), box.y + low * (box.h - r), r, r},
                  (Rect){disc->x + right * r, disc->y + low * r, r, r}, colour);
    }
    add_patch(ink, (Rect){box.x + r, box.y, box.w - 2 * r, r}, fill, colour);
    add_patch(ink, (Rect){box.x, box.y + r, box.w, box.h - 2 * r}, fill, colour);
    add_patch(ink, (Rect){box.x + r, box.y + box.h - r, box.w - 2 * r, r}, fill, colour);
}

void ink_disc(Ink *ink, Vec2 centre, double radius, Rgba colour) {
    ink_rounded(ink, (Rect){centre.x - radius, centre.y - radius, 2 * radius, 2 * radius}, radius, colour);
}

// A solid core, and on each side a pixel that fades out.
void ink_line(Ink *ink, Vec2 from, Vec2 to, double width, Rgba colour) {
    double k = ink->density, length = hypot(to.x - from.x, to.y - from.y), core = fmax(width * k - 1, 0) / 2;
    if (!(length > 0))
        return;
    Vec2 side = {(from.y - to.y) / length, (to.x - from.x) / length};
    Rect fill = solid(ink);
    double offsets[] = {-core - 1, -core, core, core + 1};
    for (int band = 0; band < 3; band++) {
        InkVertex corners[4];
        for (int i = 0; i < 4; i++) {
            int edge = band + i / 2;
            Vec2 end = i == 0 || i == 3 ? from : to;
            corners[i] = vertex_at(end.x * k + side.x * offsets[edge], end.y * k + side.y * offsets[edge],
                                   fill.x, fill.y, faded(colour, edge == 1 || edge == 2));
        }
        if (band != 1 || core > 0)
            add_quad(ink, corners);
    }
}

void ink_ring(Ink *ink, Vec2 centre, double radius, double width, Rgba colour) {
    enum { SIDES = 24 };
    for (int i = 0; i < SIDES; i++) {
        double a = 2 * PI * (i - 0.05) / SIDES, b = 2 * PI * (i + 1.05) / SIDES;
        ink_line(ink, (Vec2){centre.x + radius * cos(a), centre.y + radius * sin(a)},
                 (Vec2){centre.x + radius * cos(b), centre.y + radius * sin(b)}, width, colour);
    }
}

// The end of as much of the text as fits in `room` points, whose width it gives.
static const char *fitting(Ink *ink, Face face, const char *text, double room, double *width) {
    *width = 0;
    for (const char *next = text; *next; text = next) {
        double advance = glyphs_find(ink->glyphs, face, next_character(&next), 0)->advance / ink->density;
        if (*width + advance > room + 0.01)
            break;
        *width += advance;
    }
    return text;
}

double ink_width(Ink *ink, Face face, const char *text) {
    double width = 0;
    fitting(ink, face, text, INFINITY, &width);
    return width;
}

// `at` is at the left, half-way up the capitals.
static void write_run(Ink *ink, Vec2 at, Face face, Rgba colour, const char *text, const char *end) {
    double pen = round(at.x * ink->density), baseline = round((at.y + 0.37 * face_size(face)) * ink->density);
    while (text < end && colour.a) {
        const Glyph *glyph =
            glyphs_find(ink->glyphs, face, next_character(&text), (int)((pen - floor(pen)) * GLYPH_PHASES));
        add_patch(ink, (Rect){floor(pen) + glyph->left, baseline + glyph->top, glyph->w, glyph->h},
                  (Rect){glyph->x, glyph->y, glyph->w, glyph->h}, colour);
        pen += glyph->advance;
    }
}

void ink_text(Ink *ink, Rect rect, Justify justify, Face face, Rgba colour, const char *text) {
    static const char ellipsis[] = "…";
    double width = 0, tail = 0;
    const char *end = fitting(ink, face, text, rect.w, &width);
    if (*end) {
        tail = ink_width(ink, face, ellipsis);
        end = fitting(ink, face, text, rect.w - tail, &width);
    }
    Vec2 at = {rect.x + (rect.w - width - tail) * justify / 2, rect.y + rect.h / 2};
    write_run(ink, at, face, colour, text, end);
    if (tail > 0 && tail <= rect.w)
        write_run(ink, (Vec2){at.x + width, at.y}, face, colour, ellipsis, ellipsis + strlen(ellipsis));
}

double ink_paragraph(Ink *ink, Rect rect, Face face, Rgba colour, const char *text) {
    double pitch = face_size(face) + 5, height = 0, width = 0;
    while (*text) {
        const char *end = fitting(ink, face, text, fmax(rect.w, 40), &width), *gap = end;
        while (*end && gap > text && *gap != ' ')
            gap--;
        end = gap > text ? gap : end;
        write_run(ink, (Vec2){rect.x, rect.y + height + pitch / 2}, face, colour, text, end);
        text = end + strspn(end, " ");
        height += pitch;
    }
    return height;
}

Words words(const char *format, ...) {
    Words made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

Words measure_words(double value, const char *unit) {
    if (isnan(value))
        return words("–");
    int decimals = strcmp(unit, "mm") == 0 ? 3 : fabs(value) >= 1000 ? 0 : fabs(value) >= 100 ? 1 : 2;
    double scale = pow(10, decimals);
    return words("%.*f %s", decimals, round(value * scale) / scale + 0.0, unit);
}

Words clock_words(double seconds) {
    long whole = lround(clamp(seconds, 0, 1e9));
    return whole < 3600 ? words("%ld:%02ld", whole / 60, whole % 60)
                        : words("%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60, whole % 60);
}
