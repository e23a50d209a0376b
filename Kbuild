# SPDX-License-Identifier: GPL-2.0

# A module cannot share its name with one of its objects; modprobe dm-semcache finds it anyway.
obj-m := dm_semcache.o

dm_semcache-y := dm-semcache.o
dm_semcache-y += $(addprefix io/, background.o buffer.o claim.o cleaner.o commit.o control.o \
	device.o discard.o fill.o flush.o fragment.o hits.o library.o load.o prefetch.o query.o \
	read.o registry.o settle.o volume.o write.o)
dm_semcache-y += $(addprefix core/, bitset.o cache.o census.o fingerprint.o format.o history.o \
	hit.o index.o journal.o levels.o lru.o offload.o options.o pattern.o platters.o range.o \
	read.o replay.o reuse.o ring.o sums.o sweep.o text.o valid.o write.o writeback.o)

ccflags-y := -I$(src)
# This header came with the write-life hint of a bio, in Linux 6.9.
ccflags-y += $(if $(wildcard $(srctree)/include/linux/rw_hint.h),-DSC_HAVE_WRITE_HINT)
# Before Linux 6.5 device-mapper counts all I/O, although its queues say that they count none.
ccflags-y += $(if $(filter 6.1 6.2 6.3 6.4,$(VERSION).$(PATCHLEVEL)),-DSC_DM_ALWAYS_COUNTS)
