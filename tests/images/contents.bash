# SPDX-License-Identifier: GPL-2.0-only
# What the stored images hold. Each sector is a line of text, which compresses well.
# shellcheck shell=bash disable=SC2034

IMAGE_FAST_MIB=16 IMAGE_SLOW_MIB=2

# Read at version 1, with a tag: TAG SECTOR COUNT
IMAGE_READS=('2 512 128' '5 1024 128')
# SECTOR COUNT
IMAGE_PIN=(1280 64)
# Then written at version 2, with a commit for each 4 KiB: TAG SECTOR COUNT
IMAGE_WRITES=(
	'temp 1536 128'
	'4 2560 64'
	'2 512 8' # over a clean block, which moves to a new slot
	'3 1280 16' # over pinned blocks
	'write-buffer 3072 320' # more commits than the ring has pages
	'5 1025 1' # into a clean block
	'4 2819 3' # part of a block
	'temp 2830 4' # parts of two
)

# sector_lines VERSION SECTOR COUNT
sector_lines() {
	seq --format "sector %07.0f version $1$(printf '%487s' '')" "$2" $(($2 + $3 - 1))
}
