/* The output times that a model of the suite names in a comment. */
#ifndef TESTS_BENCH_SUITE_READ_TIMES_H
#define TESTS_BENCH_SUITE_READ_TIMES_H

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TIMES = 1000
};

static inline bool skip_words(char **text, const char *words)
{
    bool is_there = strncmp(*text, words, strlen(words)) == 0;
    *text += is_there ? strlen(words) : 0;
    return is_there;
}

/* Reads "# times: [0, then ]COUNT from FIRST to LAST[ in equal ratios]". Gives 0 if it cannot. */
static inline size_t read_times(const char *model_text, double times[MOST_TIMES])
{
    char *text = strstr(model_text, "# times: ");
    if (!text || !skip_words(&text, "# times: "))
        return 0;
    size_t zeros = skip_words(&text, "0, then "), count = strtoul(text, &text, 10);
    double first = skip_words(&text, " from ") ? strtod(text, &text) : NAN;
    double last = skip_words(&text, " to ") ? strtod(text, &text) : NAN;
    bool is_geometric = skip_words(&text, " in equal ratios");
    if (count < 2 || count >= MOST_TIMES || !(first < last) || *text != '\n')
        return 0;
    times[0] = 0;
    for (size_t i = 0; i < count; i++)
        times[zeros + i] = is_geometric ? first * pow(last / first, (double)i / (double)(count - 1))
                                        : first + (last - first) * (double)i / (double)(count - 1);
    return zeros + count;
}

#endif
