// The ribbon kind: a static filter within about 1% of the space bound.
//
// It is the homogeneous ribbon filter of Dillinger and Walzer ("Ribbon filter:
// practically smaller than Bloom and Xor", 2021), with the bumping of BuRR
// (Dillinger, Huebschle-Schneider, Sanders and Walzer, "Fast Succinct Retrieval
// and Approximate Membership Using Ribbon", 2022).
//
// A filter as a linear system
//
// The filter is the solution Z of the system A * Z = 0 over GF(2), where adding
// is XOR. Z has m slots of r result bits each, or in other words r columns of m
// bits. Each key gives one row of A: its hash picks a start position, and the
// hash's own 64 bits are the coefficients of the 64 slots from there. Sorted by
// start, the rows form a narrow band, the ribbon (drawn here 8 slots wide):
//
//            slot 0 ................. m-1
//   key a    1 0 1 1 0 0 1 0
//   key b    0 1 1 0 1 0 0 1
//   key c            1 1 0 1 0 0 1 1
//   key d                    0 1 0 0 1 1 1 0
//
// A probe adds up the slots that its row selects, and answers "maybe" if the
// sum is zero. That holds for every key that was added. For any other key, each
// column adds up to zero with a chance of one half, so the false-positive rate
// is 2^-r. With m close to the number of keys, that is the space bound.
//
// Solving it (band.h)
//
// Gaussian elimination takes the rows from left to right (eliminate.h). It adds
// earlier rows to a new one until the new row's first 1 is in a slot that has
// no row yet, and stores it there as that slot's pivot. A row never leaves its
// 64 slots. Back-substitution then goes from right to left (solve.h): a slot
// with a pivot gets the value that satisfies it, and a free slot, which has
// none, gets a pseudo-random value.
//
// The system is homogeneous, so a row that reduces to zero is satisfied
// already. A build therefore cannot fail, and repeated keys do no harm. The
// price is that an absent key's row may be a sum of added rows too, and then
// passes however large r is. The chance of that doubles with each pivot that
// lies at or after the row's start. We call their number the band's depth.
//
// Bumping (build.cc)
//
// Starts are random, so some parts of the band get too many rows, which makes
// it deep, and others too few, which leaves slots free and wasted. BuRR's cure
// is to overload the band, here with about 4% more keys than slots, and to bump
// the surplus to a further layer. The start positions are divided into buckets,
// and each bucket stores a 2-bit code for a threshold. Keys that start below
// their bucket's threshold are hashed again and go to the next layer, which is
// sized for just those keys. A probe follows the same thresholds, so it tests
// one row in one layer. The last layer bumps nothing.
//
// BuRR bumps when the system would have no solution. This one always has one,
// so the builder takes the lowest threshold that keeps the depth within a limit
// (model.h). Also unlike BuRR, the layers lie end to end in one band, so that
// the last rows of a layer reach into the next, and no slots are lost between.
//
// The layout (shape.h, and byte for byte in docs/formats.md)
//
// Z is stored interleaved, as in the papers: it is cut into blocks of slots,
// and each block is stored column by column. In this folder "block" means such
// a block, and the filter's bytes are "the payload". A block has 8 slots, so
// each of its columns is a byte. Rows start only where a block does, so a row
// covers 8 whole blocks, and the rows of one block are eliminated together in
// vectors.
//
// There are two refinements. For a fractional size, the blocks of a first,
// narrow portion have r columns and the wide rest have r + 1; a probe tests the
// columns that its first block has. And the columns are stored in groups of 8,
// so that a probe finds its part of a group in 64 adjacent bytes, its window
// (view.h). The first group turns away 255 of 256 absent keys, whatever r is.
// With r = 17, where each number stands for that column's byte:
//
//   [header] [threshold codes] [group 2] [group 1] [group 0]
//
//              block 0       block 1             last block
//   group 2  | 16          | 16          | ... | 16 17       |  narrow, wide
//   group 1  | 8 9 .. 15   | 8 9 .. 15   | ... | 8 9 .. 15   |
//   group 0  | 0 1 .. 7    | 0 1 .. 7    | ... | 0 1 .. 7    |
#pragma once

#include "core/block/kind.h"

namespace trommel::block::ribbon {

extern const Kind kKind;

}  // namespace trommel::block::ribbon
