#include "ticker.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

enum { TACTORS = 4, FIRST_PIN = PD4, TICKS_PER_MS = 4, TOP_DHZ = 3000, LONGEST_MS = 10000 };
#define PINS (((1 << TACTORS) - 1) << FIRST_PIN)
// The phase gains the frequency at each tick, so every tenth of a hertz is exact.
#define FULL_PHASE (TICKS_PER_MS * 10000U)

static volatile uint32_t now_ms;
static volatile struct wave {
    uint16_t frequency_dhz, phase, ticks_left;
} waves[TACTORS];

ISR(TIMER1_COMPA_vect) {
    static uint8_t ticks;
    if (++ticks % TICKS_PER_MS == 0) now_ms++;
    uint8_t levels = 0, pin = _BV(FIRST_PIN);
    for (volatile struct wave *wave = waves; wave < waves + TACTORS; wave++, pin <<= 1) {
        if (!wave->ticks_left) continue;
        wave->ticks_left--;
        if (wave->phase < FULL_PHASE / 2) levels |= pin;
        wave->phase += wave->frequency_dhz;
        if (wave->phase >= FULL_PHASE) wave->phase -= FULL_PHASE;
    }
    PORTD = (PORTD & ~PINS) | levels;
}

void ticker_init(void) {
    DDRD |= PINS;
    TCCR1A = 0;
    TCCR1B = _BV(WGM12) | _BV(CS10);
    OCR1A = F_CPU / 1000 / TICKS_PER_MS - 1;
    TIMSK1 = _BV(OCIE1A);
}

uint32_t ticker_ms(void) {
    uint32_t ms;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { ms = now_ms; }
    return ms;
}

bool ticker_vibrate(uint8_t tactor, uint16_t frequency_dhz, uint16_t duration_ms) {
    if (tactor >= TACTORS || frequency_dhz > TOP_DHZ || duration_ms > LONGEST_MS) return false;
    volatile struct wave *wave = waves + tactor;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (!wave->ticks_left || wave->frequency_dhz != frequency_dhz) wave->phase = 0;
        wave->frequency_dhz = frequency_dhz;
        wave->ticks_left = frequency_dhz ? duration_ms * TICKS_PER_MS : 0;
    }
    return true;
}
