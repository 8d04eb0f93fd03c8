#include "lane_tables.h"

void lane_tables_fill(lane_tables *tables) {
    for (int set = 0; set < 1 << MAX_LANES; set++) {
        int before = 0;
        for (int lane = 0; lane < MAX_LANES; lane++) {
            int inside = set >> lane & 1;
            tables->mask[set][lane] = -inside;
            tables->spread[set][lane] = before;
            tables->list[set][lane] = 0;
            if (inside)
                tables->list[set][before++] = lane;
        }
        for (int lane = 0; lane < MAX_LANES; lane++) {
            tables->pack[set][lane] = (uint8_t)tables->list[set][lane];
            tables->unpack[set][lane] =
                (uint8_t)(tables->mask[set][lane] & (MAX_LANES + tables->spread[set][lane]));
        }
    }
}
