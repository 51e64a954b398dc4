#include "i2c.h"

#include <avr/io.h>
#include <util/delay.h>
#include <util/twi.h>

#define CLOCK_HZ 100000
enum { POLL_US = 5, POLLS = 200 };

void i2c_init(void) {
    PORTC |= _BV(PC4) | _BV(PC5);  // or a board with only tactors would read a floating bus
    TWBR = (F_CPU / CLOCK_HZ - 16) / 2;
}

static bool await(uint8_t mask, uint8_t value) {
    for (uint8_t i = 0; i < POLLS; i++) {
        _delay_us(POLL_US);
        if ((TWCR & mask) == value) return true;
    }
    TWCR = 0;  // lets go of both lines, and starts afresh next time
    return false;
}

static uint8_t act(uint8_t bits) {
    TWCR = _BV(TWINT) | _BV(TWEN) | bits;
    return await(_BV(TWINT), _BV(TWINT)) ? TW_STATUS : TW_NO_INFO;
}

static bool put(uint8_t byte) {
    TWDR = byte;
    uint8_t status = act(0);
    return status == TW_MT_SLA_ACK || status == TW_MT_DATA_ACK || status == TW_MR_SLA_ACK;
}

static bool start(uint8_t address, uint8_t direction) {
    uint8_t status = act(_BV(TWSTA));
    return (status == TW_START || status == TW_REP_START) && put(address << 1 | direction);
}

static bool stop(bool ok) {
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    return await(_BV(TWSTO), 0) && ok;
}

bool i2c_write(uint8_t address, const uint8_t *bytes, uint8_t size) {
    bool ok = start(address, TW_WRITE);
    for (uint8_t i = 0; ok && i < size; i++) ok = put(bytes[i]);
    return stop(ok);
}

bool i2c_read(uint8_t address, uint8_t first_register, uint8_t *bytes, uint8_t size) {
    bool ok = start(address, TW_WRITE) && put(first_register) && start(address, TW_READ);
    for (uint8_t i = 0; ok && i < size; i++) {
        bool last = i == size - 1;
        ok = act(last ? 0 : _BV(TWEA)) == (last ? TW_MR_DATA_NACK : TW_MR_DATA_ACK);
        bytes[i] = TWDR;
    }
    return stop(ok);
}
