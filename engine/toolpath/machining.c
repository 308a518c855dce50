#include "toolpath/machining.h"

size_t machining_operation_of(const Machining *machining, size_t move) {
    size_t low = 0, high = machining->operations.count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (move < machining->operations.items[middle].end)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
