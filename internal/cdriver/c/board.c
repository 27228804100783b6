/* The least that starts a C program on QEMU's mps2-an500, a Cortex-M7, and counts its instructions. */
#define REGISTER(address) (*(volatile unsigned long *)(address))
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)

/* The board's first timer counts down at 25 MHz, and with -icount shift=0 an instruction takes a nanosecond. */
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)
#define INSTRUCTIONS_PER_COUNT 40

void _start(void); /* newlib's, which calls main */

static void on_reset(void) {
    COPROCESSOR_ACCESS |= 0xFUL << 20; /* turns the floating-point unit on */
    TIMER_RELOAD = TIMER_VALUE = 0xFFFFFFFF;
    TIMER_CONTROL = 1;
    _start();
}

/* The processor reads its stack pointer and its first instruction from address 0. */
__attribute__((used, section(".vectors"))) static const struct {
    unsigned long stack;
    void (*reset)(void);
} vectors = {0x20400000, on_reset};

unsigned long ticks_now(void) { return TIMER_VALUE; }

unsigned long ticks_since(unsigned long then) { return (then - TIMER_VALUE) * INSTRUCTIONS_PER_COUNT; }
