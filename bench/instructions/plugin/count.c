// A plugin for qemu-aarch64 that counts the instructions of each thread. A thread calls getppid before and after
// the work to be counted, and the second call prints the count and a tab on standard output.

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

// Debian ships no header for plugins, so these declare the little that is used.
struct block;
typedef void on_syscall(uint64_t id, unsigned cpu, int64_t number, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t,
                        uint64_t, uint64_t, uint64_t);
size_t qemu_plugin_tb_n_insns(const struct block *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t id, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned cpu, void *), int flags, void *);
void qemu_plugin_register_vcpu_syscall_cb(uint64_t id, on_syscall *);

int qemu_plugin_version = INTERFACE_VERSION;

enum { GETPPID = 173 };

static _Thread_local uint64_t executed;
static _Thread_local bool counting;

static void run_block(unsigned cpu, void *length) {
    (void)cpu;
    executed += (uintptr_t)length;
}

static void translate_block(uint64_t id, struct block *block) {
    (void)id;
    qemu_plugin_register_vcpu_tb_exec_cb(block, run_block, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void mark(uint64_t id, unsigned cpu, int64_t number, uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e,
                 uint64_t f, uint64_t g, uint64_t h) {
    (void)id, (void)cpu, (void)a, (void)b, (void)c, (void)d, (void)e, (void)f, (void)g, (void)h;
    if (number != GETPPID) {
        return;
    }
    if (counting) {
        printf("%" PRIu64 "\t", executed);
        fflush(stdout);
    }
    counting = !counting;
    executed = 0;
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
    (void)info, (void)argc, (void)argv;
    qemu_plugin_register_vcpu_tb_trans_cb(id, translate_block);
    qemu_plugin_register_vcpu_syscall_cb(id, mark);
    return 0;
}
