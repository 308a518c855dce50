// Which cells hold rest material. Asking costs a drop, so a block asks at its corners and its highest
// cell, and is split only if they disagree.
#include "finish/maps/cells.h"
#include "finish/maps/spot.h"
#include "finish/scallop/rest.h"

typedef enum { CLEAR, SUSPECT, REACHED, UNREACHED } Verdict;

typedef struct {
    const CellStage *stage;
    const Tile *tile;
    CellMaps *maps;
    int i, j; // of the block
    uint8_t verdicts[BLOCK_SIDE][BLOCK_SIDE];

} Inquiry;

typedef struct {
    int i, j;
} Place;

static int cell_of(const Inquiry *inquiry, Place place) {
    return (inquiry->j + place.j) * TILE_SIDE + inquiry->i + place.i;
}

static Verdict ask(Inquiry *inquiry, Place place) {
    uint8_t *verdict = &inquiry->verdicts[place.j][place.i];
    if (*verdict != SUSPECT)
        return *verdict;
    int cell = cell_of(inquiry, place);
    const TileCells *cells = inquiry->tile->cells;
    Vec2 spot = grid_point(&inquiry->tile->grid, inquiry->i + place.i, inquiry->j + place.j);
    Nearest near = spot_nearest(inquiry->stage->specimen, vec3_at(spot, cells->z[cell]), VEC3_UP);
    const CellMaps *maps = inquiry->maps;
    return *verdict = spot_is_rest(inquiry->stage->specimen, inquiry->stage->workpiece, cells->owner[cell],
                                   &near, maps->allowance[cell], maps->explained[cell])
                          ? UNREACHED
                          : REACHED;
}

enum { WITNESSES = 5 };

// The suspects nearest to each corner of the square, and the highest. False if it has none.
static bool pick_witnesses(const Inquiry *inquiry, Place corner, int side, Place witnesses[WITNESSES]) {
    float best[WITNESSES] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (int j = corner.j; j < corner.j + side; j++)
        for (int i = corner.i; i < corner.i + side; i++) {
            if (inquiry->verdicts[j][i] == CLEAR)
                continue;
            float scores[WITNESSES] = {(float)(i + j), (float)(i - j), (float)(j - i), (float)(-i - j),
                                       inquiry->maps->values[MAP_DEVIATION][cell_of(inquiry, (Place){i, j})]};
            for (int k = 0; k < WITNESSES; k++)
                if (scores[k] > best[k]) {
                    best[k] = scores[k];
                    witnesses[k] = (Place){i, j};
                }
        }
    return best[WITNESSES - 1] > -INFINITY;
}

static void mark(Inquiry *inquiry, Place corner, int side) {
    CellMaps *maps = inquiry->maps;
    for (int j = corner.j; j < corner.j + side; j++)
        for (int i = corner.i; i < corner.i + side; i++)
            if (inquiry->verdicts[j][i] != CLEAR) {
                int cell = cell_of(inquiry, (Place){i, j});
                maps->state[cell] = STATE_REST;
                maps->values[MAP_SCALLOP][cell] = maps->values[MAP_RA][cell] = maps->values[MAP_RZ][cell] =
                    NAN;
            }
}

static void judge(Inquiry *inquiry, Place corner, int side) {
    Place witnesses[WITNESSES] = {0};
    if (!pick_witnesses(inquiry, corner, side, witnesses))
        return;
    Verdict verdict = ask(inquiry, witnesses[0]);
    bool agreed = true;
    for (int k = 1; k < WITNESSES && agreed; k++)
        agreed = ask(inquiry, witnesses[k]) == verdict;
    if (agreed && verdict == UNREACHED)
        mark(inquiry, corner, side);
    for (int k = 0; k < 4 && !agreed; k++)
        judge(inquiry, (Place){corner.i + k % 2 * side / 2, corner.j + k / 2 * side / 2}, side / 2);
}

static bool find_suspects(Inquiry *inquiry) {
    const CellMaps *maps = inquiry->maps;
    const Grid *grid = &inquiry->tile->grid;
    bool any = false;
    for (int j = 0; j < BLOCK_SIDE; j++)
        for (int i = 0; i < BLOCK_SIDE; i++) {
            int cell = cell_of(inquiry, (Place){i, j});
            bool cut =
                inquiry->i + i < grid->nx && inquiry->j + j < grid->ny && maps->state[cell] == STATE_CUT;
            bool roughed = cut && maps->operation[cell] + 1 < inquiry->stage->workpiece.operations &&
                           maps->allowance[cell] > REST_GAP;
            bool suspect =
                roughed || (cut && rest_is_suspected(maps->values[MAP_DEVIATION][cell] * (1 / UM_PER_MM),
                                                     maps->allowance[cell], maps->explained[cell]));
            inquiry->verdicts[j][i] = suspect ? SUSPECT : CLEAR;
            any |= suspect;
        }
    return any;
}

void cells_mark_rest(const CellStage *stage, const Tile *tile, CellMaps *maps) {
    Inquiry inquiry = {.stage = stage, .tile = tile, .maps = maps};
    for (inquiry.j = 0; inquiry.j < tile->grid.ny; inquiry.j += BLOCK_SIDE)
        for (inquiry.i = 0; inquiry.i < tile->grid.nx; inquiry.i += BLOCK_SIDE)
            if (find_suspects(&inquiry))
                judge(&inquiry, (Place){0, 0}, BLOCK_SIDE);
}
