/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The initramfs has a copy of the records. One that lacks a cache under the root
 * filesystem would mount the bare slow device. A function that fails has told the user why.
 */
#ifndef SEMCACHE_INITRAMFS_H
#define SEMCACHE_INITRAMFS_H

#include "record.h"

/* Brings the copies up to date, if our hook is installed. */
bool initramfs_update(void);

/* Does so for a saved @record that is pending, and then saves that it no longer is. */
bool initramfs_confirm(struct record *record);

/* Whether a cache on @device would be started in time at boot. */
bool initramfs_can_serve(dev_t device);

#endif
