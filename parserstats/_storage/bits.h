/* Operations on one 64-bit word, for any compiler and processor. */

#ifndef PARSERSTATS_BITS_H
#define PARSERSTATS_BITS_H

#include <stdint.h>

#define EACH_BYTE 0x0101010101010101ULL

/* In each byte, how many bits are set in that byte and those below it. */
static inline uint64_t running_counts(uint64_t word) {
    word -= (word >> 1) & 0x55 * EACH_BYTE;
    word = (word & 0x33 * EACH_BYTE) + ((word >> 2) & 0x33 * EACH_BYTE);
    return ((word + (word >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE;
}

static inline int count_bits(uint64_t word) { return (int)(running_counts(word) >> 56); }

#if defined(__GNUC__)
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }
static inline void prefetch(const void *address) { __builtin_prefetch(address); }
#else
static inline int lowest_bit(uint64_t word) { return count_bits(~word & (word - 1)); }
static inline int highest_bit(uint64_t word) {
    for (int shift = 1; shift < 64; shift *= 2) word |= word >> shift;
    return count_bits(word) - 1;
}
static inline void prefetch(const void *address) { (void)address; }
#endif

/* How many bytes of `counts` are at most `rank`; all of them are below 128. */
static inline int bytes_up_to(uint64_t counts, uint64_t rank) {
    uint64_t tops = ((rank * EACH_BYTE | 0x80 * EACH_BYTE) - counts) & 0x80 * EACH_BYTE;
    return (int)((tops >> 7) * EACH_BYTE >> 56);
}

/* The place of the set bit that has `rank` set bits below it. There must be one. */
static inline int select_bit(uint64_t word, uint64_t rank) {
    uint64_t counts = running_counts(word);
    int shift = 8 * bytes_up_to(counts, rank);
    /* The same again within that byte, with each of its bits spread to a byte of its own. */
    uint64_t spread = (word >> shift & 0xFF) * EACH_BYTE & 0x8040201008040201ULL;
    uint64_t ones = (spread + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE;
    return shift + bytes_up_to(ones * EACH_BYTE, rank - (counts << 8 >> shift & 0xFF));
}

#endif
