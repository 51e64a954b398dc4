// Two AS5048B wheel encoders and eleven SRF08 sonars.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum encoder { LEFT_ENCODER = 0x40, RIGHT_ENCODER = 0x41 };

// Leaves `counts` alone, and is false, if the encoder does not answer or has no magnet.
bool encoder_read(enum encoder encoder, uint16_t *counts);

// Call often: fires the sonars in turn, and sends each one's range.
void sonars_update(void);
