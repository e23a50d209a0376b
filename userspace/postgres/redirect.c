// SPDX-License-Identifier: GPL-2.0
/* A program calls a library through a table of addresses, which the loader fills in. */
#include "postgres.h"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include "redirect.h"

#if __ELF_NATIVE_CLASS == 64
#define SYMBOL_OF ELF64_R_SYM
#else
#define SYMBOL_OF ELF32_R_SYM
#endif

/* The program comes first. */
static int take_first(struct dl_phdr_info *object, size_t size, void *program)
{
	memcpy(program, object, Min(size, sizeof(*object)));
	return 1;
}

static const ElfW(Phdr) * segment(const struct dl_phdr_info *program, ElfW(Word) type)
{
	for (int i = 0; i < program->dlpi_phnum; i++)
		if (program->dlpi_phdr[i].p_type == type)
			return &program->dlpi_phdr[i];
	return NULL;
}

static uintptr_t dynamic_value(const struct dl_phdr_info *program, int tag)
{
	const ElfW(Phdr) *dynamic = segment(program, PT_DYNAMIC);
	const ElfW(Dyn) *entry = dynamic ? (void *)(program->dlpi_addr + dynamic->p_vaddr) : NULL;

	for (; entry && entry->d_tag != DT_NULL; entry++)
		if (entry->d_tag == tag)
			return entry->d_un.d_val;
	return 0;
}

/* On most machines the loader has added the base already. */
static const void *dynamic_table(const struct dl_phdr_info *program, int tag)
{
	uintptr_t address = dynamic_value(program, tag);

	return (void *)(address < program->dlpi_addr ? address + program->dlpi_addr : address);
}

/* A 32-bit program calls pread64 for pread. */
static bool names_match(const char *symbol, const char *name)
{
	size_t length = strlen(name);

	return !strncmp(symbol, name, length) &&
	       (!symbol[length] || !strcmp(symbol + length, "64"));
}

static void **find_slot(const struct dl_phdr_info *program, const char *name)
{
	bool has_addends = dynamic_value(program, DT_PLTREL) == DT_RELA;
	size_t step = has_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel));
	size_t size = dynamic_value(program, DT_PLTRELSZ);
	const char *relocations = dynamic_table(program, DT_JMPREL);
	const char *names = dynamic_table(program, DT_STRTAB);
	const ElfW(Sym) *symbols = dynamic_table(program, DT_SYMTAB);

	for (size_t at = 0; at < size; at += step) {
		const ElfW(Rel) *relocation = (const void *)(relocations + at);

		if (names_match(names + symbols[SYMBOL_OF(relocation->r_info)].st_name, name))
			return (void **)(program->dlpi_addr + relocation->r_offset);
	}
	return NULL;
}

/* The loader makes the whole pages of this segment read-only once it has filled them. */
static bool is_sealed(const struct dl_phdr_info *program, uintptr_t page, size_t page_size)
{
	const ElfW(Phdr) *sealed = segment(program, PT_GNU_RELRO);
	uintptr_t start = sealed ? program->dlpi_addr + sealed->p_vaddr : 0;

	return sealed && page + page_size > start && page + page_size <= start + sealed->p_memsz;
}

bool redirect(const char *name, void *replacement)
{
	size_t page_size = sysconf(_SC_PAGESIZE);
	struct dl_phdr_info program = { 0 };
	uintptr_t page;
	void **slot;

	dl_iterate_phdr(take_first, &program);
	slot = find_slot(&program, name);
	page = TYPEALIGN_DOWN(page_size, slot);
	if (!slot || mprotect((void *)page, page_size, PROT_READ | PROT_WRITE))
		return false;
	*slot = replacement;
	return !is_sealed(&program, page, page_size) ||
	       !mprotect((void *)page, page_size, PROT_READ);
}
