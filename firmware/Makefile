# The reference LED backlight: an ATmega328P at 16 MHz. See docs/led-protocol.md.
BAUD ?= 1000000
PWM_PERIOD_US ?= 1024
SETTLE_US ?= 700
PORT ?= /dev/ttyACM0
BUILD ?= build

SOURCES = main.c chain.c flashes.c levels.c link.c schedule.c
CFLAGS = -mmcu=atmega328p -std=gnu11 -O2 -flto -Wall -Wextra -Werror \
	-DF_CPU=16000000UL -DBAUD=$(BAUD)UL -DPWM_PERIOD_US=$(PWM_PERIOD_US)U -DSETTLE_US=$(SETTLE_US)U

# Always built afresh, since the options may have changed.
.PHONY: all flash
all:
	mkdir -p "$(BUILD)"
	avr-gcc $(CFLAGS) -o "$(BUILD)/backlight.elf" $(SOURCES)
	avr-objcopy -O ihex -R .eeprom "$(BUILD)/backlight.elf" "$(BUILD)/backlight.hex"
	avr-size "$(BUILD)/backlight.elf"

# Only Optiboot answers at 115200 baud. The Nano's old bootloader, at 57600, is shut out on purpose: after a watchdog
# reset it restarts for ever.
flash: all
	avrdude -p atmega328p -c arduino -P "$(PORT)" -b 115200 -U "flash:w:$(BUILD)/backlight.hex:i" || { \
		echo "Check PORT. The board must have Optiboot: burn it first on a Nano with the old bootloader." >&2; exit 1; }
