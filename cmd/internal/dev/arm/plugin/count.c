// A plugin for qemu 7.2 that counts how often each block of instructions runs. Qemu's own log
// could tell that too, but is a hundred times as slow.
//
// Debian leaves out qemu's header, so what is needed of it is declared here.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

struct qemu_plugin_tb;
uint64_t qemu_plugin_tb_vaddr(const struct qemu_plugin_tb *);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t, void (*)(uint64_t, struct qemu_plugin_tb *));
void qemu_plugin_register_vcpu_tb_exec_inline(struct qemu_plugin_tb *, int, void *, uint64_t);
void qemu_plugin_register_atexit_cb(uint64_t, void (*)(uint64_t, void *), void *);
void qemu_plugin_outs(const char *);
enum { add_to_counter };

int qemu_plugin_version = 1;

static struct block {
	uint64_t address, runs;
	size_t length;
	struct block *next;
} *blocks;

// Qemu translates one block at a time, so the list needs no lock.
static void translated(uint64_t id, struct qemu_plugin_tb *tb) {
	struct block *b = malloc(sizeof *b);
	*b = (struct block){qemu_plugin_tb_vaddr(tb), 0, qemu_plugin_tb_n_insns(tb), blocks};
	blocks = b;
	qemu_plugin_register_vcpu_tb_exec_inline(tb, add_to_counter, &b->runs, 1);
}

static void report(uint64_t id, void *unused) {
	for (struct block *b = blocks; b; b = b->next) {
		char line[80];
		snprintf(line, sizeof line, "Count 0x%" PRIx64 " %zu %" PRIu64 "\n", b->address, b->length, b->runs);
		qemu_plugin_outs(line);
	}
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
	qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
	qemu_plugin_register_atexit_cb(id, report, NULL);
	return 0;
}
