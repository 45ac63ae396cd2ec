// A board in simavr: the firmware, a serial wire, a sync wire and three TLC5947s.
//
// Its arguments are the firmware, the wire's baud rate, and BLANK's level while nothing drives it.
// Reads lines of "MICROSECONDS COMMAND [ARGUMENT]" in order of time. Writes "light FROM UNTIL BITS" for each time that
// BLANK was low, "reset", and at the end "unread BYTES" (the most that waited in the UART) and "stack BYTES" (left free).
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DDRB = 0x24, PORTB = 0x25, RAM_START = 0x100, XLAT = 1 << 1, BLANK = 1 << 2, SIN = 1 << 3, SCLK = 1 << 5 };
enum { PORTD = 0x2B, JUMPER = 4, UCSR0A = 0xC0, UCSR0C = 0xC2, UBRR0L = 0xC4, UBRR0H = 0xC5, U2X = 2, FORMAT_8N1 = 6 };
enum { CLOCKS_PER_US = 16, CHAIN_BITS = 3 * 24 * 12, PAINT = 0xC5 };

static avr_t *avr;
static avr_uart_t *uart;
static unsigned char wire[1 << 22];
static size_t wire_length, wire_sent;
static avr_cycle_count_t clocks_per_byte, wire_free_at, lit_at;
static char shifted[CHAIN_BITS], latched[CHAIN_BITS + 1];
static int oldest_bit, pins = BLANK, undriven_blank, most_unread, is_jumper_closed, jumper_level = -1;

static void set_pin(char port, int pin, int level) {
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), pin), level);
}

// An open pin with no pull-up may read either way. Here it reads the wrong way.
static void watch_jumper(void) {
    int level = !is_jumper_closed && avr->data[PORTD] >> JUMPER & 1;
    if (level != jumper_level)
        set_pin('D', JUMPER, jumper_level = level);
}

static void end_light(void) {
    printf("light %lu %lu %s\n", (long)(lit_at / CLOCKS_PER_US), (long)(avr->cycle / CLOCKS_PER_US), latched);
}

static void watch_pins(void) {
    int now = (avr->data[PORTB] & avr->data[DDRB]) | (undriven_blank & ~avr->data[DDRB]);
    if (now == pins)
        return;
    int rose = now & ~pins, fell = pins & ~now;
    if (rose & SCLK) {
        shifted[oldest_bit] = pins & SIN ? '1' : '0';  // As it was before the edge.
        oldest_bit = (oldest_bit + 1) % CHAIN_BITS;
    }
    if (!(pins & BLANK) && rose & (BLANK | XLAT))
        end_light();
    if (rose & XLAT)
        for (int bit = 0; bit < CHAIN_BITS; bit++)
            latched[bit] = shifted[(oldest_bit + bit) % CHAIN_BITS];
    if (fell & BLANK || rose & XLAT)
        lit_at = avr->cycle;
    pins = now;
}

// simavr hands over bytes whatever the UART is set to. A real one reads them only within about 2% of the wire's rate.
static int can_read_wire(void) {
    int divisor = (avr->data[UBRR0H] << 8 | avr->data[UBRR0L]) + 1;
    long clocks = 10L * divisor * (avr->data[UCSR0A] & U2X ? 8 : 16);
    return avr->data[UCSR0C] == FORMAT_8N1 && 50 * labs(clocks - (long)clocks_per_byte) <= clocks;
}

static void feed_uart(void) {
    unsigned char byte = wire[wire_sent++];
    // simavr would pace the bytes a second time, and queue 64 where the chip holds two.
    uart->cycles_per_byte = 1;
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), can_read_wire() ? byte : 0xFF);
    wire_free_at += clocks_per_byte;
    int unread = (uart->input.write - uart->input.read) & 63;
    if (unread > most_unread)
        most_unread = unread;
}

static void run_until(avr_cycle_count_t end) {
    while (avr->cycle < end) {
        if (wire_sent < wire_length && avr->cycle >= wire_free_at)
            feed_uart();
        if (avr_run(avr) >= cpu_Done)
            exit(1);
        if (avr->pc == 0)
            puts("reset");
        watch_pins();
        watch_jumper();
    }
}

static void send(const char *hex) {
    if (wire_sent == wire_length)
        wire_free_at = avr->cycle + clocks_per_byte;
    for (; *hex && wire_length < sizeof wire; hex += 2)
        wire[wire_length++] = strtol((char[]){hex[0], hex[1], 0}, NULL, 16);
}

// Jumps to an endless loop in unused flash.
static void hang(void) {
    avr->pc = avr->flashend - 1023;
    memcpy(avr->flash + avr->pc, "\xFF\xCF", 2);
}

int main(int count, char **arguments) {
    static elf_firmware_t firmware;
    if (count != 4 || elf_read_firmware(arguments[1], &firmware))
        return 2;
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    avr->frequency = CLOCKS_PER_US * 1000000;
    clocks_per_byte = 10 * avr->frequency / atol(arguments[2]);
    undriven_blank = atoi(arguments[3]) ? BLANK : 0;
    for (avr_io_t *io = avr->io_port; io; io = io->next)
        if (!strcmp(io->kind, "uart"))
            uart = (avr_uart_t *)io;
    uart->flags = 0;
    memset(avr->data + RAM_START, PAINT, avr->ramend + 1 - RAM_START);
    memset(shifted, '1', CHAIN_BITS);
    memset(latched, '1', CHAIN_BITS);

    static char line[1 << 14], command[16], argument[sizeof line];
    unsigned long microseconds;
    while (fgets(line, sizeof line, stdin) && sscanf(line, "%lu %15s %s", &microseconds, command, argument) >= 2) {
        run_until(microseconds * CLOCKS_PER_US);
        if (!strcmp(command, "send"))
            send(argument);
        else if (!strcmp(command, "sync"))
            set_pin('B', 0, atoi(argument));
        else if (!strcmp(command, "jumper"))
            is_jumper_closed = !strcmp(argument, "closed");
        else if (!strcmp(command, "hang"))
            hang();
    }
    if (!(pins & BLANK))
        end_light();
    int unused = 0;
    while (avr->data[RAM_START + firmware.datasize + firmware.bsssize + unused] == PAINT)
        unused++;
    printf("unread %d\nstack %d\n", most_unread, unused);
    return 0;
}
