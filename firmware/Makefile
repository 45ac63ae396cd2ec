# The reference LED backlight: an ATmega328P at 16 MHz. See docs/led-protocol.md.
BAUD ?= 1000000
SETTLE_US ?= 700
PORT ?= /dev/ttyACM0
BUILD ?= build

SOURCES = main.c chain.c levels.c link.c
CFLAGS = -mmcu=atmega328p -std=gnu11 -O2 -flto -Wall -Wextra -Werror \
	-DF_CPU=16000000UL -DBAUD=$(BAUD)UL -DSETTLE_US=$(SETTLE_US)UL

# Always built afresh, since the options may have changed.
.PHONY: all flash
all:
	mkdir -p "$(BUILD)"
	avr-gcc $(CFLAGS) -o "$(BUILD)/backlight.elf" $(SOURCES)
	avr-objcopy -O ihex -R .eeprom "$(BUILD)/backlight.elf" "$(BUILD)/backlight.hex"
	avr-size "$(BUILD)/backlight.elf"

flash: all
	avrdude -p atmega328p -c arduino -P "$(PORT)" -b 115200 -U "flash:w:$(BUILD)/backlight.hex:i"
