#include "stick.h"

#include <avr/io.h>

#include "i2c.h"
#include "ticker.h"

// High connects the converter to the chair. Low, as in a reset, connects a fixed centre voltage.
#define CONNECT _BV(PB1)

enum { DAC = 0x60, MULTI_WRITE = 0x40, CHANNEL_B = 0x02, MILLIVOLT_STEPS = 0x90, TOP_MV = 4095 };
enum { WATCHDOG_MS = 175, REFRESH_MS = 50 };

struct voltages {
    uint16_t forward_mv, turn_mv;
};

static struct voltages centre = {2500, 2500}, asked;
static enum { TRIPPED, RESTING, DRIVING } state;
static bool changed = true;
static uint32_t heard_ms;

void stick_init(void) { DDRB |= CONNECT; }

void stick_rest(uint16_t forward_mv, uint16_t turn_mv) {
    if (forward_mv > TOP_MV || turn_mv > TOP_MV) return;
    stick_trip();
    centre = (struct voltages){forward_mv, turn_mv};
    state = RESTING;
    heard_ms = ticker_ms();
}

void stick_drive(uint16_t forward_mv, uint16_t turn_mv) {
    if (state == TRIPPED || forward_mv > TOP_MV || turn_mv > TOP_MV) return;
    asked = (struct voltages){forward_mv, turn_mv};
    state = DRIVING;
    changed = true;
    heard_ms = ticker_ms();
}

void stick_trip(void) {
    PORTB &= ~CONNECT;
    changed |= state == DRIVING;
    state = TRIPPED;
}

bool stick_tripped(void) { return state == TRIPPED; }

static bool convert(struct voltages out) {
    // The internal 2.048 V reference, doubled: the USB supply is too loose to serve as one.
    uint8_t bytes[] = {
        MULTI_WRITE,             MILLIVOLT_STEPS | out.forward_mv >> 8, out.forward_mv,
        MULTI_WRITE | CHANNEL_B, MILLIVOLT_STEPS | out.turn_mv >> 8,    out.turn_mv,
    };
    return i2c_write(DAC, bytes, sizeof bytes);
}

bool stick_update(void) {
    static uint32_t written_ms;
    static bool answered;
    if (ticker_ms() - heard_ms > WATCHDOG_MS) stick_trip();
    if (changed || ticker_ms() - written_ms >= REFRESH_MS) {
        changed = false;
        written_ms = ticker_ms();
        answered = convert(state == DRIVING ? asked : centre);
        if (!answered) stick_trip();
        if (state == DRIVING) PORTB |= CONNECT;
    }
    return answered;
}
