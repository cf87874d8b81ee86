#include "base/text_file.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "base/utf8.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    REPLACEMENT = 0xFFFD,
    BYTE_ORDER_MARK = 0xFEFF,
    READ_SIZE = 16384
};

typedef enum encoding {
    UTF8,
    UTF16_LITTLE,
    UTF16_BIG,
    WINDOWS_1252
} encoding;

typedef struct file_reader {
    const unsigned char *next, *end;
    encoding encoding;
} file_reader;

/* Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

static uint32_t take_utf8(file_reader *in)
{
    char bytes[5] = {0};
    uint32_t character = 0;
    memcpy(bytes, in->next, fdi_size_min(4, (size_t)(in->end - in->next)));
    in->next += fdi_utf8_read(bytes, &character);
    return character;
}

static uint32_t peek_unit(const file_reader *in)
{
    size_t high = in->encoding == UTF16_LITTLE;
    return in->end - in->next < 2 ? 0 : (uint32_t)in->next[high] << 8 | in->next[1 - high];
}

static uint32_t take_utf16(file_reader *in)
{
    uint32_t first = peek_unit(in);
    in->next += 2;
    if (first < 0xD800 || first > 0xDFFF)
        return first;
    uint32_t second = peek_unit(in);
    if (first > 0xDBFF || second < 0xDC00 || second > 0xDFFF)
        return REPLACEMENT;
    in->next += 2;
    return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
}

static uint32_t take(file_reader *in)
{
    if (in->encoding == WINDOWS_1252) {
        uint32_t byte = *in->next++;
        return byte >= 0x80 && byte < 0xA0 ? windows_1252[byte - 0x80] : byte;
    }
    uint32_t character = in->encoding == UTF8 ? take_utf8(in) : take_utf16(in);
    return character == FDI_NOT_A_CHARACTER ? REPLACEMENT : character;
}

static bool starts_with(const unsigned char *bytes, size_t length, const char *mark)
{
    return length >= strlen(mark) && memcmp(bytes, mark, strlen(mark)) == 0;
}

static encoding encoding_of(const unsigned char *bytes, size_t length)
{
    if (starts_with(bytes, length, "\xEF\xBB\xBF"))
        return UTF8;
    if (starts_with(bytes, length, "\xFF\xFE"))
        return UTF16_LITTLE;
    if (starts_with(bytes, length, "\xFE\xFF"))
        return UTF16_BIG;

    /* Without a mark, UTF-16 shows by the zero half of each ASCII character. */
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (fdi_size_max(zeros[0], zeros[1]) > length / 8)
        return zeros[1] > zeros[0] ? UTF16_LITTLE : UTF16_BIG;

    for (file_reader in = {bytes, bytes + length, UTF8}; in.next < in.end;)
        if (take_utf8(&in) == FDI_NOT_A_CHARACTER)
            return WINDOWS_1252;
    return UTF8;
}

fdde_status fdi_text_decode(const void *bytes, size_t length, char **text)
{
    *text = NULL;
    if (starts_with(bytes, length, "MATLAB 5.0 MAT-file") ||
        starts_with(bytes, length, "MATLAB 7.3 MAT-file"))
        return FDI_FAIL(FDDE_ERROR_PARSE,
                        "this is a MAT-file, and not text; if it holds a rule system, "
                        "load it in MATLAB and save it with writeFIS");
    file_reader in = {bytes, (const unsigned char *)bytes + length, encoding_of(bytes, length)};
    if ((in.encoding == UTF16_LITTLE || in.encoding == UTF16_BIG) && length % 2 != 0)
        return FDI_FAIL(FDDE_ERROR_PARSE, "this is not text, or is UTF-16 that was cut short");
    char *decoded = fdi_allocate(fdi_size_sum(length, 1), 3);
    if (!decoded)
        return FDDE_ERROR_MEMORY;
    for (size_t used = 0; in.next < in.end;) {
        uint32_t character = take(&in);
        if (character == 0) {
            free(decoded);
            return FDI_FAIL(FDDE_ERROR_PARSE, "this is not text in UTF-8, UTF-16 or Latin-1: "
                                              "it holds a zero character");
        }
        if (character != BYTE_ORDER_MARK || used > 0)
            used += fdi_utf8_write(decoded + used, character);
    }
    *text = decoded;
    return FDDE_OK;
}

void fdi_blame_file(const char *path)
{
    /* A long path must leave room for the cause. */
    char shown[FDI_MESSAGE_SIZE / 2];
    fdi_format(shown, sizeof shown, "%s", path);
    fdi_set_message("%s: %s", shown, fdde_last_error());
}

/* With %m, the reason is worded in the C locale and without strerror's shared buffer. */
static fdde_status fail_to_read(void)
{
    return FDI_FAIL(errno == ENOMEM ? FDDE_ERROR_MEMORY : FDDE_ERROR_IO,
                    "cannot read the file: %m");
}

/* Reads to the end without asking for the size, which a pipe does not have. */
static fdde_status read_all(FILE *file, size_t limit, char **bytes, size_t *length)
{
    size_t capacity = 0;
    do {
        FDI_TRY(fdi_reserve(bytes, &capacity, *length + READ_SIZE, 1));
        *length += fread(*bytes + *length, 1, READ_SIZE, file);
        if (ferror(file))
            return fail_to_read();
        if (*length > limit)
            return FDI_FAIL(FDDE_ERROR_LIMIT, "the file is longer than %zu bytes", limit);
    } while (!feof(file));
    return FDDE_OK;
}

fdde_status fdi_text_file_read(const char *path, size_t limit, char **text)
{
    *text = NULL;
    char *bytes = NULL;
    size_t length = 0;
    FILE *file = fopen(path, "rb");
    fdde_status status = file ? read_all(file, limit, &bytes, &length) : fail_to_read();
    if (file)
        (void)fclose(file);
    if (status == FDDE_OK)
        status = fdi_text_decode(bytes, length, text);
    free(bytes);
    if (status != FDDE_OK)
        fdi_blame_file(path);
    return status;
}
