# For an Arduino Uno (ATmega328P at 16 MHz). Needs Debian's gcc-avr and avr-libc; flashing, avrdude.

BUILD ?= build
PORT ?= /dev/ttyACM0
FLAGS := -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -Os -Wall -Wextra -Werror

.PHONY: flash

$(BUILD)/wheelchair.hex: $(BUILD)/wheelchair.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

$(BUILD)/wheelchair.elf: $(wildcard *.c *.h) Makefile
	mkdir -p $(BUILD)
	avr-gcc $(FLAGS) -o $@ $(filter %.c,$^)

flash: $(BUILD)/wheelchair.hex
	avrdude -p atmega328p -c arduino -P $(PORT) -U flash:w:$<:i
