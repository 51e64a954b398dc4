#include "link.h"

#include <avr/interrupt.h>
#include <util/crc16.h>

#define BAUD 115200
#define BAUD_TOL 3  // 2.1% fast, and so is the Uno's own USB converter
#include <util/setbaud.h>

enum { VERSION = 1, MAX_BODY = 16, OVERHEAD = 4 };
enum { END = 0xC0, ESCAPE = 0xDB, ESCAPED_END = 0xDC, ESCAPED_ESCAPE = 0xDD };

// 256 bytes, so that the indices wrap by themselves.
struct queue {
    uint8_t head, tail, bytes[256];
};
static volatile struct queue incoming, outgoing;

// A full queue drops the byte, and the CRC then drops its frame.
static void push(volatile struct queue *queue, uint8_t byte) {
    if ((uint8_t)(queue->head + 1) == queue->tail) return;
    queue->bytes[queue->head] = byte;
    queue->head++;
}

ISR(USART_RX_vect) { push(&incoming, UDR0); }

ISR(USART_UDRE_vect) {
    if (outgoing.tail == outgoing.head) {
        UCSR0B &= ~_BV(UDRIE0);
    } else {
        UDR0 = outgoing.bytes[outgoing.tail++];
    }
}

void link_init(void) {
    UCSR0A = USE_2X << U2X0;
    UBRR0 = UBRR_VALUE;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

static bool intact(const uint8_t *body, uint8_t size) {
    if (size < OVERHEAD || size > MAX_BODY) return false;
    uint16_t crc = 0xFFFF;
    for (uint8_t i = 0; i < size; i++) crc = _crc_xmodem_update(crc, body[i]);
    return crc == 0 && body[0] == VERSION;
}

bool link_receive(struct frame *frame) {
    static uint8_t body[MAX_BODY + 1], filled;
    static bool escaped;
    while (incoming.tail != incoming.head) {
        uint8_t byte = incoming.bytes[incoming.tail];
        incoming.tail++;
        if (byte == END) {
            uint8_t size = filled;
            filled = escaped = 0;
            if (!intact(body, size)) continue;
            *frame = (struct frame){body[1], size - OVERHEAD, body + 2};
            return true;
        }
        if (byte != ESCAPE && filled < sizeof body) {
            if (escaped && byte == ESCAPED_END) body[filled++] = END;
            else if (escaped && byte == ESCAPED_ESCAPE) body[filled++] = ESCAPE;
            else body[filled++] = byte;
        }
        escaped = byte == ESCAPE;
    }
    return false;
}

static uint16_t put(uint16_t crc, uint8_t byte) {
    if (byte == END || byte == ESCAPE) {
        push(&outgoing, ESCAPE);
        push(&outgoing, byte == END ? ESCAPED_END : ESCAPED_ESCAPE);
    } else {
        push(&outgoing, byte);
    }
    return _crc_xmodem_update(crc, byte);
}

void link_send(enum kind kind, const uint8_t *fields, uint8_t size) {
    push(&outgoing, END);
    uint16_t crc = put(put(0xFFFF, VERSION), kind);
    for (uint8_t i = 0; i < size; i++) crc = put(crc, fields[i]);
    put(0, crc >> 8);
    put(0, crc);
    push(&outgoing, END);
    UCSR0B |= _BV(UDRIE0);
}
