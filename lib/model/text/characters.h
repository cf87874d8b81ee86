/* What each character means in model text. */
#ifndef FDI_MODEL_TEXT_CHARACTERS_H
#define FDI_MODEL_TEXT_CHARACTERS_H

#include "base/utf8.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    FDI_CHARACTER_NOT_EQUAL = 0x2260,
    FDI_CHARACTER_AT_MOST = 0x2264,
    FDI_CHARACTER_AT_LEAST = 0x2265
};

/* One character for all that look alike: '-' for every dash, 'e' for the Cyrillic letter. */
uint32_t fdi_character_plain(uint32_t character);

/* Reads the plain character at `text`, and returns the length in bytes of what is there. */
static inline size_t fdi_character_read(const char *text, uint32_t *plain)
{
    *plain = (unsigned char)*text;
    if (*plain >= ' ' && *plain < 0x80)
        return 1;
    size_t length = fdi_utf8_read(text, plain);
    *plain = fdi_character_plain(*plain);
    return length;
}

/* These take plain characters. */
bool fdi_character_starts_name(uint32_t character);
bool fdi_character_continues_name(uint32_t character);
bool fdi_character_is_superscript(uint32_t character);

static inline bool fdi_character_is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

#endif
