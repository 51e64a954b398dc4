// The joystick's two voltages, from an MCP4728, and the watchdog that centres them.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void stick_init(void);
void stick_rest(uint16_t forward_mv, uint16_t turn_mv);
void stick_drive(uint16_t forward_mv, uint16_t turn_mv);

// Centres the stick. It ignores stick_drive until stick_rest, so no old speed can come back.
void stick_trip(void);
bool stick_tripped(void);

// Call often: runs the watchdog and sets the outputs. False while the converter does not answer.
bool stick_update(void);
