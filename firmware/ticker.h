// The timer's interrupt: a clock, and the four tactors' square waves.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void ticker_init(void);
uint32_t ticker_ms(void);

// Starts at once and ends by itself. The frequency that is running carries on in phase.
bool ticker_vibrate(uint8_t tactor, uint16_t frequency_dhz, uint16_t duration_ms);
