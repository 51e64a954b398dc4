// An I2C master that gives up, so that a stuck bus cannot hang the board.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void i2c_init(void);
bool i2c_write(uint8_t address, const uint8_t *bytes, uint8_t size);
bool i2c_read(uint8_t address, uint8_t first_register, uint8_t *bytes, uint8_t size);
