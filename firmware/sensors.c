#include "sensors.h"

#include "i2c.h"
#include "link.h"
#include "ticker.h"

enum { DIAGNOSTICS = 0xFB, COMPENSATED = 0x01, OVERFLOW = 0x02 };

bool encoder_read(enum encoder encoder, uint16_t *counts) {
    uint8_t bytes[5];  // diagnostics, two of magnitude, two of angle
    if (!i2c_read(encoder, DIAGNOSTICS, bytes, sizeof bytes)) return false;
    if ((bytes[0] & (COMPENSATED | OVERFLOW)) != COMPENSATED) return false;
    *counts = (uint16_t)bytes[3] << 6 | (bytes[4] & 0x3F);
    return true;
}

// A ping takes 65 ms. Every third sonar fires at once, so neighbours never hear each other.
enum { SONARS = 11, GROUPS = 3, TURN_MS = 70 };
enum { FIRST_SONAR = 0x70, RANGE_IN_CM = 0x51, BUSY = 0xFF };
#define NO_SONAR 0xFFFF

static uint16_t range_cm(uint8_t sonar) {
    uint8_t bytes[4];  // revision, light, first echo
    bool ok = i2c_read(FIRST_SONAR + sonar, 0, bytes, sizeof bytes) && bytes[0] != BUSY;
    return ok ? read16(bytes + 2) : NO_SONAR;
}

void sonars_update(void) {
    static uint32_t fired_ms;
    static uint16_t fired;  // a bit for each; one that missed its command still holds an old range
    static int8_t group = -1;
    if (ticker_ms() - fired_ms < TURN_MS) return;
    for (uint8_t sonar = group; sonar < SONARS; sonar += GROUPS) {
        uint16_t cm = fired & 1 << sonar ? range_cm(sonar) : NO_SONAR;
        uint8_t fields[] = {sonar, BYTES16(cm)};
        link_send(RANGE, fields, sizeof fields);
    }
    group = (group + 1) % GROUPS;
    fired = 0;
    fired_ms = ticker_ms();
    for (uint8_t sonar = group; sonar < SONARS; sonar += GROUPS) {
        const uint8_t command[] = {0, RANGE_IN_CM};
        if (i2c_write(FIRST_SONAR + sonar, command, sizeof command)) fired |= 1 << sonar;
    }
}
